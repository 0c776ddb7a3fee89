import { env } from "./env.js";
import { postgresqlAdapter } from "./generated/lib/database/postgresql.js";
import { PrismaClient } from "./generated/prisma/client.js";

export const prisma = new PrismaClient({
  adapter: postgresqlAdapter(env),
  // Under load, transactions queue for longer than Prisma's default of two seconds.
  transactionOptions: { maxWait: 10_000, timeout: 30_000 },
});
