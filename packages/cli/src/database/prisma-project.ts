import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { SchemaContainer, SchemaFilter } from "@prisma/schema-engine-wasm";
import { listFiles } from "../scaffold/layers.js";
import { UserError } from "../user-error.js";
import type { PrismaCli } from "./prisma-cli.js";

/** What `prisma db push` would work from. */
export interface PrismaProject {
  root: string;
  /** The folder of prisma.config.ts, which a relative SQLite path starts from. */
  configFolder: string;
  url: string;
  files: SchemaContainer[];
  filters: SchemaFilter;
}

interface ConfigLoader {
  loadConfigFromFile(input: { configRoot: string }): Promise<{
    resolvedPath: string | null;
    config?: {
      schema?: string;
      datasource?: { url?: string };
      tables?: { external?: string[] };
      enums?: { external?: string[] };
    };
  }>;
}

/** Call it after `prisma generate`, which reports a broken config or a missing schema. */
export async function readPrismaProject({ root, require }: PrismaCli): Promise<PrismaProject> {
  const loader = require("@prisma/config") as ConfigLoader;
  const { resolvedPath, config } = await inFolder(root, () =>
    loader.loadConfigFromFile({ configRoot: root }),
  );
  const url = config?.datasource?.url;
  if (!resolvedPath || !url) throw missingUrl();

  const topLevel = join(root, "schema.prisma");
  const schema =
    config.schema ?? (existsSync(topLevel) ? topLevel : join(root, "prisma/schema.prisma"));
  const paths = statSync(schema).isDirectory()
    ? listFiles(schema).flatMap((name) => (name.endsWith(".prisma") ? join(schema, name) : []))
    : [schema];
  return {
    root,
    configFolder: dirname(resolvedPath),
    url,
    files: paths.map((path) => ({ path, content: readFileSync(path, "utf8") })),
    filters: {
      externalTables: config.tables?.external ?? [],
      externalEnums: config.enums?.external ?? [],
    },
  };
}

export function missingUrl(): UserError {
  return new UserError(
    "There is no database to push to: prisma.config.ts gives no `datasource.url`.",
    "Set DATABASE_URL in the environment or in .env.",
  );
}

/** The config is the user's code, and looks for `.env` in the working folder. */
async function inFolder<T>(folder: string, action: () => Promise<T>): Promise<T> {
  const before = process.cwd();
  process.chdir(folder);
  try {
    return await action();
  } finally {
    process.chdir(before);
  }
}
