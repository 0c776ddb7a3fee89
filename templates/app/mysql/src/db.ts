import { env } from "./env.js";
import { mysqlAdapter } from "./generated/lib/database/mysql.js";
import { PrismaClient } from "./generated/prisma/client.js";

export const prisma = new PrismaClient({
  adapter: mysqlAdapter(env),
  // Under load, transactions queue for longer than Prisma's default of two seconds.
  transactionOptions: { maxWait: 10_000, timeout: 30_000 },
});
