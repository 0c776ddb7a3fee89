import { cpSync } from "node:fs";
import { join } from "node:path";
import { type Database, DATABASES } from "../../packages/cli/src/scaffold/databases.js";
import { checkout, Project } from "../harness/index.js";
import type { Release } from "./release.js";
import { storedFiles } from "./stored-app.js";

/** Keeps the files by which `routes upgrade` knows a release. Its `notes` are written by hand. */
export async function keepTemplates(release: Release) {
  const kept = new Project(join(checkout, "templates/releases", release.version));
  const stored = (app: string, database: Database, path: string) =>
    storedFiles(release.version, app, database).get(path)!.toString();
  const databases = Object.keys(DATABASES) as Database[];

  for (const layer of ["base", ...databases]) {
    const from = join(release.checkout, "templates/app", layer);
    cpSync(from, kept.path(`app/${layer}`), { recursive: true });
  }
  for (const database of databases) {
    // The recorded project is CommonJS, and templates import as ES modules do.
    const module = stored("existing", database, "src/db.ts").replace(/(from "\.[^"]*)"/g, '$1.js"');
    kept.write(`init/${database}.ts`, module);
  }
  const { scripts } = JSON.parse(stored("starter", "sqlite", "package.json"));
  const { notes = [] } = kept.exists("release.json") ? JSON.parse(kept.read("release.json")) : {};
  const facts = { packages: await release.packageVersions(), scripts, notes };
  kept.write("release.json", `${JSON.stringify(facts, null, 2)}\n`);
}
