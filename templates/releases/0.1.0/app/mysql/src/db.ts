import { PrismaMariaDb } from "@prisma/adapter-mariadb";
import { env } from "./env.js";
import { PrismaClient } from "./generated/prisma/client.js";

if (!env.DATABASE_URL) throw new Error("DATABASE_URL is not set. See .env.example.");

const defaults = {
  // Without time limits, requests would hang while the database is away.
  acquireTimeout: env.DATABASE_CONNECT_TIMEOUT_MS,
  socketTimeout: env.DATABASE_TIMEOUT_MS,
  // The socket's limit ends idle connections too, so the pool keeps few of them open.
  minimumIdle: 1,
};
const url = new URL(env.DATABASE_URL);
for (const [name, value] of Object.entries(defaults)) {
  if (!url.searchParams.has(name)) url.searchParams.set(name, String(value));
}

const adapter = new PrismaMariaDb(url.href);

export const prisma = new PrismaClient({
  adapter,
  // Under load, transactions queue for longer than Prisma's default of two seconds.
  transactionOptions: { maxWait: 10_000, timeout: 30_000 },
});
