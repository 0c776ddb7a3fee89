import { mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { SqlMigrationAwareDriverAdapterFactory } from "@prisma/driver-adapter-utils";
import type * as Pg from "pg";
import { lacksTls, readPostgresqlUrl } from "../../../../templates/lib/database/postgresql-url.js";
import { UserError } from "../user-error.js";
import type { PrismaProject } from "./prisma-project.js";

/** A driver adapter from the project's own packages, fit for the WebAssembly engine. */
export interface Connection {
  adapter: SqlMigrationAwareDriverAdapterFactory;
  /** The database's own words for a failed statement, which the engine cannot always pass on. */
  failure?: string;
  close(): Promise<void>;
}

interface AdapterQuery {
  text: string;
  types: { getTypeParser(type: number, format?: string): unknown };
}

type AdapterClass = new (config: object, options?: object) => Connection["adapter"];

const TEXT = 25;
const TEXT_ARRAY = 1009;
/** The engine reads PostgreSQL's catalogue, whose `"char"` and `name[]` the adapter refuses. */
const READ_AS: Partial<Record<number, number>> = { 18: TEXT, 1002: TEXT_ARRAY, 1003: TEXT_ARRAY };

export async function connect(project: PrismaProject): Promise<Connection> {
  if (project.url.startsWith("file:")) return connectToSqlite(project);
  if (/^postgres(ql)?:/.test(project.url)) return connectToPostgres(project);
  throw new UserError(
    "The database was not changed. Prisma's native schema engine is not installed, and without it only SQLite files and PostgreSQL can be pushed to.",
    "Run `npx prisma db push` where it can download the engine, or name a copy in PRISMA_SCHEMA_ENGINE_BINARY.",
  );
}

function connectToSqlite({ root, configFolder, url }: PrismaProject): Connection {
  const require = requireFrom(root, "@prisma/adapter-libsql");
  const { PrismaLibSql } = require("@prisma/adapter-libsql") as { PrismaLibSql: AdapterClass };
  const path = resolve(configFolder, url.replace(/^file:|\?.*/g, ""));
  mkdirSync(dirname(path), { recursive: true });
  const adapter = new PrismaLibSql({ url: pathToFileURL(path).href, timeout: 5000 });
  return { adapter, close: () => Promise.resolve() };
}

async function connectToPostgres({ root, url }: PrismaProject): Promise<Connection> {
  const require = requireFrom(root, "@prisma/adapter-pg");
  const { PrismaPg } = require("@prisma/adapter-pg") as { PrismaPg: AdapterClass };
  const { Client, Pool } = require("pg") as typeof Pg;

  // One connection for everything, so that its search path holds.
  let client: Pg.Client;
  let schema: string;
  try {
    const given = readPostgresqlUrl({ url, connectTimeoutMs: 10_000, timeoutMs: 0 });
    const { connectionString, connectTimeoutMs: connectionTimeoutMillis, tls } = given;
    const open = async (ssl: Pg.ClientConfig["ssl"]): Promise<Pg.Client> => {
      const opened = new Client({ connectionString, connectionTimeoutMillis, ssl });
      await opened.connect();
      return opened;
    };
    schema = given.schema ?? "public";
    client = await open(tls?.options).catch((error: unknown) => {
      if (tls?.isOptional && lacksTls(error)) return open(false);
      throw error;
    });
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    throw new UserError(
      `Cannot connect to the database: ${message || code}`,
      "Check DATABASE_URL, that the server is running, and that the database exists.",
    );
  }
  await client.query(`SET search_path TO ${client.escapeIdentifier(schema)}`);

  const query = (config: AdapterQuery, values?: unknown[]): Promise<Pg.QueryResult> =>
    queryCatalogue(client, config, values).catch((error: Error) => {
      connection.failure = error.message;
      throw error;
    });
  const adapter = new PrismaPg(Object.assign(new Pool(), { query }), { schema });
  const connection: Connection = { adapter, close: () => client.end() };
  return connection;
}

async function queryCatalogue(
  client: Pg.Client,
  query: AdapterQuery,
  values?: unknown[],
): Promise<Pg.QueryResult> {
  const getTypeParser = (type: number, format?: string): unknown =>
    query.types.getTypeParser(READ_AS[type] ?? type, format);
  const result = await client.query({ ...query, types: { getTypeParser } }, values);
  // A script of several statements gives a list of results.
  for (const field of [result].flat().flatMap(({ fields }) => fields)) {
    field.dataTypeID = READ_AS[field.dataTypeID] ?? field.dataTypeID;
  }
  return result;
}

/** A `require` that finds an adapter of the project, and the driver that the adapter uses. */
function requireFrom(root: string, adapter: string): NodeJS.Require {
  try {
    return createRequire(createRequire(join(root, "package.json")).resolve(adapter));
  } catch {
    throw new UserError(
      `Without Prisma's native schema engine, pushing needs the package ${adapter}.`,
      `Run \`npm install ${adapter}\`.`,
    );
  }
}
