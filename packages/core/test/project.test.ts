import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { analyse, memoryHost } from "../src/index.js";

const schema = `datasource db {\n provider = "sqlite"\n}\nmodel BlogPost {\n id Int @id\n}\n`;

function read(config: string, more: Record<string, string> = {}) {
  const given = {
    "prisma/schema.prisma": schema,
    "routes.config.ts": `export default ${config}`,
    ...more,
  };
  const files = Object.fromEntries(
    Object.entries(given).map(([path, text]) => [`/app/${path}`, text]),
  );
  const { layout, findings, table } = analyse("/app", memoryHost(files));
  const problems = findings.diagnostics.map(({ code, severity, span, fixes }) => ({
    code,
    severity,
    text: files[span.file]!.slice(span.start, span.end),
    fix: fixes?.[0]?.edits[0]?.text,
  }));
  return { layout, problems, table };
}

describe("layout", () => {
  test("has defaults", () => {
    expect(read("{}").layout).toMatchObject({
      output: "/app/src/generated",
      modules: "/app/src/modules",
      db: "/app/src/db",
    });
  });

  test.each([
    "..",
    "../other",
    "/etc",
    ".",
    "",
    "src/..",
    "node_modules/x",
    "routes.config.ts",
    "C:/x",
  ])("refuses the output %j", (output) => {
    expect(read(`{ output: "${output}" }`).problems).toMatchObject([
      { code: "bad-value", text: output },
    ]);
  });

  test("refuses an output that `prisma generate` would clear", () => {
    const generator =
      'generator c {\n provider = "prisma-client"\n output = "../src/generated"\n}\n';
    const files = { "prisma/schema.prisma": generator + schema };
    expect(read("{}", files).problems).toMatchObject([{ code: "bad-value" }]);
    expect(read('{ output: "src/api" }', files).problems).toEqual([]);
  });

  test.each([
    ["./lib/db", "lib/db.ts", "/app/lib/db"],
    ["lib/db.js", "lib/db.ts", "/app/lib/db"],
    ["lib/db.ts", "lib/db.ts", "/app/lib/db"],
    ["lib/db.server", "lib/db.server.ts", "/app/lib/db.server"],
    ["lib/db", "lib/db/index.ts", "/app/lib/db/index"],
  ])("finds the db %j in %s", (db, file, module) => {
    expect(read(`{ db: "${db}" }`, { [file]: "" })).toMatchObject({
      layout: { db: module },
      problems: [],
    });
  });

  test("refuses a db that is not there", () => {
    expect(read('{ db: "lib/db" }').problems).toMatchObject([
      { code: "bad-value", text: "lib/db" },
    ]);
  });

  test.each([
    ["module", { module: "NodeNext", resolveJsonModule: true }, "esm", true],
    ["module", { module: "NodeNext" }, "esm", false],
    ["module", { module: "es2022", resolveJsonModule: true }, "esm", false],
    [undefined, { module: "commonjs", resolveJsonModule: true }, "commonjs", false],
    [undefined, { module: "node16" }, "commonjs", false],
    [undefined, { module: "preserve" }, "esm", true],
  ])("reads type %s with %j", (type, compilerOptions, moduleSystem, importsJson) => {
    const { layout } = read("{}", {
      "package.json": JSON.stringify({ type }),
      "tsconfig.json":
        '{ /* "x": 1 */ "extends": "./config/base", // note\n "include": ["src/**/*",], }',
      "config/base.json": JSON.stringify({ extends: "../tsconfig.json", compilerOptions }),
    });
    expect(layout).toMatchObject({ moduleSystem, importsJson });
  });

  test.each([
    [{ target: "ES2016" }, true],
    [{ target: "es2016", lib: ["dom", "ES2023"] }, false],
    [{ target: "esnext", lib: ["es2022"] }, true],
    [{ target: "esnext" }, false],
  ])("knows whether %j lacks ES2023", (compilerOptions, hasOldLib) => {
    const { layout } = read("{}", { "tsconfig.json": JSON.stringify({ compilerOptions }) });
    expect(layout.hasOldLib).toBe(hasOldLib);
  });

  test.each([
    [{ compilerOptions: { rootDir: "./server" } }, "server"],
    [{ compilerOptions: { rootDir: "." } }, "src"],
    [{ include: ["test", "app/**/*.ts"] }, "app"],
    [{ include: ["lib", "src"] }, "src"],
  ])("keeps to the source folder of %j", (tsconfig, folder) => {
    const { layout } = read("{}", { "tsconfig.json": JSON.stringify(tsconfig) });
    expect(layout).toMatchObject({
      output: `/app/${folder}/generated`,
      modules: `/app/${folder}/modules`,
    });
  });
});

