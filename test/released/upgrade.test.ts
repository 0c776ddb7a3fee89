import { createHash } from "node:crypto";
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { applyPatch, parsePatch } from "diff";
import { describe, expect, test } from "vitest";
import cli from "../../packages/cli/package.json" with { type: "json" };
import type { Database } from "../../packages/cli/src/scaffold/databases.js";
import { readLayers } from "../../packages/cli/src/scaffold/layers.js";
import { VERSIONS } from "../../packages/cli/src/versions.js";
import { bin, checkout, createProject, type Project, succeeded } from "../harness/index.js";
import { releasedApp } from "./stored-app.js";

const starterNow = (database: Database) =>
  readLayers(join(checkout, "templates/app"), ["base", database]);

const packageOf = (app: Project) => JSON.parse(app.read("package.json"));
const tarballOf = (app: Project) =>
  packageOf(app).devDependencies["create-routes"].replace("file:", "");

function released(name = "starter", database: Database = "sqlite") {
  const app = releasedApp("0.1.0", name, database);
  app.write(tarballOf(app), "the released build");
  return app;
}

function edit(app: Project, path: string, from: string | RegExp, to: string) {
  expect(app.read(path)).toMatch(from);
  app.write(path, app.read(path).replace(from, to));
}

function editPackage(app: Project, change: (json: any) => void) {
  const json = packageOf(app);
  change(json);
  app.write("package.json", JSON.stringify(json, null, "\t"));
}

/** Every file and folder, to tell whether anything was written. */
function contents(app: Project, folder = "."): Record<string, unknown> {
  const entries = readdirSync(app.path(folder), { withFileTypes: true });
  const hash = (path: string) => createHash("sha1").update(readFileSync(path)).digest("hex");
  return Object.fromEntries(
    entries
      .filter(({ name }) => name !== "node_modules")
      .map((entry) => {
        const path = `${folder}/${entry.name}`;
        return [entry.name, entry.isDirectory() ? contents(app, path) : hash(app.path(path))];
      }),
  );
}

async function expectRefusal(app: Project, message: RegExp, run = () => app.routes("upgrade")) {
  const before = contents(app);
  const { exitCode, stderr } = await run();
  expect(stderr).toMatch(message);
  expect(exitCode).toBe(1);
  expect(contents(app)).toEqual(before);
}

