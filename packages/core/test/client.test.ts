import { describe, expect, test } from "vitest";
import { analyse, memoryHost, SchemaCache } from "../src/index.js";

const schema = `
datasource db {
  provider = "sqlite"
}
model DataSet {
  id     Int    @id
  name   String @unique
  secret String
  files  File[] @ignore
}
model File {
  id    Int     @id
  setId Int
  set   DataSet @relation(fields: [setId], references: [id])
}`;
const caches = { schema: new SchemaCache() };

function read(db: string | undefined, more: Record<string, string> = {}) {
  const given = {
    "package.json": "{}",
    "prisma/schema.prisma": schema,
    ...more,
    ...(db && { "src/db.ts": db }),
  };
  const files = Object.fromEntries(
    Object.entries(given).map(([path, text]) => [`/app/${path}`, text]),
  );
  const { table, findings } = analyse("/app", memoryHost(files), caches);
  const problems = findings.diagnostics.map(({ severity, code, span }) =>
    `${severity} ${code} ${files[span.file]!.slice(span.start, span.end)}`.trim(),
  );
  return { hidden: [...table!.models[0]!.hidden], problems };
}

const OMIT = "{ dataSet: { secret: true, name: false } }";
const NEW = `new PrismaClient({ adapter: connect(process.env), omit: ${OMIT} })`;
const PLAIN = "export const prisma = new PrismaClient();";
const withOptions = (options: string) => `export const prisma = new PrismaClient(${options});`;

describe("the omit of the Prisma client", () => {
  const others = {
    "src/lib/client.ts": `export const prisma = ${NEW}; export default prisma; export const omit = ${OMIT};`,
    "tsconfig.json": `{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }`,
  };

  test.each([
    `export const prisma = ${NEW};`,
    `const omit = ${OMIT} as const; ${withOptions("{ omit }")}`,
    `const options = { omit: ${OMIT} } satisfies Options; options.log = []; ${withOptions("options")}`,
    `const base = { omit: ${OMIT} }; ${withOptions("{ ...base, ...(process.env.CI && { log: [] }) }")}`,
    `const all = { secret: true }; ${withOptions(`{ omit: process.env.CI ? undefined : { ["dataSet"]: all } }`)}`,
    withOptions("{ omit: { dataSet: { secret: !process.env.CI } } }"),
    `const kept = globalThis as { prisma?: Client }; export const prisma = kept.prisma ?? ${NEW}; kept.prisma = prisma;`,
    `if (!global.db) global.db = ${NEW}; export const prisma = global.db;`,
    `let prisma: Client; if (process.env.CI) prisma = new PrismaClient(); else prisma = ${NEW}; export { prisma };`,
    `const make = () => { return ${NEW}; }; export const prisma = (globalThis.prisma ??= make());`,
    `function make(more = {}) { return new PrismaClient({ log: [], ...more }); } export const prisma = make({ omit: ${OMIT} });`,
    `function make({ omit }) { return new PrismaClient({ omit }); } export const prisma = make({ omit: ${OMIT} });`,
    `function options() { return { omit: ${OMIT} }; } ${withOptions("options()")}`,
    `const audit = new PrismaClient({ omit: { dataSet: { name: true } } }); export const prisma = ${NEW}.$extends(logTo(audit));`,
    `import { remember } from "cache"; export const prisma = remember("prisma", () => ${NEW});`,
    `class Db extends PrismaClient { constructor() { super({ omit: ${OMIT} }); } } export const prisma = new Db();`,
    `class Db extends PrismaClient {} export const prisma = new Db({ omit: ${OMIT} });`,
    `import { PrismaClient as Client } from "@prisma/client"; export const prisma = new Client({ omit: ${OMIT} });`,
    `const prisma = ${NEW}; module.exports = { prisma };`,
    `export { default as prisma } from "./lib/client.js";`,
    `export * from "@/lib/client";`,
    `import * as lib from "./lib/client.js"; ${withOptions("{ omit: lib.omit }")}`,
  ])("hides its fields in %s", (db) => {
    expect(read(db, others)).toEqual({ hidden: ["secret"], problems: [] });
  });

  test.each([
    PLAIN,
    `import { adapter } from "some-adapter"; ${withOptions("{ adapter, log: levels() }")}`,
    `export const other = ${NEW}; ${PLAIN}`,
    `const a = b; const b = { ...a }; ${withOptions("a")}`,
    `// routes-ignore not-static\nexport { prisma } from "@repo/database";`,
  ])("is absent from %s", (db) => {
    expect(read(db)).toEqual({ hidden: [], problems: [] });
  });

  test.each([
    [withOptions("{ omit: JSON.parse(text) }"), "JSON.parse(text)"],
    [withOptions("{ omit: { dataSet: { [field]: true } } }"), "[field]"],
    [`import { shared } from "@repo/database"; ${withOptions("{ ...shared }")}`, "shared"],
    [
      `const options = {}; options.omit = secrets(); ${withOptions("options")}`,
      "options.omit = secrets()",
    ],
    [
      `const omit = {}; for (const m of all) omit[m] = {}; ${withOptions("{ omit }")}`,
      "omit[m] = {}",
    ],
    [
      `const omit = {}; Object.assign(omit, more); ${withOptions("{ omit }")}`,
      "Object.assign(omit, more)",
    ],
    [`export { prisma } from "@repo/database";`, '"@repo/database"'],
  ])("gets a warning where it cannot be read: %s", (db, place) => {
    expect(read(db).problems).toEqual([`warning not-static ${place}`]);
  });

  test("only warns of a key, and of a field in a URL", () => {
    const config = `export default { resources: { "/sets(DataSet)": { where: "name", r: true } } }`;
    const db = withOptions("{ omit: { dataSet: { id: true, name: true } } }");
    expect(read(db, { "routes.config.ts": config })).toEqual({
      hidden: ["name"],
      problems: ["warning bad-value id", "warning bad-value name"],
    });
  });
});

test("a db module that is missing, or has no prisma, gets a warning", () => {
  expect(read(undefined).problems).toEqual(["warning bad-import"]);
  expect(read("export const db = new PrismaClient();").problems).toEqual(["warning bad-import"]);
});

test.each([
  [`models: { File: { hidden: ["set"], findOne: { allow: "@file.set.id=1" } } }`, []],
  [
    `models: { File: { findOne: { allow: "@file.set.name=a" } } }`,
    ["error policy-unknown-field set"],
  ],
  [`resources: { "/sets(DataSet)": {}, "/sets/files(File)": { r: true } }`, []],
  [
    `resources: { "/sets(DataSet)": { where: "name" }, "/sets/files(File)": { r: true } }`,
    ["error bad-value files"],
  ],
])("a relation with @ignore on its other end serves only by its key: %s", (config, problems) => {
  expect(read(PLAIN, { "routes.config.ts": `export default { ${config} }` }).problems).toEqual(
    problems,
  );
});
