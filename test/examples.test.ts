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
