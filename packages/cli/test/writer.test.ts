import * as fs from "node:fs";
import { beforeEach, expect, test, vi } from "vitest";
import { toPosix } from "@create-routes/core";
import { createProject, type Project } from "../../../test/harness/index.js";
import { applyPlan } from "../src/disk/apply-plan.js";
import { planChanges } from "../src/disk/plan.js";

/** The number of changes to the disk after which the run is cut off. */
const fuse = vi.hoisted(() => ({ left: Infinity }));

vi.mock("node:fs", async (original) => {
  const real = await original<typeof fs>();
  const fused =
    (action: (...args: any[]) => unknown) =>
    (...args: unknown[]) => {
      if (fuse.left-- <= 0) throw new Error("Cut off");
      return action(...args);
    };
  return { ...real, renameSync: fused(real.renameSync), rmSync: fused(real.rmSync) };
});

beforeEach(() => void (fuse.left = Infinity));

function write(project: Project, files: Record<string, string>, output = "out", force = false) {
  const root = toPosix(project.root);
  const emitted = {
    files: new Map(Object.entries(files).map(([path, text]) => [`${output}/${path}`, text])),
    stubs: new Map([["own/stub.ts", "stub"]]),
    packages: [],
  };
  applyPlan(planChanges(root, `${root}/${output}`, emitted), force);
}

const contents = (project: Project) => project.list(".").map((path) => [path, project.read(path)]);

test.each(["out", "moved"])(
  "a run into %s that is cut off at any step is made good by the next",
  (output) => {
    const last = { "a.ts": "3", "keep.ts": "0", "d/d.ts": "3" };
    const clean = createProject();
    write(clean, last, output);

    let steps = 0;
    for (let isCutOff = true; isCutOff; steps++) {
      const project = createProject();
      write(project, { "a.ts": "1", "keep.ts": "0", "b/b.ts": "1" });
      try {
        fuse.left = steps;
        write(project, { "a.ts": "2", "keep.ts": "0", "c/c.ts": "2", "d/d.ts": "2" }, output);
        isCutOff = false;
      } catch (error) {
        expect(error).toEqual(new Error("Cut off"));
      }
      fuse.left = Infinity;
      // The input has changed again, so the files of the broken run are neither old nor current.
      write(project, last, output);
      expect(contents(project)).toEqual(contents(clean));
    }
    expect(steps).toBeGreaterThan(6);
  },
);

test("names that differ only by case are refused together, and replace each other in turn", () => {
  const project = createProject();
  expect(() => write(project, { "a/Post.ts": "", "a/post.ts": "" })).toThrow(/differ only by case/);
  write(project, { "Post/Post.ts": "same" });
  write(project, { "post/post.ts": "same" });
  expect(project.list("out")).toEqual(["post/post.ts", "routes.manifest.json"]);
});

test("a file where a folder must go, or the reverse, stops the run before it writes", () => {
  for (const path of ["out/b", "out/b/b.ts/mine.ts", "own"]) {
    const project = createProject({ [path]: "mine" });
    expect(() => write(project, { "a.ts": "", "b/b.ts": "" }, "out", true)).toThrow(/in the way/);
    expect(contents(project)).toEqual([[path, "mine"]]);
  }
});

test("nothing is written or removed through a link that leaves the output", () => {
  const project = createProject();
  write(project, { "b/b.ts": "1" });
  fs.renameSync(project.path("out/b"), project.path("elsewhere"));
  fs.symlinkSync(project.path("elsewhere"), project.path("out/b"), "junction");
  expect(() => write(project, { "b/b.ts": "2" }, "out", true)).toThrow(/in the way/);
  write(project, {}, "out", true);
  expect(project.read("elsewhere/b.ts")).toBe("1");
});

test("a copy of the output is not taken for a former output", () => {
  const project = createProject();
  write(project, { "a.ts": "1" });
  fs.cpSync(project.path("out"), project.path("backup"), { recursive: true });
  write(project, { "a.ts": "1" }, "out/api");
  expect(project.list("out")).toEqual(["api/a.ts", "api/routes.manifest.json"]);
  expect(project.read("backup/a.ts")).toBe("1");
});
