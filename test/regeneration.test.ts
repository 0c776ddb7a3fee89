import { statSync, utimesSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import {
  bin,
  createProject,
  Project,
  succeeded,
  wholeConfig,
  wholeSchema,
} from "./harness/index.js";

const SCHEMA = "prisma/schema.prisma";
const CONFIG = "routes.config.ts";
const MANIFEST = "src/generated/routes.manifest.json";
const ROUTER = "src/generated/post/post.router.ts";
const STUB = "src/modules/post/post.interceptors.ts";

const model = (name: string) =>
  `/// Größe 😀\n/// and more\nmodel ${name} {\n  id Int @id\n  title String\n}\n`;
const schemaOf = (...names: string[]) => wholeSchema(names.map(model).join(""), "sqlite");
const contents = (project: Project, folder = ".") =>
  Object.fromEntries(project.list(folder).map((path) => [path, project.read(`${folder}/${path}`)]));

let first: Promise<Record<string, string>> | undefined;

/** A project of Post and Tag as `routes gen` leaves it. */
async function generated() {
  first ??= (async () => {
    const project = createProject({ [SCHEMA]: schemaOf("Post", "Tag") });
    succeeded(await project.routes("gen"));
    return contents(project);
  })();
  return createProject(await first);
}

async function expectRefusal(project: Project, args: string[], message: string | RegExp) {
  const before = contents(project);
  const run = await project.routes(...args);
  expect(run.output).toMatch(message);
  expect(run.output).not.toMatch(/^\s+at /m);
  expect(run.exitCode).toBe(1);
  expect(contents(project)).toEqual(before);
  return run;
}

describe("the same input gives the same bytes", () => {
  const config = wholeConfig('{ prefix: "/v1", models: { Post: { path: "articles" } } }');
  const encodings: Record<string, (text: string) => string | Buffer> = {
    "BOM and CRLF": (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`,
    "UTF-16 LE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
    "UTF-16 BE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  };

  test("in any encoding, folder and locale", async () => {
    const clean = createProject({ [SCHEMA]: schemaOf("Post"), [CONFIG]: config });
    succeeded(await clean.routes("gen"));
    expect(clean.read(ROUTER) + clean.read("src/generated/index.ts")).toContain("articles");

    for (const [name, encode] of Object.entries(encodings)) {
      const folder = `mes données (${name})`;
      const project = createProject({
        [`${folder}/${SCHEMA}`]: encode(schemaOf("Post")),
        [`${folder}/${CONFIG}`]: encode(config),
      });
      const inside = new Project(project.path(folder));
      inside.env = { TZ: "Asia/Tokyo", LC_ALL: "tr_TR.UTF-8" };
      succeeded(await inside.routes("gen"));
      expect(contents(inside, "src"), name).toEqual(contents(clean, "src"));
    }
  });

  test("and files that do not change keep their mtime", async () => {
    const project = await generated();
    const touched = () =>
      project.list("src").filter((path) => statSync(project.path(`src/${path}`)).mtimeMs > 0);
    for (const path of project.list("src")) utimesSync(project.path(`src/${path}`), 0, 0);
    expect(succeeded(await project.routes("gen")).stdout).toContain("up to date");
    expect(touched()).toEqual([]);

    project.write(SCHEMA, schemaOf("Post", "Tag", "Note"));
    succeeded(await project.routes("gen"));
    expect(touched()).toContain("generated/note/note.router.ts");
    expect(touched()).not.toContain("generated/post/post.router.ts");
  });
});

describe("only files in the manifest are replaced or removed", () => {
  test("a removed model takes its generated files, and nothing of the user's", async () => {
    const project = await generated();
    project.writeAll({ "src/generated/mine.ts": "mine", "src/generated/post/mine.ts": "mine" });
    project.write(STUB, "// my code");
    project.write(SCHEMA, schemaOf("Note"));
    const { stderr } = succeeded(await project.routes("gen"));

    expect(project.exists("src/generated/tag")).toBe(false);
    expect(project.list("src/generated/post")).toEqual(["mine.ts"]);
    expect(project.read("src/generated/mine.ts")).toBe("mine");
    expect(project.read(STUB)).toBe("// my code");
    expect(stderr).toContain(`${STUB}:1:1 warning [unknown-interceptor]`);
  });

  test("a file of the user's that is in the way stays, even with --force", async () => {
    const project = createProject({ [SCHEMA]: schemaOf("Post"), [ROUTER]: "mine" });
    await expectRefusal(project, ["gen", "--force"], ROUTER);
  });

  test("a new `output` clears the old one", async () => {
    const project = await generated();
    project.writeAll({
      [CONFIG]: wholeConfig('{ output: "src/api" }'),
      "src/generated/mine.ts": "",
    });
    expect(succeeded(await project.routes("gen")).stdout).toContain(
      "The output was in src/generated",
    );
    expect(project.list("src/generated")).toEqual(["mine.ts"]);
    expect(project.exists("src/api/post/post.router.ts")).toBe(true);
  });

  test.each([
    ["<<<<<<< HEAD\n{}", /damaged/],
    ['{ "version": 2 }', /format 2.*Upgrade/s],
    [
      '{ "version": 1, "output": "src/generated", "files": { "../../prisma/schema.prisma": "" } }',
      /not a path inside/,
    ],
  ])("the manifest %j is refused", async (manifest, message) => {
    const project = await generated();
    project.write(MANIFEST, manifest);
    await expectRefusal(project, ["gen", "--force"], message);
  });

  test("a lost manifest and a lost file come back", async () => {
    const project = await generated();
    const before = contents(project);
    project.remove(MANIFEST);
    project.remove(ROUTER);
    succeeded(await project.routes("gen"));
    expect(contents(project)).toEqual(before);
  });
});

describe("edits by hand", () => {
  test("stop the run with the file's name, until --force", async () => {
    const project = await generated();
    const original = project.read(ROUTER);
    project.write(ROUTER, `${original}// my edit\n`);
    await expectRefusal(project, ["gen"], ROUTER);
    await expectRefusal(project, ["gen", "--check"], "-// my edit");
    succeeded(await project.routes("gen", "--force"));
    expect(project.read(ROUTER)).toBe(original);
  });

  test("also save a file that would be removed", async () => {
    const project = await generated();
    project.writeAll({ [ROUTER]: "// my edit", [SCHEMA]: schemaOf("Tag") });
    await expectRefusal(project, ["gen"], ROUTER);
  });

  test("do not include git's line endings", async () => {
    const project = await generated();
    for (const [path, text] of Object.entries(contents(project))) {
      project.write(path, text.replaceAll("\n", "\r\n"));
    }
    succeeded(await project.routes("gen", "--check"));
    project.write(SCHEMA, schemaOf("Tag"));
    succeeded(await project.routes("gen"));
    expect(project.exists(ROUTER)).toBe(false);
  });
});

test("--check shows a diff for a changed schema and for a missing stub", async () => {
  const project = await generated();
  project.remove(STUB);
  project.write(SCHEMA, schemaOf("Post", "Tag").replace("title", "headline"));
  const { stdout } = await expectRefusal(project, ["gen", "--check"], /stale/);
  expect(stdout).toMatch(/^\+.*headline/m);
  expect(stdout).toContain(`--- /dev/null\n+++ b/${STUB}`);
});

test.each([
  [
    SCHEMA,
    schemaOf("Note").replace("String", "Strng"),
    /schema.prisma:14:9 error \[schema\].*\n14 \| {3}title Strng\n +\| {9}\^{5}\n.*hint: /s,
  ],
  [
    CONFIG,
    wholeConfig('{\n  prefx: "/v1" }'),
    /routes.config.ts:4:3 error \[unknown-option\].*"prefix".*\^{5}.*hint: /s,
  ],
  [CONFIG, 'export default { prefix: "/v1', /routes.config.ts:1:\d+ error \[syntax\].*\^.*hint: /s],
])("an error in %s gives a frame and a hint, and changes no file", async (path, text, frame) => {
  const project = await generated();
  project.write(path, text);
  const { stderr } = await expectRefusal(project, ["gen", "--force"], "Found 1 error.");
  expect(stderr.replace(/^ {2}/gm, "")).toMatch(frame);
});

test("--watch follows old and new inputs, and outlives errors", async () => {
  const project = createProject({ [SCHEMA]: schemaOf("Post") });
  const child = project.spawn(process.execPath, [bin("routes"), "gen", "--watch"]);
  let output = "";
  child.all.on("data", (chunk) => (output += chunk));
  const until = (check: () => boolean) =>
    vi.waitFor(() => expect(check(), output).toBe(true), { timeout: 60_000 });
  await until(() => output.includes("Watching"));

  project.write("prisma/more/deep/tag.prisma", "model Tag {");
  await until(() => output.includes("tag.prisma:1:7 error"));
  project.write("prisma/more/deep/tag.prisma", model("Tag"));
  await until(() => project.exists("src/generated/tag/tag.router.ts"));

  const hasPrefix = (prefix: string) => project.read("src/generated/openapi.json").includes(prefix);
  project.write("settings.ts", 'export const prefix = "/first";');
  project.write(CONFIG, 'import { prefix } from "./settings.js";\nexport default { prefix };');
  await until(() => hasPrefix("/first"));

  project.write(ROUTER, "// my edit");
  project.write("settings.ts", 'export const prefix = "/second";');
  await until(() => output.includes("edited by hand"));
  project.remove(ROUTER);
  await until(() => hasPrefix("/second"));

  expect(output.match(/no `auth` section/g)).toHaveLength(1);
  child.kill();
});
