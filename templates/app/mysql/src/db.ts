import { PrismaMariaDb } from "@prisma/adapter-mariadb";
import { env } from "./env.js";
import { PrismaClient } from "./generated/prisma/client.js";

if (!env.DATABASE_URL) throw new Error("DATABASE_URL is not set. See .env.example.");

// By default a request would wait ten seconds while the database is away.
const url = new URL(env.DATABASE_URL);
if (!url.searchParams.has("acquireTimeout")) url.searchParams.set("acquireTimeout", "3000");

const adapter = new PrismaMariaDb(url.href);

export const prisma = new PrismaClient({
  adapter,
  // Under load, transactions queue for longer than Prisma's default of two seconds.
  transactionOptions: { maxWait: 10_000, timeout: 30_000 },
});
