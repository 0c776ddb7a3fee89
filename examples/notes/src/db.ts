import { PrismaClient } from "./generated/prisma/client.js";
import { SqliteAdapter } from "./sqlite.js";

const url = process.env.DATABASE_URL ?? "file:./dev.db";

export const prisma = new PrismaClient({ adapter: new SqliteAdapter({ url }) });
