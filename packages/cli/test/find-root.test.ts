import { expect, test } from "vitest";
import { toPosix } from "@create-routes/core";
import { createProject } from "../../../test/harness/index.js";
import { findRoot } from "../src/disk/find-root.js";

test.each([
  ["src/a", ".", ["package.json", "src/a/b.ts"]],
  ["prisma", ".", ["prisma/schema.prisma"]],
  ["src", ".", ["routes.config.ts", "src/prisma/schema.prisma"]],
  ["demo", "demo", ["package.json", "demo/prisma/schema.prisma"]],
  ["demo", "demo", ["routes.config.ts", "prisma/schema.prisma", "demo/schema.prisma"]],
  ["apps/api/src", "apps/api", ["routes.config.ts", "apps/api/package.json", "apps/api/src/a.ts"]],
  [
    "client",
    ".",
    ["package.json", "client/package.json", "client/schema.prisma", "client/index.d.ts"],
  ],
])("from %s the project is %s, given %j", (start, root, paths) => {
  const project = createProject(Object.fromEntries(paths.map((path) => [path, ""])));
  expect(findRoot(project.path(start))).toBe(toPosix(project.path(root)));
});
