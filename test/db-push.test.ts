import { describe, expect, test } from "vitest";
import { createProject, emptyDatabase, hasDatabase, succeeded } from "./harness/index.js";
import { wholeSchema, writeApp } from "./harness/index.js";

const notes = (fields: string) => `model Note {\n  id Int @id\n  ${fields}\n}\n`;
const TITLE = 'title String @default("a;b")';

// Node itself is no schema engine, so naming it leaves only the WebAssembly one.
const NO_ENGINE = process.execPath;

describe.each([
  { database: "sqlite", engine: "the engine at hand", binary: undefined },
  { database: "sqlite", engine: "no native engine", binary: NO_ENGINE },
  { database: "postgresql", engine: "no native engine", binary: NO_ENGINE },
] as const)("on $database with $engine", ({ database, binary }) => {
  test.skipIf(!hasDatabase(database))("a push never drops data unasked", async () => {
    const app = writeApp({ database, schema: notes(TITLE) });
    app.env.DATABASE_URL = await emptyDatabase(database, app.root);
    app.env.PRISMA_SCHEMA_ENGINE_BINARY = binary;
    const push = (fields: string, ...flags: string[]) => {
      app.write("prisma/schema.prisma", wholeSchema(notes(fields), database));
      return app.routes("db", "push", ...flags);
    };

    expect(succeeded(await push(TITLE)).stdout).toContain("now matches");
    const prisma = await app.prisma();
    const rows = () => prisma.$queryRawUnsafe('SELECT * FROM "Note"');
    await prisma.note.create({ data: { id: 1 } });

    const lossy = await push("");
    expect(lossy.exitCode).toBe(1);
    expect(lossy.stderr).toMatch(/drop the column `title`[^]*--accept-data-loss/);
    const impossible = await push(`${TITLE}\n  rank Int`);
    expect(impossible.exitCode).toBe(1);
    expect(impossible.stderr).toMatch(/required column `rank`[^]*a default/);
    expect(await rows()).toEqual([{ id: 1, title: "a;b" }]);

    if (binary === NO_ENGINE) {
      succeeded(await push("body String?", "--accept-data-loss"));
      await prisma.$disconnect();
      expect(await rows()).toEqual([{ id: 1, body: null }]);
      expect(succeeded(await push("body String?")).stdout).toContain("already matches");
    }
  });
});

test("before an install, it says to install", async () => {
  const project = createProject({
    "package.json": "{}",
    "prisma/schema.prisma": wholeSchema(notes("")),
  });
  const { exitCode, stderr } = await project.routes("db", "push");
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/prisma is not installed[^]*npm install/);
});
