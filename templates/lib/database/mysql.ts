import { PrismaMariaDb } from "@prisma/adapter-mariadb";
import { withMysqlValues } from "./mysql-values.js";
import type { DatabaseEnv } from "./settings.js";
import { readSettings } from "./settings.js";

/** Prisma's adapter for MySQL and MariaDB, set up from DATABASE_URL and the time limits. */
export function mysqlAdapter(env: DatabaseEnv | NodeJS.ProcessEnv): PrismaMariaDb {
  const settings = readSettings(env);
  const defaults = {
    acquireTimeout: settings.connectTimeoutMs,
    socketTimeout: settings.timeoutMs,
    // The socket's limit ends idle connections too, so the pool keeps few of them open.
    minimumIdle: 1,
  };
  const url = new URL(settings.url);
  for (const [name, value] of Object.entries(defaults)) {
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(value));
  }
  return withMysqlValues(new PrismaMariaDb(url.href));
}
