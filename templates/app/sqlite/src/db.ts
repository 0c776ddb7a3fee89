import { PrismaLibSql } from "@prisma/adapter-libsql";
import { env } from "./env.js";
import { PrismaClient } from "./generated/prisma/client.js";

/** Prisma assumes 999 values in a statement, too few for a long page with includes. */
class Adapter extends PrismaLibSql {
  override async connect() {
    const getConnectionInfo = () => ({ maxBindValues: 32_766, supportsRelationJoins: false });
    return Object.assign(await super.connect(), { getConnectionInfo });
  }
}

const adapter = new Adapter(
  {
    url: env.DATABASE_URL ?? "file:./dev.db",
    // How long to wait while another process holds the file's lock.
    timeout: 5000,
    // Otherwise a BigInt above 2^53 cannot be read.
    intMode: "bigint",
  },
  // It must match the file, or dates compare wrongly. Prisma 5 and 6 wrote "unixepoch-ms".
  { timestampFormat: "iso8601" },
);

export const prisma = new PrismaClient({
  adapter,
  // Under load, transactions queue for longer than Prisma's default of two seconds.
  transactionOptions: { maxWait: 10_000, timeout: 30_000 },
});
