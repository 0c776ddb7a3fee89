import { SqliteAdapter } from "./sqlite.js";
import { PrismaClient } from "./generated/prisma/client.js";

const url = process.env.DATABASE_URL;
if (!url) throw new Error("DATABASE_URL is not set.");

export const prisma = new PrismaClient({ adapter: new SqliteAdapter({ url }) });
