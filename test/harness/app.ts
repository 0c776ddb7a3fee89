import { cpSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { type Database, DATABASES } from "../../packages/cli/src/scaffold/databases.js";
import { readLayers } from "../../packages/cli/src/scaffold/layers.js";
import { packageJson } from "../../packages/cli/src/scaffold/package-json.js";
import { type PackageName, VERSIONS } from "../../packages/cli/src/versions.js";
import { onCleanUp } from "./clean-up.js";
import { Contract } from "./contract.js";
import { driverAdapter, emptyDatabase, testDatabase } from "./database.js";
import { checkout, type Env, type FileMap, Project, succeeded } from "./project.js";
import { temporaryFolder } from "./project.js";
import { generateClient, pushOnce } from "./push-cache.js";
import { Server } from "./server.js";

const require = createRequire(import.meta.url);

export interface AppOptions {
  /** Models. The starter's `generator` and `datasource` are added unless it has a `datasource`. */
  schema: string;
  /** The whole of routes.config.ts, or only the `{ … }` that goes into `defineRoutes`. */
  config?: string;
  /** Written over the starter's files, before `routes gen`. */
  files?: FileMap;
  /** Added to the starter's tsconfig.json. */
  compilerOptions?: object;
  database?: Database;
  /** Makes `sqlDuring` work. */
  recordSql?: boolean;
}

export interface StartOptions {
  env?: Env;
  /** `false` skips the check of responses against the OpenAPI document. */
  contract?: boolean;
  /** Runs `dist` as it is, after `build()`. */
  built?: boolean;
}

export class App extends Project {
  #client?: Promise<any>;

  constructor(
    root: string,
    readonly database: Database,
  ) {
    super(root);
  }

  get openapi() {
    return JSON.parse(this.read("src/generated/openapi.json"));
  }

  /** Gives the app an empty database, then generates its source, its client and its tables. */
  async prepare() {
    this.env.DATABASE_URL = await emptyDatabase(this.database, this.root);
    succeeded(await this.routes("gen"));
    await pushOnce(this);
    return this;
  }

  /** For an app that is only compiled. It needs no database. */
  generateClient() {
    return generateClient(this);
  }

  /** Checks types with TypeScript's native port, several times faster. It throws with the output. */
  async typecheck(...flags: string[]) {
    const tsgo = join(checkout, "node_modules/@typescript/native-preview/bin/tsgo");
    succeeded(await this.run(process.execPath, [tsgo, "--noEmit", "--singleThreaded", ...flags]));
  }

  /** The app's own tsc, in a 2 GB heap. */
  async build(...flags: string[]) {
    const tsc = ["--max-old-space-size=2048", require.resolve("typescript/bin/tsc"), ...flags];
    succeeded(await this.run(process.execPath, tsc));
  }

  async start({ env, contract = true, built = false }: StartOptions = {}) {
    if (!built) await this.#transpile();
    // A busy machine must not look like a database that is away.
    const patience = { DATABASE_CONNECT_TIMEOUT_MS: "120000", DATABASE_TIMEOUT_MS: "0" };
    const settings = { PORT: "0", LOG_LEVEL: "error", ...patience, ...env };
    const child = this.spawn(process.execPath, ["dist/server.js"], settings);
    const isChecked = contract && this.exists("src/generated/openapi.json");
    return Server.start(child, isChecked ? new Contract(this.openapi) : undefined);
  }

  /** The app's Prisma client in this process, to seed or inspect the database. */
  prisma() {
    return (this.#client ??= this.#connect());
  }

  /** Fills `dist`, and gives a function that loads a module of it, such as "db", in this process. */
  async modules() {
    await this.#transpile();
    return (path: string) => require(this.path(`dist/${path}.js`));
  }

  /** The SQL statements that the app's servers send while `action` runs. */
  async sqlDuring(action: () => Promise<unknown>): Promise<string[]> {
    if (!this.exists("sql.log")) throw new Error("Create the app with `recordSql: true`.");
    this.write("sql.log", "");
    await action();
    return this.read("sql.log").split("\0").slice(0, -1);
  }

  async #connect() {
    await this.#transpile("src/generated/prisma");
    const { PrismaClient } = require(this.path("dist/generated/prisma/client.js"));
    const hasOldDates =
      this.exists("src/db.ts") &&
      this.read("src/db.ts").includes('timestampFormat: "unixepoch-ms"');
    const adapter = await driverAdapter(this.database, this.env.DATABASE_URL!, hasOldDates);
    const client = new PrismaClient({ adapter });
    onCleanUp(() => client.$disconnect());
    return client;
  }

  /** Fills `dist` file by file as tsc would, in a fraction of the time. */
  async #transpile(folder = "src") {
    const files = this.list(folder).map((path) => `${folder}/${path}`);
    await build({
      absWorkingDir: this.root,
      entryPoints: files.filter((path) => /(?<!\.d)\.ts$/.test(path)),
      outbase: "src",
      outdir: "dist",
      platform: "node",
      format: JSON.parse(this.read("package.json")).type === "module" ? undefined : "cjs",
      target: "es2023",
      supported: { "import-attributes": true },
      logLevel: "silent",
    });
    for (const path of files.filter((name) => /\.([cm]?js|json)$/.test(name))) {
      cpSync(this.path(path), this.path(path.replace("src", "dist")));
    }
  }
}

