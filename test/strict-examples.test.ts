import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { analyse, memoryHost } from "../packages/core/src/index.js";
import { blocks, docText, filesOf } from "./doc-pages.js";
import { checkout, createProject, Project, succeeded, wholeSchema } from "./harness/index.js";

async function expectStrictAndClean(project: Project) {
  expect(project.read("routes.config.ts")).toMatch(/^ {2}strict: true,$/m);
  expect(await project.routes("check", "--json")).toMatchObject({ exitCode: 0, output: "[]" });
}

test.each(readdirSync(join(checkout, "examples")))("examples/%s has no warning", (name) =>
  expectStrictAndClean(new Project(join(checkout, "examples", name))),
);

const OWN_SCHEMA = wholeSchema(
  `model User {
    id       Int    @id @default(autoincrement())
    email    String @unique
    password String
    role     String @default("user")
  }`,
  "sqlite",
);

test.each(["--yes", "--no-auth", "--schema own.prisma", "--schema own.prisma --no-auth"])(
  "the starter has no warning with %s",
  async (flags) => {
    const folder = createProject({ "own.prisma": OWN_SCHEMA });
    succeeded(await folder.createRoutes("app", "--no-install", "--no-git", ...flags.split(" ")));
    await expectStrictAndClean(new Project(folder.path("app")));
  },
);

test.each(["access", "config", "endpoints", "queries"])("docs/%s.md shows no gap", (page) => {
  const codes = ["access-gap", "unused-rule", "unreadable-relation", "policy-ambiguous-user"];
  const files = Object.entries(filesOf(page)).map(([path, text]) => [`/app/${path}`, text]);
  const configs = blocks(page, "ts").filter((text) => text.includes("default defineRoutes("));
  expect(configs).not.toEqual([]);
  for (const config of configs) {
    const above = docText(page).slice(0, docText(page).indexOf(config));
    const schema = blocks(page, "prisma").findLast((text) => above.includes(text));
    const host = memoryHost({
      ...Object.fromEntries(files),
      "/app/src/log.ts": "export const log = console.log;",
      "/app/prisma/schema.prisma": wholeSchema(schema ?? blocks(page, "prisma")[0] ?? "", "sqlite"),
      "/app/routes.config.ts": config,
    });
    const found = analyse("/app", host).findings.diagnostics.filter(
      ({ code, severity }) => severity === "error" || codes.includes(code),
    );
    expect(found.map(({ message }) => message)).toEqual([]);
  }
});