describe("a starter that was never edited", () => {
  test("gets the new files and build, keeps the rest, and is then up to date", async () => {
    const app = released();
    const formerTarball = tarballOf(app);
    const theirs = [".env", "routes.config.ts", "prisma/schema.prisma", "test/notes.test.ts"];
    theirs.push(...app.list("src/modules").map((path) => `src/modules/${path}`));
    const before = theirs.map((path) => app.read(path));

    const { stdout } = succeeded(await app.routes("upgrade"));
    expect(stdout).toContain("Replaced src/db.ts.");
    expect(stdout).toContain("Run `npm install`");
    expect(stdout).not.toContain("Kept");
    for (const [path, text] of starterNow("sqlite")) {
      const blank = text.replace(/^DATABASE_URL=$/m, '$&"file:./dev.db"');
      expect(app.read(path), path).toBe(blank);
    }
    expect(theirs.map((path) => app.read(path))).toEqual(before);
    expect(app.exists(formerTarball)).toBe(false);
    expect(app.list("vendor").map((name) => `vendor/${name}`)).toEqual([tarballOf(app)]);
    expect(tarballOf(app)).toContain(`create-routes-${cli.version}-`);

    const upgraded = contents(app);
    expect(succeeded(await app.routes("upgrade")).output).toContain("on this build");
    expect(contents(app)).toEqual(upgraded);
    succeeded(await app.routes("gen", "--check"));
  });

  test("keeps its line endings, and what the scaffolder filled in", async () => {
    const app = released();
    edit(app, "src/db.ts", '"iso8601"', '"unixepoch-ms"');
    edit(app, "prisma.config.ts", "prisma/schema.prisma", "prisma");
    const paths = ["src/db.ts", "src/sqlite.ts", "prisma.config.ts", "package.json"];
    for (const path of paths) app.write(path, app.read(path).replaceAll("\n", "\r\n"));

    expect(succeeded(await app.routes("upgrade")).stdout).not.toContain("Kept");
    expect(app.read("src/db.ts")).toContain("generated/lib/database/sqlite.js");
    expect(app.read("src/db.ts")).toContain('timestampFormat: "unixepoch-ms"');
    expect(app.read("prisma.config.ts")).toContain('schema: "prisma",');
    expect(app.exists("src/sqlite.ts")).toBe(false);
    expect(app.read("src/db.ts") + app.read("package.json")).not.toMatch(/[^\r]\n/);
  });

  test("imports from its own output folder", async () => {
    const app = released();
    edit(app, "routes.config.ts", 'prefix: "/api",', '$& output: "src/api",');
    edit(app, "src/app.ts", "./generated/index.js", "./api/index.js");
    edit(app, "src/make-admin.ts", /\.\/generated\//g, "./api/");
    await app.generateClient();

    expect(succeeded(await app.routes("upgrade")).stdout).not.toContain("Kept");
    expect(app.read("src/server.ts")).toContain('"./api/lib/server/');
    await app.typecheck();
  });
});

describe("a starter that was edited", () => {
  test("is shown a diff that applies, and loses the old adapter once that is done", async () => {
    const app = released();
    edit(app, "src/db.ts", "maxWait: 10_000", "maxWait: 5000");
    app.write("README.md", "# Ours\n");
    app.remove("Dockerfile");
    const own = app.read("src/db.ts");

    const { stdout } = succeeded(await app.routes("upgrade"));
    expect(stdout).toContain("Kept src/sqlite.ts, because src/db.ts imports it.");
    expect([app.read("src/db.ts"), app.read("README.md")]).toEqual([own, "# Ours\n"]);
    expect(app.exists("Dockerfile")).toBe(false);

    const diff = /^--- a\/src\/db\.ts\n(?:[-+@ ].*\n)+/m;
    const shown = diff.exec(stdout)![0];
    expect(succeeded(await app.routes("upgrade")).stdout).toContain(shown);
    app.write("src/db.ts", applyPatch(own, parsePatch(shown)[0]!) as string);
    expect(app.read("src/db.ts")).toBe(
      starterNow("sqlite").get("src/db.ts")!.replace("maxWait: 10_000", "maxWait: 5000"),
    );

    expect(succeeded(await app.routes("upgrade")).stdout).not.toMatch(diff);
    expect(app.exists("src/sqlite.ts")).toBe(false);
    expect(app.exists("src/generated/lib/database/sqlite.ts")).toBe(true);
  });

  test("keeps using an adapter that was edited, and keeps a file that a script imports", async () => {
    const app = released();
    app.write("src/sqlite.ts", `${app.read("src/sqlite.ts")}\nconsole.log("Ours");\n`);
    app.write("scripts/preview.mts", 'import { serverFor } from "../src/http.js";\n');
    const { stdout } = succeeded(await app.routes("upgrade"));
    expect(stdout).toContain("would no longer use src/sqlite.ts, which you edited");
    expect(stdout).toContain("Kept src/http.ts, because scripts/preview.mts imports it.");
    expect(app.read("src/db.ts")).toContain('"./sqlite.js"');
    expect(app.read("src/server.ts")).not.toContain('"./http.js"');
  });

  // Between them, each two files are once both edited, and once each way round.
  test.each([
    ["app", "db", "env", "http", "log", "server"],
    ["app", "db", "log"],
    ["app", "env", "http"],
    ["db", "env", "server"],
    ["http", "log", "server"],
  ])("compiles, tests and all, with edits to %s, %s, %s", async (...names) => {
    const app = released("starter", "postgresql");
    const paths = names.map((name) => `src/${name}.ts`);
    for (const path of paths) app.write(path, `// Ours.\n${app.read(path)}`);
    const before = paths.map((path) => app.read(path));
    await app.generateClient();

    succeeded(await app.routes("upgrade"));
    expect(paths.map((path) => app.read(path))).toEqual(before);
    const all = { extends: "./tsconfig.json", compilerOptions: { rootDir: "." } };
    app.write("all.json", JSON.stringify({ ...all, include: ["src", "test", "prisma.config.ts"] }));
    await app.typecheck("-p", "all.json");
  });
});

describe("package.json", () => {
  test("gets the packages that are missing or behind, and keeps the user's choices", async () => {
    const app = released();
    editPackage(app, ({ dependencies, scripts }) => {
      delete dependencies.jose;
      Object.assign(dependencies, { express: "^5.0.0", zod: "^4.99.0", pino: "^9.0.0", ms: "2" });
      scripts.dev = "tsx watch src/server.ts";
    });
    const { stdout } = succeeded(await app.routes("upgrade"));
    expect(stdout).toContain(`Changed express from ^5.0.0 to ${VERSIONS.express}.`);
    expect(packageOf(app)).toMatchObject({
      dependencies: { jose: VERSIONS.jose, zod: "^4.99.0", pino: "^9.0.0", ms: "2" },
      scripts: { dev: "tsx watch src/server.ts" },
    });
    expect(app.read("package.json")).toContain('\n\t"name"');
  });
});

describe("a project from `routes init`", () => {
  test("gets no file, script or Prisma version of the starter's", async () => {
    const app = released("existing", "postgresql");
    app.write("src/app.ts", 'import express from "express";\n\nexport const app = express();\n');
    app.write("src/db.ts", `import "dotenv/config";\n${app.read("src/db.ts")}`);
    editPackage(app, (json) => {
      json.dependencies["@prisma/client"] = json.devDependencies.prisma = "^7.2.0";
    });
    const [before, { scripts }] = [app.list("."), packageOf(app)];

    const { stdout } = succeeded(await app.routes("upgrade"));
    expect(stdout.match(/^(Replaced|Kept|Removed|Added) .*/gm)).toEqual(["Replaced src/db.ts."]);
    expect(app.read("src/db.ts")).toMatch(/^import "dotenv\/config";\nimport \{ postgresqlAdapter/);
    const added = app.list(".").filter((path) => !before.includes(path));
    expect(added.filter((path) => !path.startsWith("src/generated/"))).toEqual([tarballOf(app)]);
    expect(packageOf(app).scripts).toEqual(scripts);
    expect(packageOf(app).devDependencies.prisma).toBe("^7.2.0");
  });

  test("is shown the change for a database module that was edited", async () => {
    const app = released("existing", "postgresql");
    app.write("src/db.ts", `${app.read("src/db.ts")}\nexport const visits = prisma.visit;\n`);
    const own = app.read("src/db.ts");
    const { stdout, stderr } = succeeded(await app.routes("upgrade"));
    expect(app.read("src/db.ts")).toBe(own);
    expect(stdout).toMatch(/^\+.*postgresqlAdapter\(process\.env\)/m);
    expect(stderr).toContain("Shifted instants");
  });
});

describe("nothing is written", () => {
  test("when the config has an error", async () => {
    const app = released();
    edit(app, "routes.config.ts", "Note: {", "Nothing: {");
    await expectRefusal(app, /Nothing/);
  });

  test("when generated source was edited, unless it is forced", async () => {
    const app = released();
    app.write("src/generated/index.ts", "// Ours.\n");
    await expectRefusal(app, /edited by hand/);
    succeeded(await app.routes("upgrade", "--force"));
    expect(app.read("src/generated/index.ts")).toContain("export const routes");
  });

  test("when a write fails on the way", async () => {
    const app = released();
    app.remove("vendor");
    app.write("vendor", "A file where the folder must go.");
    await expectRefusal(app, /vendor/);
  });

  test("when the project is on a later version", async () => {
    const app = released();
    edit(app, "package.json", "create-routes-0.1.0-", "create-routes-0.100.0-");
    await expectRefusal(app, /the project is on 0\.100\.0[^]*npx --package/);
  });

  test("when the project does not use create-routes", async () => {
    await expectRefusal(createProject({ "package.json": "{}" }), /routes init/);
  });

  test("by the project's own build, which says where a newer one comes from", async () => {
    const app = released();
    succeeded(await app.routes("upgrade"));
    app.remove("node_modules");
    const home = app.path("node_modules/create-routes");
    for (const name of ["bin", "dist", "package.json"]) {
      cpSync(join(checkout, "packages/cli", name), join(home, name), { recursive: true });
    }
    symlinkSync(join(checkout, "node_modules"), join(home, "node_modules"), "junction");
    app.write("node_modules/create-routes/dist/stale.txt", "Another build of the same version.");

    const before = contents(app);
    const run = await app.run(process.execPath, [join(home, "bin/routes.js"), "upgrade"]);
    expect(succeeded(run).stdout).toContain("npx --package");
    expect(contents(app)).toEqual(before);
  });
});

describe.skipIf(process.platform === "win32")("the install", () => {
  /** An app whose package manager is a script that writes the lockfile and exits with this code. */
  function withManager(manager: string, lockfile: string, exitCode: number) {
    const app = released();
    app.remove("node_modules");
    mkdirSync(app.path("node_modules"));
    app.write(lockfile, "before\n");
    const tools = createProject({
      [manager]: `#!/bin/sh\necho "$@" $(ls vendor) > ${lockfile}\nexit ${exitCode}\n`,
    });
    chmodSync(tools.path(manager), 0o755);
    const env = { PATH: `${tools.root}${delimiter}${process.env.PATH}` };
    const upgrade = (...flags: string[]) =>
      app.run(process.execPath, [bin("routes"), "upgrade", ...flags], env);
    return { app, upgrade };
  }

  test("is left out on request, and made up for by the next run", async () => {
    const { app, upgrade } = withManager("pnpm", "pnpm-lock.yaml", 0);
    expect(succeeded(await upgrade("--no-install")).stdout).toContain("Run `pnpm install`");
    expect(app.read("pnpm-lock.yaml")).toBe("before\n");
    succeeded(await upgrade());
    const tarball = app.list("vendor")[0];
    expect(app.read("pnpm-lock.yaml")).toBe(`install --no-frozen-lockfile ${tarball}\n`);
  });

  test("undoes the upgrade when it fails", async () => {
    const { app, upgrade } = withManager("npm", "package-lock.json", 1);
    await expectRefusal(app, /`npm install` failed/, upgrade);
  });
});
