import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Database } from "../../packages/cli/src/scaffold/databases.js";
import { listFiles } from "../../packages/cli/src/scaffold/layers.js";
import { App, succeeded } from "../harness/index.js";
import { temporaryFolder } from "../harness/project.js";
import { FIXTURES } from "./stored-app.js";

/** The built checkout of a release, which makes the apps that are recorded. */
export class Release {
  readonly version: string;

  constructor(readonly checkout: string) {
    this.version = JSON.parse(readFileSync(this.#cli("package.json"), "utf8")).version;
  }

  #cli(path: string) {
    return join(this.checkout, "packages/cli", path);
  }

  async routes(app: App, ...args: string[]) {
    succeeded(await app.run(process.execPath, [this.#cli("bin/routes.js"), ...args]));
  }

  async scaffold(name: string, database: Database) {
    const app = new App(join(temporaryFolder(), name), database);
    const flags = ["--yes", "--no-install", "--no-git", "--db", database];
    const command = [this.#cli("bin/create-routes.js"), name, ...flags];
    succeeded(await new App(join(app.root, ".."), database).run(process.execPath, command));
    this.lendModules(app);
    return app;
  }

  lendModules(app: App) {
    symlinkSync(join(this.checkout, "node_modules"), app.path("node_modules"), "junction");
  }

  /** Lays the files of `fixtures/sources/<name>` over an app. */
  addSources(app: App, name: string) {
    const folder = join(FIXTURES, "sources", name);
    for (const path of listFiles(folder)) {
      const text = readFileSync(join(folder, path), "utf8");
      app.write(path, text.replace('provider = "sqlite"', `provider = "${app.database}"`));
    }
  }

  async packageVersions(): Promise<Record<string, string>> {
    return (await import(pathToFileURL(this.#cli("src/versions.ts")).href)).VERSIONS;
  }

  /** Lists packages in package.json as `routes gen --install` would, without a registry. */
  async addPackages(app: App, names: string[]) {
    const versions = await this.packageVersions();
    const json = JSON.parse(app.read("package.json"));
    for (const name of names) {
      const section = name.startsWith("@types/") ? "devDependencies" : "dependencies";
      const entries = Object.entries({ ...json[section], [name]: versions[name] });
      json[section] = Object.fromEntries(entries.sort(([a], [b]) => a.localeCompare(b, "en")));
    }
    app.write("package.json", `${JSON.stringify(json, null, 2)}\n`);
  }
}
