import { join } from "node:path";
import { expect, test } from "vitest";
import { App, checkout, createProject, Project, succeeded } from "./harness/index.js";

const NPM = { npm_config_prefer_offline: "true", npm_config_audit: "false" };

const npm = async (project: Project, ...args: string[]) =>
  succeeded(await project.run("npm", args, NPM));

async function expectToServe(app: App) {
  const api = await app.start({ built: true });
  expect((await api.get("/ready")).status).toBe(200);
  expect((await api.get("/api/no-such-route")).status).toBe(404);
  expect(await api.stop()).toBe(0);
}

test("an app from the tarball works from a fresh clone, and then without us", async () => {
  const folder = createProject();
  const tarball = (await npm(folder, "pack", join(checkout, "packages/cli"))).stdout.trim();
  await npm(
    folder,
    "exec",
    "--yes",
    "--package",
    `./${tarball}`,
    "--",
    "create-routes",
    "app",
    "-y",
  );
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

  await npm(app, "uninstall", "create-routes");
  for (const path of ["routes.config.ts", "vendor", "dist"]) app.remove(path);
  expect(app.exists("node_modules/create-routes")).toBe(false);
  await npm(app, "run", "build");
  await expectToServe(app);
}, 900_000);
