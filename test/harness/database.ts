import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { type Database, isDatabase } from "../../packages/cli/src/scaffold/databases.js";
import { onCleanUp } from "./clean-up.js";
import { isThorough } from "./thorough.js";

const chosen = process.env.TEST_DATABASE || "sqlite";
if (!isDatabase(chosen)) throw new Error("TEST_DATABASE must be sqlite, postgresql or mysql.");

/** The database of every app that does not name one. */
export const testDatabase: Database = chosen;

/** PostgreSQL's output is SQLite's, and MySQL's differs in a few writes that other tests compile. */
export const checksTypes = testDatabase === "sqlite" || (isThorough && testDatabase === "mysql");

const serverVariable = (database: Database) => `TEST_${database.toUpperCase()}_URL`;

export function hasDatabase(database: Database) {
  return database === "sqlite" || Boolean(process.env[serverVariable(database)]);
}

export async function driverAdapter(database: Database, url: string, hasOldDates = false) {
  if (database === "postgresql") return new (await import("@prisma/adapter-pg")).PrismaPg(url);
  if (database === "mysql") return new (await import("@prisma/adapter-mariadb")).PrismaMariaDb(url);
  return new (await import("@prisma/adapter-libsql")).PrismaLibSql(
    {
      url,
      timeout: 10_000,
      intMode: "bigint",
    },
    { timestampFormat: hasOldDates ? "unixepoch-ms" : "iso8601" },
  );
}

export async function execute(database: Database, url: string, statements: string[]) {
  const connection = await (await driverAdapter(database, url)).connect();
  try {
    for (const sql of statements) await connection.executeRaw({ sql, args: [], argTypes: [] });
  } finally {
    await connection.dispose();
  }
}

/** Makes an empty database that lasts as long as the test file, and returns its URL. */
export async function emptyDatabase(database: Database, root: string) {
  if (database === "sqlite") return `file:${join(root, "dev.db")}`;
  const server = process.env[serverVariable(database)];
  if (!server) throw new Error(`Set ${serverVariable(database)} to run tests on ${database}.`);

  const name = `routes_test_${randomBytes(6).toString("hex")}`;
  await execute(database, server, [`CREATE DATABASE ${name}`]);
  const drop = `DROP DATABASE ${name}${database === "mysql" ? "" : " WITH (FORCE)"}`;
  onCleanUp(() => execute(database, server, [drop]));
  const url = new URL(server);
  url.pathname = name;
  return url.href;
}
