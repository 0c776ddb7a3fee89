import { PrismaLibSql } from "@prisma/adapter-libsql";
import { env } from "./env.js";
import { PrismaClient } from "./generated/prisma/client.js";

const adapter = new PrismaLibSql({
  url: env.DATABASE_URL ?? "file:./dev.db",
  // How long to wait while another process holds the file's lock.
  timeout: 5000,
  // Otherwise a BigInt above 2^53 cannot be read.
  intMode: "bigint",
});

export const prisma = new PrismaClient({
  adapter,
  // Under load, transactions queue for longer than Prisma's default of two seconds.
  transactionOptions: { maxWait: 10_000, timeout: 30_000 },
});
