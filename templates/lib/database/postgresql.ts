import { Socket } from "node:net";
import { PrismaPg } from "@prisma/adapter-pg";
import { withPostgresqlValues } from "./postgresql-values.js";
import type { DatabaseEnv } from "./settings.js";
import { readSettings } from "./settings.js";

/** Prisma's adapter for PostgreSQL, set up from DATABASE_URL and the time limits. */
export function postgresqlAdapter(env: DatabaseEnv | NodeJS.ProcessEnv): PrismaPg {
  const { url, connectTimeoutMs, timeoutMs } = readSettings(env);
  const adapter = new PrismaPg(
    {
      connectionString: url,
      connectionTimeoutMillis: connectTimeoutMs,
      stream: () => impatientSocket(timeoutMs),
    },
    { schema: new URL(url).searchParams.get("schema") ?? undefined },
  );
  return withPostgresqlValues(adapter);
}

/**
 * Closes a connection that has gone silent. The driver's `query_timeout` would keep it, and could
 * hand it to another request in the middle of a transaction.
 */
function impatientSocket(timeoutMs: number): Socket {
  const socket = new Socket();
  return socket.setTimeout(timeoutMs, () => socket.destroy());
}
