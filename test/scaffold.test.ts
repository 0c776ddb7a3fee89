import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkout, createProject, Project, succeeded } from "./harness/index.js";

const OFFLINE = ["--no-install", "--no-git"];
const datasource = (provider: string) =>
  `datasource db {\n  provider = "${provider}"\n  url = env("DATABASE_URL")\n}\n`;
const model = (name: string, fields = "") => `model ${name} {\n  id Int @id\n  ${fields}\n}\n`;

describe("refuses, and writes nothing for,", () => {
  const files = {
    "taken/mine.txt": "mine",
    "mongo.prisma": datasource("mongodb"),
    "mssql.prisma": datasource("sqlserver"),
    "pg.prisma": datasource("postgresql"),
    "broken.prisma": datasource("sqlite") + model("Note", "title Strin"),
  };
  test.each([
    ["a folder that is not empty", ["taken"], 1, /taken is not empty/],
    ["a file as the folder", ["pg.prisma"], 1, /pg.prisma is a file/],
    ["an unknown database", ["app", "--db", "oracle"], 2, /sqlite, postgresql, mysql/],
    ["an unknown flag", ["app", "--shema", "x"], 2, /--schema/],
    ["a missing schema", ["app", "--schema", "none"], 1, /no Prisma schema at .*none/],
    ["a broken schema", ["app", "--schema", "broken.prisma"], 1, /broken.prisma:7:9.*Strin/],
    ["MongoDB", ["app", "--schema", "mongo.prisma"], 1, /Prisma 7, which has no MongoDB client/],
    ["SQL Server", ["app", "--schema", "mssql.prisma"], 1, /is for SQL Server/],
    ["a --db against the schema", ["app", "--schema", "pg.prisma", "--db", "mysql"], 2, /--db/],
  ])("%s", async (_, args, exitCode, message) => {
    const folder = createProject(files);
    const run = await folder.createRoutes(...args, "--yes", ...OFFLINE);
    expect(run).toMatchObject({ exitCode, stderr: expect.stringMatching(message) });
    expect(run.stderr).not.toMatch(/^\s+at /m);
    expect(folder.list(".")).toEqual(Object.keys(files).sort());
    expect(folder.exists("app")).toBe(false);
  });
});

test("without a terminal it asks nothing, and two apps differ only in their secret", async () => {
  const scaffold = async () => {
    const folder = createProject();
    const { stdout } = succeeded(await folder.createRoutes(...OFFLINE));
    expect(stdout).toContain("cd my-api\n  npm install\n  npm run db:push\n  npm run dev");
    return new Project(folder.path("my-api"));
  };
  const [one, two] = [await scaffold(), await scaffold()];

  const bytes = (app: Project, path: string) => readFileSync(app.path(path));
  const differing = one.list(".").filter((path) => !bytes(one, path).equals(bytes(two, path)));
  expect(differing).toEqual([".env"]);
  expect(one.read(".env")).toMatch(/^JWT_SECRET=[0-9a-f]{64}$/m);
  expect(one.read(".env.example")).toMatch(/^JWT_SECRET=$/m);
  expect(JSON.parse(one.read("package.json")).devDependencies["create-routes"]).toBe(
    `file:vendor/${one.list("vendor")[0]}`,
  );
  expect(one.exists(".git")).toBe(false);
  succeeded(await one.routes("gen", "--check"));
});

test("--db mysql, in a folder with spaces and accents, with git", async () => {
  const folder = createProject();
  const run = succeeded(await folder.createRoutes("Café API", "--db", "mysql", "--no-install"));
  expect(run.stdout).toContain('cd "Café API"');
  const app = new Project(folder.path("Café API"));

  const { name, dependencies } = JSON.parse(app.read("package.json"));
  expect(name).toBe("cafe-api");
  expect(Object.keys(dependencies).filter((each) => each.includes("adapter"))).toEqual([
    "@prisma/adapter-mariadb",
  ]);
  expect(app.read("prisma/schema.prisma")).toContain('provider = "mysql"');
  expect(app.read(".env")).toMatch(/^DATABASE_URL="mysql:.*\/cafe_api"$/m);
  const ignored = await app.run("git", [
    "check-ignore",
    ".env",
    ".env.example",
    "dev.db",
    "vendor",
  ]);
  expect(ignored.stdout).toBe(".env\ndev.db");

  app.linkModules();
  // No engine, so nothing is asked of a server; the client is generated all the same.
  app.env.PRISMA_SCHEMA_ENGINE_BINARY = process.execPath;
  expect((await app.routes("db", "push")).stderr).toContain(
    "native schema engine is not installed",
  );
  succeeded(await app.run(process.execPath, ["node_modules/typescript/bin/tsc", "--noEmit"]));
});

test("a schema in nested folders is adapted, with secrets hidden and paths kept apart", async () => {
  const folder = createProject({
    "own/a/main.prisma": Buffer.from(`\uFEFF${datasource("sqlite")}`, "utf16le"),
    "own/b/models.prisma":
      model("User", "password String\n  totalTokens Int") + model("Setting") + model("Settings"),
  });
  const { stdout } = succeeded(await folder.createRoutes("app", "--schema", "own", ...OFFLINE));
  expect(stdout).toContain("Removed from the datasource: url.");
  expect(stdout).toContain("- User: password\n");
  expect(stdout).toContain("- Setting: /api/setting\n");

  const app = new Project(folder.path("app"));
  expect(app.list("prisma")).toEqual(["schema/a/main.prisma", "schema/b/models.prisma"]);
  expect(app.read("src/db.ts")).toContain('timestampFormat: "unixepoch-ms"');
  expect(app.read("routes.config.ts")).toContain('User: { hidden: ["password"] }');
  const routes = JSON.parse(succeeded(await app.routes("list", "--json")).stdout);
  expect(routes.map(({ path }: any) => path)).toEqual(
    expect.arrayContaining(["/api/setting", "/api/settings", "/api/users"]),
  );
});

test("a failed install keeps the app and says how to finish", async () => {
  const folder = createProject();
  folder.env = { npm_config_offline: "true", npm_config_cache: folder.path("empty-cache") };
  const { exitCode, stderr } = await folder.createRoutes("app", "--yes", "--no-git");
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/`npm install` failed[^]*cd app\n {2}npm install\n {2}npm run db:push/);
  expect(folder.exists("app/src/server.ts")).toBe(true);
});

test("the workspace depends on what the CLI does, since a git URL installs the workspace", () => {
  const read = (path: string) => JSON.parse(readFileSync(join(checkout, path), "utf8"));
  expect(read("package.json").dependencies).toEqual(read("packages/cli/package.json").dependencies);
  const links = Object.values<any>(read("package-lock.json").packages).map((p) => p.resolved);
  expect(links.filter((link) => link?.includes("://"))).toEqual([]);
});
