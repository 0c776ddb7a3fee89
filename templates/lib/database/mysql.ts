import { PrismaMariaDb } from "@prisma/adapter-mariadb";
import { mysqlConfig } from "./mysql-config.js";
import { withMysqlValues } from "./mysql-values.js";
import type { DatabaseEnv } from "./settings.js";
import { readSettings } from "./settings.js";

/** Prisma's adapter for MySQL and MariaDB, set up from DATABASE_URL and the time limits. */
export function mysqlAdapter(env: DatabaseEnv | NodeJS.ProcessEnv): PrismaMariaDb {
  return withMysqlValues(new PrismaMariaDb(mysqlConfig(readSettings(env))));
}
