import { chmodSync } from "node:fs";
import { delimiter } from "node:path";
import { describe, expect, test } from "vitest";
import { createProject, Project, succeeded, wholeConfig, wholeSchema } from "./harness/index.js";

const SCHEMA = "prisma/schema.prisma";
const schema = wholeSchema("model Post {\n  id Int @id\n}\n", "sqlite");

test.each([
  [[]],
  [["generate"]],
  [["gen", "--nope"]],
  [["gen", "extra"]],
  [["gen", "--check", "--watch"]],
  [["db"]],
])("routes %j is wrong usage", async (args) => {
  const run = await createProject().routes(...args);
  expect(run).toMatchObject({ exitCode: 2, stdout: "" });
  expect(run.stderr).toMatch(/usage/i);
});

test("--help and --version", async () => {
  const project = createProject();
  expect(succeeded(await project.routes("--version")).stdout).toMatch(/^\d+\.\d+\.\d+/);
  expect(succeeded(await project.routes("gen", "--help")).stdout).toContain("--force");
});

test("a folder without a schema is told so", async () => {
  const project = createProject();
  const run = await project.routes("gen");
  expect(run.exitCode).toBe(1);
  expect(run.stderr).toMatch(/No Prisma schema was found.*hint: Create/s);
  expect(project.list(".")).toEqual([]);
});

describe("check", () => {
  test("passes a schema in nested folders, with no config", async () => {
    const project = createProject({
      "prisma/schema/main.prisma": schema,
      "prisma/schema/a/x.prisma": "model Left {\n id Int @id\n rights Right[]\n}",
      "prisma/schema/b/y.prisma": "model Right {\n id Int @id\n lefts Left[]\n}",
    });
    expect(await project.routes("check", "--json")).toMatchObject({ exitCode: 0, output: "[]" });
  });

  test("--json gives places from 1, and only errors fail", async () => {
    const stub = "src/modules/post/post.interceptors.ts";
    const project = createProject({
      [SCHEMA]: schema,
      [stub]: "\r\nexport const afterFindOen = [];",
    });
    expect(JSON.parse(succeeded(await project.routes("check", "--json")).stdout)).toEqual([
      {
        code: "unknown-interceptor",
        severity: "warning",
        message: expect.stringContaining('Did you mean "afterFindOne"?'),
        file: stub,
        line: 2,
        column: 14,
      },
    ]);
    project.write("routes.config.ts", wholeConfig('{ output: ".." }'));
    expect((await project.routes("check", "--json")).exitCode).toBe(1);
  });

  test("warns of a schema in a legacy code page", async () => {
    const project = createProject({ [SCHEMA]: Buffer.from(`/// café\n${schema}`, "latin1") });
    expect(succeeded(await project.routes("check")).stdout).toMatch(/:1:8 warning .* not UTF-8/);
  });

  test("marks the right characters after tabs and on long lines", async () => {
    const config = `export default {\r\n\t/* 名前 */\tfirst: 1,\r\n/* ${"x".repeat(500)} */ second: 2 };`;
    const project = createProject({ [SCHEMA]: schema, "routes.config.ts": config });
    const { stdout } = await project.routes("check");
    expect(stdout).toContain(`2 |   /* 名前 */  first: 1,\n    | ${" ".repeat(14)}^^^^^\n`);
    expect(stdout).toContain(
      `3 | …${"x".repeat(36)} */ second: 2 };\n    | ${" ".repeat(41)}^^^^^^\n`,
    );
    expect(stdout).not.toContain("\u001b");

    project.env = { NO_COLOR: "", FORCE_COLOR: "1" };
    expect((await project.routes("check")).stdout).toContain("\u001b[31merror");
  });
});

test("list shows each route with its prefix and source, from any folder of the project", async () => {
  const project = createProject({
    [SCHEMA]: schema,
    "routes.config.ts": wholeConfig('{ prefix: "/v1" }'),
    "src/deep/file.ts": "",
  });
  const json = succeeded(await new Project(project.path("src/deep")).routes("list", "--json"));
  expect(JSON.parse(json.stdout)).toHaveLength(8);
  expect(JSON.parse(json.stdout)).toContainEqual({
    method: "GET",
    path: "/v1/posts/:id",
    access: expect.any(String),
    source: `${SCHEMA}:10`,
  });
  const table = succeeded(await new Project(project.path("prisma")).routes("list"));
  expect(table.stdout).toMatch(/^DELETE +\/v1\/posts\/many +.+ prisma\/schema.prisma:10$/m);
});

describe("packages", () => {
  const packageJson = JSON.stringify({
    dependencies: { express: "^4.21.0", "@prisma/client": "7" },
  });

  test("gen names those that are missing or too old, and warns of an open API", async () => {
    const project = createProject({
      [SCHEMA]: schema,
      "package.json": packageJson,
      "yarn.lock": "",
    });
    const { stderr } = succeeded(await project.routes("gen"));
    expect(stderr).toMatch(/lacks: .*zod.*@types\/express/);
    expect(stderr).toContain("yarn add");
    expect(stderr).toContain("needs express 5, but this project has express 4");
    expect(stderr.match(/no `auth` section/g)).toHaveLength(1);
  });

  test.each([
    [{}, "@prisma/client@6.19.0"],
    [{ prisma: "6.2.0" }, "@prisma/client@6.2.0"],
    [{ prisma: "7.1.0" }, "Go back to Prisma 6 with: npm install @prisma/client@6.19.0 prisma@6"],
  ])("MongoDB with %j is never offered Prisma 7", async (devDependencies, advice) => {
    const project = createProject({
      [SCHEMA]: `datasource db {\n provider = "mongodb"\n}\nmodel Post {\n id String @id @map("_id")\n}`,
      "package.json": JSON.stringify({ devDependencies }),
      "package-lock.json": "",
    });
    const { stderr } = succeeded(await project.routes("gen"));
    expect(stderr).toContain(advice);
    expect(stderr).not.toContain("client@7");
  });

  test.skipIf(process.platform === "win32")(
    "--install runs the project's package manager",
    async () => {
      const project = createProject({
        [SCHEMA]: schema,
        "package.json": packageJson,
        "pnpm-lock.yaml": "",
        "bin/pnpm": '#!/bin/sh\necho "$@" >> calls.txt\nexit $STATUS\n',
      });
      chmodSync(project.path("bin/pnpm"), 0o755);
      project.env = { PATH: project.path("bin") + delimiter + process.env.PATH, STATUS: "0" };
      succeeded(await project.routes("gen", "--install"));
      expect(project.read("calls.txt")).toMatch(
        /^add .*zod@\^4.*\nadd -D @types\/express@\^5.*\n$/,
      );

      project.env.STATUS = "1";
      const failed = await project.routes("gen", "--install");
      expect(failed.exitCode).toBe(1);
      expect(failed.stderr).toMatch(/`pnpm add .*` failed/);
    },
  );
});
