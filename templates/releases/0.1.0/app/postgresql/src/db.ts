import { Socket } from "node:net";
import { PrismaPg } from "@prisma/adapter-pg";
import { env } from "./env.js";
import { PrismaClient } from "./generated/prisma/client.js";

if (!env.DATABASE_URL) throw new Error("DATABASE_URL is not set. See .env.example.");

/**
 * Closes a connection that has gone silent. The driver's `query_timeout` would keep it, and could
 * hand it to another request in the middle of a transaction.
 */
function impatientSocket(): Socket {
  const socket = new Socket();
  return socket.setTimeout(env.DATABASE_TIMEOUT_MS, () => socket.destroy());
}

const adapter = new PrismaPg(
  // Without time limits, requests would hang while the database is away.
  {
    connectionString: env.DATABASE_URL,
    connectionTimeoutMillis: env.DATABASE_CONNECT_TIMEOUT_MS,
    stream: impatientSocket,
  },
  { schema: new URL(env.DATABASE_URL).searchParams.get("schema") ?? undefined },
);

export const prisma = new PrismaClient({
  adapter,
  // Under load, transactions queue for longer than Prisma's default of two seconds.
  transactionOptions: { maxWait: 10_000, timeout: 30_000 },
});
