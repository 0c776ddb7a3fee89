import { env } from "./env.js";
import { PrismaClient } from "./generated/prisma/client.js";
import { SqliteAdapter } from "./sqlite.js";

const adapter = new SqliteAdapter(
  { url: env.DATABASE_URL ?? "file:./dev.db" },
  // It must match the file, or dates compare wrongly. Prisma 5 and 6 wrote "unixepoch-ms".
  { timestampFormat: "iso8601" },
);

export const prisma = new PrismaClient({
  adapter,
  // Under load, transactions queue for longer than Prisma's default of two seconds.
  transactionOptions: { maxWait: 10_000, timeout: 30_000 },
});
