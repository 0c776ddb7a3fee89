import { expect, it } from "vitest";
import { blocks, docText } from "../../../../test/doc-pages.js";
import {
  allRoutes,
  analyse,
  expressPath,
  memoryHost,
  SchemaCache,
  whereBody,
} from "../../src/index.js";
import { CONFIG, dialect, SCHEMA } from "./project.js";

const page = docText("access#rules");
const [models] = blocks("access#an-example", "prisma");
const [config, compiled] = blocks("access#an-example", "ts");
const schema = SCHEMA.slice(0, SCHEMA.indexOf("enum")) + models;
const caches = { schema: new SchemaCache() };

const read = (text: string) =>
  analyse("/app", memoryHost({ "/app/prisma/schema.prisma": schema, [CONFIG]: text }), caches);

it("shows what its config compiles to", () => {
  const { findings, table } = read(config!);
  expect(findings.diagnostics).toEqual([]);
  const { access } = allRoutes(table!).find(
    (it) => it.method === "GET" && expressPath(it.segments) === "/notes",
  )!;
  const model = table!.schema.models.find(({ name }) => name === "Note")!;
  expect(`${whereBody(access.row, model, "optional", dialect).join("\n")}\n`).toBe(compiled);
});

it("lists only rules that check", () => {
  const rules = [...page.matchAll(/^\| `(["{].*?)` \|/gm)].map((it) => it[1]!);
  expect(rules.length).toBeGreaterThan(5);
  for (const rule of rules) {
    const text = config!.replace("findMany:", () => `findOne: { allow: ${rule} }, findMany:`);
    expect(read(text).findings.diagnostics, rule).toEqual([]);
  }
});