describe("interceptors", () => {
  const stub = "src/modules/blog-post/blog-post.interceptors.ts";

  test.each([
    ["export const beforeCreateOen = [];", "beforeCreateOen", "beforeCreateOne"],
    ["export async function aftreFindMany() {}", "aftreFindMany", "afterFindMany"],
    ["export const onDeleteOneErr: X = [];", "onDeleteOneErr", "onDeleteOneError"],
    ["export { log as BeforeFindOne, type T };", "BeforeFindOne", "beforeFindOne"],
    ["export { beforeFindOen };", "beforeFindOen", "beforeFindOen as beforeFindOne"],
    ["export const beforeEverythingElse = [];", "beforeEverythingElse", undefined],
  ])("warns of %s", (code, text, fix) => {
    expect(read("{}", { [stub]: code }).problems).toEqual([
      { code: "unknown-interceptor", severity: "warning", text, fix },
    ]);
  });

  test.each([
    "{}",
    "{ models: { BlogPost: { deleteMany: { disabled: true } } } }",
    "{ models: { BlogPost: { disabled: true } } }",
  ])("accepts right names, comments and other exports with %s", (config) => {
    const code = `// export const beforeNothing = [];
      export const beforeDeleteMany = [], text = "export const afterAll";
      export function onlyOwners() {}
      export const before = 1;
      export type beforeTypes = 1;`;
    expect(read(config, { [stub]: code }).problems).toEqual([]);
  });

  describe("of models whose names give one folder", () => {
    const second = "src/modules/blog-post-2/blog-post-2.interceptors.ts";
    const template = new URL("../../../templates/module/interceptors.hbs", import.meta.url);
    const of = (model: string) => readFileSync(template, "utf8").replace("{{model}}", model);

    function folders(models: string[], files: Record<string, string>) {
      const blocks = models.map((name) => `model ${name} {\n id Int @id\n}\n`);
      const paths = models.map((name, index) => `${name}: { path: "p${index}" }`);
      const { table, problems } = read(`{ models: { ${paths.join()} } }`, {
        "prisma/schema.prisma": schema.replace(/model.*/s, blocks.join("")),
        ...files,
      });
      return [...table!.models.map(({ name }) => name), ...problems.map((it) => it.severity)];
    }

    test("stay with their model when a namesake comes or goes", () => {
      const both = ["BlogPost", "blog_post"];
      expect(folders(both, {})).toEqual(["blog-post", "blog-post-2"]);
      expect(folders(both, { [stub]: of("blog_post") })).toEqual(["blog-post-2", "blog-post"]);
      const files = { [stub]: of("BlogPost"), [second]: of("blog_post") };
      expect(folders(both, files)).toEqual(["blog-post", "blog-post-2"]);
      expect(folders(["blog_post"], files)).toEqual(["blog-post-2", "warning"]);
      expect(folders(["blog_post", "blog_post_2"], { [second]: of("blog_post") })).toEqual([
        "blog-post-2",
        "blog-post-2-2",
      ]);
    });

    test("follow a model that is only spelt anew", () => {
      expect(folders(["BlogPost"], { [stub]: of("blog_post") })).toEqual(["blog-post"]);
    });

    test("are an error when they do not say whose they are", () => {
      expect(folders(["BlogPost", "blog_post"], { [stub]: "export {};" })).toContain("error");
    });
  });

  test("warns of a stub whose model is gone, but not of other modules", () => {
    const files = { "src/modules/tag/tag.interceptors.ts": "", "src/modules/mail/mail.ts": "" };
    expect(read("{}", files).problems).toMatchObject([
      { code: "unknown-interceptor", severity: "warning" },
    ]);
  });
});

test.each([
  ["sqlite", "BigInt @id @default(autoincrement())", "{}", ["id"]],
  ["sqlite", "BigInt @id @default(autoincrement())", "{ createOne: { disabled: true } }", []],
  ["postgresql", "BigInt @id @default(autoincrement())", "{}", []],
  ["postgresql", 'DateTime @id @default(dbgenerated("now()")) @db.Timestamptz', "{}", ["id"]],
  ["postgresql", 'DateTime @id @default(dbgenerated("now()")) @db.Timestamptz(3)', "{}", []],
  ["postgresql", "DateTime @id @default(now()) @db.Timestamptz(6)", "{}", []],
])("on %s, the key %s with %s warns of %j", (provider, key, options, marked) => {
  const { problems } = read(`{ models: { BlogPost: ${options} } }`, {
    "prisma/schema.prisma": schema.replace("sqlite", provider).replace("Int @id", key),
  });
  expect(problems).toEqual(marked.map((text) => ({ code: "schema", severity: "warning", text })));
});
