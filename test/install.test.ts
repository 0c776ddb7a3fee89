import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { list } from "tar";
import { expect, test } from "vitest";
import { Client, CONFIG } from "./editor/client.js";
import { App, checkout, createProject, isThorough, Project, succeeded } from "./harness/index.js";

const NPM = { npm_config_prefer_offline: "true", npm_config_audit: "false" };

const npm = async (project: Project, ...args: string[]) =>
  succeeded(await project.run("npm", args, NPM));

async function expectToServe(app: App) {
  const api = await app.start({ built: true });
  expect((await api.get("/ready")).status).toBe(200);
  expect((await api.get("/api/users/me")).status).toBe(401);
  expect((await api.get("/api/no-such-route")).status).toBe(404);
  expect(await api.stop()).toBe(0);
}

/** Runs `npx --package <source> create-routes app --yes` in a new folder. */
async function scaffoldFrom(source: string, ...flags: string[]) {
  const folder = createProject();
  const command = ["create-routes", "app", "--yes", ...flags];
  await npm(folder, "exec", "--yes", "--package", source, "--", ...command);
  return folder;
}

async function expectLanguageServer(app: App) {
  const server = [app.path("node_modules/create-routes/bin/routes.js"), "lsp", "--stdio"];
  const schema = app.read("prisma/schema.prisma");
  const config = "export default { models: { Nobody: {} } };";
  const client = await Client.start(
    { "prisma/schema.prisma": schema, [CONFIG]: config },
    { server },
  );
  await client.set(CONFIG, config);
  await expect
    .poll(() => client.published.get(CONFIG)?.map(({ code }) => code), { timeout: 60_000 })
    .toContain("unknown-model");
}

/** Describing a user's validator takes a loader that is bundled apart from the commands. */
async function expectValidatorLoader(app: App) {
  app.writeAll({
    "src/ping.ts": `import { z } from "zod";\nexport const ping = z.object({ marker: z.string() });\n`,
    [CONFIG]: `import { ping } from "./src/ping.js";
export default { routes: { "POST /ping": { validation: { body: ping } } } };`,
  });
  await npm(app, "run", "gen");
  expect(app.read("src/generated/openapi.json")).toContain('"marker"');
}

/** Runs the commands of the Dockerfile's stage `pruned`. */
async function pruneAsTheImageDoes(app: App) {
  const stage = /AS pruned\n(?:#.*\n)*RUN ([^]*?)\n\n/.exec(app.read("Dockerfile"))![1]!;
  for (const command of stage.split(/\s*\\\n\s*&& /))
    await npm(app, ...command.split(" ").slice(1));
}

test("an app from the tarball works from a fresh clone, and then without us", async () => {
  const packed = createProject();
  const tarball = (await npm(packed, "pack", join(checkout, "packages/cli"))).stdout.trim();
  const folder = await scaffoldFrom(packed.path(tarball));
  expect(folder.exists("app/dev.db")).toBe(true);

  const original = new Project(folder.path("app"));
  const { packages } = JSON.parse(original.read("package-lock.json"));
  expect(packages["node_modules/create-routes"].resolved).toMatch(/^file:vendor\//);
  expect(packages["node_modules/routes"]).toBeUndefined();

  // What a commit would hold is what a clone gets.
  succeeded(await original.run("git", ["add", "."]));
  succeeded(await original.run("git", ["checkout-index", "--all", "--prefix=../clone/"]));
  const app = new App(folder.path("clone"), "sqlite");
  expect([".env", "dev.db", "src/generated/prisma"].filter((path) => app.exists(path))).toEqual([]);
  app.env.JWT_SECRET = /^JWT_SECRET=(.+)/m.exec(original.read(".env"))![1];

  await npm(app, "ci");
  await npm(app, "run", "gen", "--", "--check");
  for (const script of ["db:push", "build", "test"]) await npm(app, "run", script);
  await expectToServe(app);

  const loadBothWays = `const { defineRoutes } = require("create-routes/config");
    import("create-routes/config").then((esm) => console.log(typeof defineRoutes, typeof esm.defineRoutes));`;
  expect((await app.run(process.execPath, ["-e", loadBothWays])).stdout).toBe("function function");
  const strictly = [
    "--ignoreConfig",
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
  ];
  app.write("config.cts", app.read("routes.config.ts"));
  await app.build(...strictly, "routes.config.ts", "config.cts");

  expect(app.read("node_modules/create-routes/dist/LICENSE")).toMatch(/^MIT License/);
  await expectLanguageServer(app);
  await expectValidatorLoader(new App(original.root, "sqlite"));

  await npm(app, "uninstall", "create-routes");
  for (const path of ["routes.config.ts", "vendor", "dist"]) app.remove(path);
  expect(app.exists("node_modules/create-routes")).toBe(false);
  await npm(app, "run", "build");
  await pruneAsTheImageDoes(app);
  expect(["prisma", "typescript"].filter((name) => app.exists(`node_modules/${name}`))).toEqual([]);
  await expectToServe(app);
}, 900_000);

test.runIf(isThorough && existsSync(join(checkout, ".git")))(
  "a git URL gives an app with the whole package inside",
  async () => {
    const folder = await scaffoldFrom(`git+${pathToFileURL(checkout).href}`, "--no-install");
    const app = new Project(folder.path("app"));
    const vendored: string[] = [];
    const file = app.path(`vendor/${app.list("vendor")[0]}`);
    await list({ file, onReadEntry: ({ path }) => void vendored.push(path) });
    const needed = [
      "bin/routes.js",
      "dist/routes.js",
      "dist/create-routes.vsix",
      "dist/templates/lib/read/reply.ts",
    ];
    expect(vendored).toEqual(expect.arrayContaining(needed.map((path) => `package/${path}`)));
    expect(app.exists("src/generated/index.ts")).toBe(true);
  },
  900_000,
);
