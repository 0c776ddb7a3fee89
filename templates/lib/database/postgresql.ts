import type { PrismaPg } from "@prisma/adapter-pg";
import { PostgresqlPool } from "./postgresql-pool.js";
import { withPostgresqlValues } from "./postgresql-values.js";
import type { DatabaseEnv } from "./settings.js";
import { readSettings } from "./settings.js";

/** Prisma's adapter for PostgreSQL, set up from DATABASE_URL and the time limits. */
export function postgresqlAdapter(env: DatabaseEnv | NodeJS.ProcessEnv): PrismaPg {
  return withPostgresqlValues(new PostgresqlPool(readSettings(env)));
}
