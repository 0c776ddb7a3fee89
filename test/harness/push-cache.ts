import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseSchema, readSchemaFiles, toPosix } from "@create-routes/core";
import { pushWithWasm } from "../../packages/cli/src/database/push-wasm.js";
import { diskHost } from "../../packages/cli/src/disk/disk-host.js";
import { VERSIONS } from "../../packages/cli/src/versions.js";
import type { App } from "./app.js";
import { execute } from "./database.js";
import { mysqlTables } from "./mysql-tables.js";
import { checkout, type Project, succeeded } from "./project.js";

const CACHE = join(checkout, ".cache/pushed");
const CLIENT = "src/generated/prisma";

/** Gives a new app its Prisma client and its tables, at half the cost of `routes db push`. */
export async function pushOnce(app: App) {
  await generateClient(app);
  const url = app.env.DATABASE_URL!;
  const sources = readSchemaFiles(toPosix(app.path("prisma")), diskHost);
  if (app.database === "mysql") {
    const schema = sources.map(({ text }) => text).join("\n");
    return execute("mysql", url, mysqlTables(parseSchema(sources).model!, schema));
  }
  const files = sources.map(({ path, text }) => ({ path, content: text }));
  const filters = { externalTables: [], externalEnums: [] };
  await pushWithWasm({ root: app.root, configFolder: app.root, url, files, filters }, false);
}

/** The client of a schema seen before is served from `.cache`. */
export async function generateClient(app: Project) {
  const inputs = ["prisma.config.ts", "tsconfig.json"]
    .concat(app.exists("prisma") ? app.list("prisma").map((path) => `prisma/${path}`) : [])
    .map((path) => [path, app.read(path)]);
  const { type } = JSON.parse(app.read("package.json"));
  const key = JSON.stringify([VERSIONS.prisma, type, inputs]);
  const entry = join(CACHE, createHash("sha256").update(key).digest("hex").slice(0, 24));
  if (existsSync(entry)) return cpSync(entry, app.root, { recursive: true });

  const generate = ["node_modules/prisma/build/index.js", "generate"];
  const noDownload = { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  succeeded(await app.run(process.execPath, generate, noDownload));
  if (!app.exists("prisma") || !app.exists(CLIENT)) return;

  // Filled aside and then renamed, since another worker may be reading or writing the same entry.
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${entry}-`);
  cpSync(app.path(CLIENT), join(draft, CLIENT), { recursive: true });
  try {
    renameSync(draft, entry);
  } catch {
    rmSync(draft, { recursive: true });
  }
}