/** The starter's files with this schema and config. Nothing is generated yet. */
export function writeApp({ database = testDatabase, ...options }: AppOptions) {
  const app = new App(temporaryFolder(), database);
  app.writeAll(Object.fromEntries(readLayers(join(checkout, "templates/app"), ["base", database])));
  const packages = Object.keys(VERSIONS) as PackageName[];
  app.write("package.json", packageJson({ name: "app", database, generator: "*", packages }));
  app.write("prisma/schema.prisma", wholeSchema(options.schema, database));
  if (options.config) app.write("routes.config.ts", wholeConfig(options.config));
  const tsconfig = JSON.parse(app.read("tsconfig.json"));
  Object.assign(tsconfig.compilerOptions, options.compilerOptions);
  app.write("tsconfig.json", JSON.stringify(tsconfig, null, 2));
  app.writeAll(options.files ?? {});
  if (options.recordSql) recordSql(app);
  app.linkModules();
  app.env.JWT_SECRET = "3f9c1b7e5a2d48c6b0e4f7a19d3c5e8b2a6f0d4c7e1b9a35";
  return app;
}

function recordSql(app: App) {
  const db = app
    .read("src/db.ts")
    .replace("new PrismaClient({", '$& log: [{ emit: "event", level: "query" }],');
  app.writeAll({
    "sql.log": "",
    "src/db.ts": `import { appendFileSync } from "node:fs";
${db}
prisma.$on("query", ({ query }) => appendFileSync("sql.log", query + "\\0"));
`,
  });
}

/** An app that is generated, has its tables, and is ready to start. */
export function createApp(options: AppOptions) {
  return writeApp(options).prepare();
}

/** An app as `create-routes` makes it with these flags, on the checkout's packages. */
export async function scaffoldApp(...flags: string[]) {
  const folder = new Project(temporaryFolder());
  succeeded(await folder.createRoutes(".", "--yes", "--no-install", "--no-git", ...flags));
  const database = Object.entries(DATABASES).find(([, { packages }]) =>
    folder.read("package.json").includes(packages[0]),
  )![0];
  folder.linkModules();
  return new App(folder.root, database as Database);
}

export function wholeSchema(schema: string, database: Database = testDatabase) {
  if (/^\s*datasource\s+\w+\s*\{/m.test(schema)) return schema;
  return `generator client {
  provider = "prisma-client"
  output   = "../src/generated/prisma"
}

datasource db {
  provider = "${database}"
}

${schema}`;
}

export function wholeConfig(config: string) {
  if (!config.trimStart().startsWith("{")) return config;
  return `import { defineRoutes } from "create-routes/config";

export default defineRoutes(${config.trim()});
`;
}
