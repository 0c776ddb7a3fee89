import { prisma } from "../../db.js";

export async function countRows() {
  const [users, notes] = await Promise.all([prisma.user.count(), prisma.note.count()]);
  return { users, notes };
}
