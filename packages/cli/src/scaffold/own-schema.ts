import { resolve } from "node:path";
import type { DataModel, Provider, SchemaFile } from "@create-routes/core";
import { parseSchema, readSchemaFiles, relativePath, toPosix } from "@create-routes/core";
import { diskHost } from "../disk/disk-host.js";
import { DiagnosticsError } from "../report/diagnostics.js";
import { UserError } from "../user-error.js";
import type { Database } from "./databases.js";
import { predatesPrisma7, upgradeSchema } from "./upgrade-schema.js";

/** A user's schema, made ready for the app. */
export interface OwnSchema {
  model: DataModel;
  database: Database;
  /** Its file or folder in the app. */
  location: string;
  /** With paths from the app's root. */
  files: SchemaFile[];
  /** How the copy differs from the original, a sentence each. */
  changes: string[];
  predatesPrisma7: boolean;
}

export function readOwnSchema(given: string): OwnSchema {
  const path = toPosix(resolve(given));
  const sources = given === "" ? [] : readSchemaFiles(path, diskHost);
  const { model, errors } = parseSchema(sources);
  if (errors.length > 0) throw new DiagnosticsError(errors, toPosix(process.cwd()), diskHost);
  if (!model) {
    throw new UserError(
      `There is no Prisma schema at ${path}.`,
      "Name a .prisma file, or a folder that holds some.",
    );
  }
  const database = databaseFor(model.provider);

  const isFolder = sources.length > 1;
  const location = isFolder ? "prisma/schema" : "prisma/schema.prisma";
  const placed = sources.map((file) => ({
    path: isFolder ? `${location}/${relativePath(path, file.path)}` : location,
    text: file.text.replaceAll("\r\n", "\n"),
  }));
  return {
    model,
    database,
    location,
    predatesPrisma7: predatesPrisma7(placed),
    ...upgradeSchema(placed),
  };
}

function databaseFor(provider: Provider): Database {
  if (provider === "mongodb") {
    throw new UserError(
      "This schema is for MongoDB. New apps use Prisma 7, which has no MongoDB client.",
      "In a project on Prisma 6, `routes init` and `routes gen` do serve MongoDB.",
    );
  }
  if (provider === "sqlserver") {
    throw new UserError(
      "This schema is for SQL Server. New apps run on SQLite, PostgreSQL or MySQL.",
      "In a project that already connects to SQL Server, use `routes init` and `routes gen`.",
    );
  }
  // CockroachDB speaks PostgreSQL's protocol, and uses its adapter.
  return provider === "cockroachdb" ? "postgresql" : provider;
}
