import type { DatabaseSettings } from "./settings.js";
import { waitFor } from "./settings.js";
import type { Tls } from "./tls.js";
import { readTls } from "./tls.js";
import { badParameter, UrlParameters } from "./url-parameters.js";

/** What DATABASE_URL asks for, in Prisma's parameters and the driver's. Times of 0 are no limit. */
export interface PostgresqlUrl {
  /** Without the parameters that are read here. */
  connectionString: string;
  schema: string | undefined;
  tls: Tls | undefined;
  channelBinding: "disable" | "prefer" | "require";
  isPooled: boolean;
  connections: number;
  connectTimeoutMs: number;
  poolTimeoutMs: number;
  timeoutMs: number;
  idleLifeMs: number;
  lifeMs: number;
}

export function readPostgresqlUrl(settings: DatabaseSettings): PostgresqlUrl {
  const parameters = new UrlParameters(settings.url);
  // The host is left out for a Unix socket.
  if (!URL.canParse(parameters.address.replace("@/", "@localhost/"))) {
    throw new Error("DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/NAME.");
  }
  // An upper bound that always holds: the adapter keeps no prepared statements.
  parameters.integer("statement_cache_size");
  const tls = readTls(parameters);
  const channelBinding = parameters.choice("channel_binding", ["disable", "prefer", "require"]);
  if (channelBinding === "require" && !tls?.options) {
    throw badParameter("channel_binding", "needs TLS. Add `sslmode=require`");
  }
  const connectTimeoutMs = parameters.duration("connect_timeout");
  const poolTimeoutMs = parameters.duration("pool_timeout");
  return {
    schema: parameters.text("schema") || undefined,
    tls,
    channelBinding: channelBinding ?? "disable",
    isPooled: parameters.choice("pgbouncer", ["true", "false"]) === "true",
    connections: parameters.integer("connection_limit", 1) ?? 10,
    connectTimeoutMs: connectTimeoutMs ?? settings.connectTimeoutMs,
    poolTimeoutMs: poolTimeoutMs ?? waitFor(connectTimeoutMs, settings),
    timeoutMs: parameters.duration("socket_timeout") ?? settings.timeoutMs,
    idleLifeMs: parameters.duration("max_idle_connection_lifetime") ?? 10_000,
    lifeMs: parameters.duration("max_connection_lifetime") ?? 0,
    connectionString: parameters.remainingUrl,
  };
}

/** Whether pg failed to connect because the server has no TLS. */
export function lacksTls(error: unknown): boolean {
  return error instanceof Error && error.message === "The server does not support SSL connections";
}
