import { join } from "node:path";
import { expect, test } from "vitest";
import { checkout, Project } from "./harness/index.js";

test("the source committed in examples/notes is current: else run `npm run examples`", async () => {
  const { exitCode, output } = await new Project(join(checkout, "examples/notes")).routes(
    "gen",
    "--check",
  );
  expect(exitCode, output).toBe(0);
});

test("examples/notes has the starter's SQLite adapter", () => {
  const root = new Project(checkout);
  expect(root.read("examples/notes/src/sqlite.ts")).toBe(
    root.read("templates/app/sqlite/src/sqlite.ts"),
  );
});
