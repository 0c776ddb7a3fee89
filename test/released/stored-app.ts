import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Database } from "../../packages/cli/src/scaffold/databases.js";
import { listFiles } from "../../packages/cli/src/scaffold/layers.js";
import { execute } from "../harness/database.js";
import { App, emptyDatabase, testDatabase } from "../harness/index.js";
import { temporaryFolder } from "../harness/project.js";
import type { Recording } from "./exchanges.js";

export const FIXTURES = fileURLToPath(new URL("fixtures", import.meta.url));
export const RELEASES = readdirSync(FIXTURES).filter((name) => /^\d/.test(name));
export const STORED_APPS = RELEASES.flatMap((release) =>
  readdirSync(join(FIXTURES, release)).map((name) => [release, name] as const),
);

/** Files that are stored beside an app's own. */
export const RECORDING = "recording.json";
export const dumpOf = (database: Database) =>
  `database.${database === "sqlite" ? "sqlite" : "sql"}`;

/** A leading `_` stands for a dot, so that git neither obeys .gitignore nor leaves out .env. */
export const storedName = (path: string) => path.replace(/^\./, "_");

/** An app has a folder for each set of databases that share files, such as `mysql+postgresql`. */
export function storedFiles(release: string, name: string, database: Database) {
  const folder = join(FIXTURES, release, name);
  const files = new Map<string, Buffer>();
  for (const layer of readdirSync(folder)) {
    if (!layer.split("+").includes(database)) continue;
    for (const path of listFiles(join(folder, layer))) {
      files.set(path.replace(/^_/, "."), readFileSync(join(folder, layer, path)));
    }
  }
  return files;
}

/** Gives an app a new database that holds what was dumped. */
export async function restoreDatabase(app: App, dump: Buffer) {
  const url = (app.env.DATABASE_URL = await emptyDatabase(app.database, app.root));
  if (app.database === "sqlite") return app.write("dev.db", dump);
  const statements = dump.toString().split(";\n").filter(Boolean);
  if (app.database === "postgresql") return execute("postgresql", url, statements);
  // The dump's tables are in the order of their names, and the setting lasts for one connection.
  await execute("mysql", `${url}?connectionLimit=1`, ["SET foreign_key_checks = 0", ...statements]);
}

/** An app as a release left it, on the checkout's packages. It has no Prisma client yet. */
export function releasedApp(release: string, name: string, database: Database = testDatabase) {
  const files = storedFiles(release, name, database);
  const app = new App(temporaryFolder(), database);
  for (const [path, content] of files) {
    if (path !== RECORDING && path !== dumpOf(database)) app.write(path, content);
  }
  app.linkModules();
  return Object.assign(app, {
    restoreDatabase: () => restoreDatabase(app, files.get(dumpOf(database))!),
    recording: () => JSON.parse(files.get(RECORDING)!.toString()) as Recording,
  });
}

export type ReleasedApp = ReturnType<typeof releasedApp>;
