import { isIP } from "node:net";
import { PrismaMariaDb } from "@prisma/adapter-mariadb";
import { beforeStart } from "../server/start-checks.js";
import type { DatabaseSettings } from "./settings.js";
import { waitFor } from "./settings.js";
import type { Tls } from "./tls.js";
import { readTls, refuseTlsFailure } from "./tls.js";
import { badParameter, UrlParameters } from "./url-parameters.js";

type Given = ConstructorParameters<typeof PrismaMariaDb>[0];
export type MysqlConfig = Exclude<Given, string | { getConnection: unknown }>;

/** The driver's pool takes a limit of 0 literally. */
const NO_LIMIT_MS = 2 ** 30;
/** The server gets this long to report that it has ended a statement. */
const REPORT_MS = 1000;
const TRIAL_MS = 3000;

/** The driver's settings for what DATABASE_URL asks for, in Prisma's parameters or the driver's. */
export function mysqlConfig(settings: DatabaseSettings): MysqlConfig {
  const parameters = new UrlParameters(settings.url);
  const address = readAddress(parameters.address);
  refuseUnsupported(parameters);
  const tls = readTls(parameters);
  if (tls?.isOptional)
    throw badParameter(tls.names, "cannot leave TLS open. Use REQUIRED or DISABLED");

  const socketPath = parameters.text("socket")?.replace(/^\((.*)\)$/, "$1");
  const connectTimeout = parameters.duration("connect_timeout");
  const acquireTimeout = parameters.duration("pool_timeout") ?? waitFor(connectTimeout, settings);
  const idleLifeMs = parameters.duration("max_idle_connection_lifetime");
  const ownTimeoutMs = parameters.integer("socketTimeout");
  const timeoutMs = parameters.duration("socket_timeout") ?? ownTimeoutMs ?? settings.timeoutMs;
  const ownSql = parameters.text("initSql");
  const { host } = address;
  const config: MysqlConfig = {
    ...address,
    ...(socketPath && { socketPath }),
    // The driver tells TLS neither name, so a certificate would be checked against "localhost".
    ...(tls?.options && {
      ssl: { ...tls.options, host, ...(!isIP(host) && { servername: host }) } as object,
    }),
    connectionLimit: parameters.integer("connection_limit", 1) ?? 10,
    connectTimeout: connectTimeout ?? settings.connectTimeoutMs,
    acquireTimeout: acquireTimeout || NO_LIMIT_MS,
    ...(idleLifeMs !== undefined && { idleTimeout: idleLifeMs / 1000 }),
    socketTimeout: timeoutMs && timeoutMs + REPORT_MS,
    // The socket's limit ends idle connections too, so the pool keeps few of them open.
    minimumIdle: 1,
    initSql: [...(ownSql ? [ownSql] : []), sessionSql(timeoutMs)],
    ...driverOptions(parameters.rest),
  };
  if (tls?.options) beforeStart(() => tryTls(config, tls));
  return config;
}

function readAddress(text: string): MysqlConfig & { host: string } {
  try {
    const { protocol, hostname, port, username, password, pathname } = new URL(text);
    if (/^(mysql|mariadb):$/.test(protocol) && pathname.length > 1) {
      return {
        host: decodeURIComponent(hostname.replace(/^\[(.*)\]$/, "$1")),
        port: Number(port || 3306),
        database: decodeURIComponent(pathname.slice(1)),
        ...(username && { user: decodeURIComponent(username) }),
        ...(password && { password: decodeURIComponent(password) }),
      };
    }
  } catch {
    // Node's error would print the password.
  }
  throw new Error("DATABASE_URL must look like mysql://USER:PASSWORD@HOST:3306/NAME.");
}

function refuseUnsupported(parameters: UrlParameters): void {
  // An upper bound that always holds: the adapter keeps no prepared statements.
  parameters.integer("statement_cache_size");
  if (parameters.integer("max_connection_lifetime")) {
    throw badParameter("max_connection_lifetime", "is not supported by the MariaDB driver");
  }
  if (parameters.choice("prefer_socket", ["true", "false"]) === "true") {
    throw badParameter("prefer_socket", "is not supported. Name the socket in `socket`");
  }
}

/** Prisma sends and reads instants in UTC. Each server runs only the comment that is meant for it. */
function sessionSql(timeoutMs: number): string {
  const zone = "SET time_zone = '+00:00'";
  if (timeoutMs === 0) return zone;
  const seconds = timeoutMs / 1000;
  const mariadb = `/*M!100102 , max_statement_time = ${seconds} */`;
  const mysql = `/*!50708 , max_execution_time = ${timeoutMs}, innodb_lock_wait_timeout = ${Math.ceil(seconds)} */`;
  return `${zone} ${mariadb} ${mysql}`;
}

/** Outside a URL, the driver reads numbers from text, but not booleans or JSON. */
function driverOptions(parameters: URLSearchParams): MysqlConfig {
  const read = (name: string, text: string): unknown => {
    if (!/^(true|false|\{[^]*\})$/.test(text) || name === "password") return text;
    try {
      return JSON.parse(text);
    } catch {
      throw badParameter(name, "is not valid JSON");
    }
  };
  return Object.fromEntries([...parameters].map(([name, text]) => [name, read(name, text)]));
}

/** The pool keeps trying in silence, and tells only its logger why it fails. */
async function tryTls(config: MysqlConfig, tls: Tls): Promise<void> {
  const errors: Error[] = [];
  const logger = { error: (error: Error) => void errors.push(error) };
  const adapter = await new PrismaMariaDb({
    ...config,
    acquireTimeout: TRIAL_MS,
    logger,
  }).connect();
  await adapter.dispose();
  for (const error of errors) refuseTlsFailure(error, tls);
}
