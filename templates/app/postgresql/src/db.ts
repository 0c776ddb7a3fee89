import { PrismaPg } from "@prisma/adapter-pg";
import { env } from "./env.js";
import { PrismaClient } from "./generated/prisma/client.js";

if (!env.DATABASE_URL) throw new Error("DATABASE_URL is not set. See .env.example.");

const adapter = new PrismaPg(
  // Without a time limit, requests would hang while the database is away.
  { connectionString: env.DATABASE_URL, connectionTimeoutMillis: 3000 },
  { schema: new URL(env.DATABASE_URL).searchParams.get("schema") ?? undefined },
);

export const prisma = new PrismaClient({
  adapter,
  // Under load, transactions queue for longer than Prisma's default of two seconds.
  transactionOptions: { maxWait: 10_000, timeout: 30_000 },
});
