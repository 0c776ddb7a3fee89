import { SqliteAdapter } from "./generated/lib/database/sqlite.js";
import { PrismaClient } from "./generated/prisma/client.js";

const url = process.env.DATABASE_URL ?? "file:./dev.db";

export const prisma = new PrismaClient({ adapter: new SqliteAdapter({ url }) });
