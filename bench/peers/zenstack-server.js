import { pathToFileURL } from "node:url";
import { ZenStackClient } from "@zenstackhq/orm";
import { PostgresDialect } from "@zenstackhq/orm/dialects/postgres";
import { SqliteDialect } from "@zenstackhq/orm/dialects/sqlite";
import { RestApiHandler } from "@zenstackhq/server/api";
import { ZenStackMiddleware } from "@zenstackhq/server/express";
import SQLite from "better-sqlite3";
import express from "express";
import pg from "pg";

// Set up as ZenStack's documentation does, with the drivers that it recommends and no policies.
const { schema } = await import(pathToFileURL(process.argv[2]).href);
const url = process.env.DATABASE_URL;
const dialect = url.startsWith("file:")
  ? new SqliteDialect({ database: new SQLite(url.slice("file:".length)) })
  : new PostgresDialect({ pool: new pg.Pool({ connectionString: url }) });
const client = new ZenStackClient(schema, { dialect });
const apiHandler = new RestApiHandler({ schema, endpoint: "http://127.0.0.1/api" });

const app = express();
app.use(express.json());
app.use("/api", ZenStackMiddleware({ apiHandler, getClient: () => client }));
const server = app.listen(0, "127.0.0.1", () => {
  console.log(`Listening on http://127.0.0.1:${server.address().port}`);
});
