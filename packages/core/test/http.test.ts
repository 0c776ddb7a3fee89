import { Router } from "express";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseRoutePath } from "../src/lower/custom/route-path.js";
import { allRoutes, analyse, expressPath, memoryHost, type Span } from "../src/index.js";

const schema = `
datasource db {
  provider = "sqlite"
}
model Post {
  id Int @id
  photo String?
}`;
const caches = {};

function read(config: string) {
  const text = `import { RouteDB } from "create-routes/config";\nimport { z } from "zod";\nconst schema = z.object({});\nexport default { ${config} };`;
  const files = { "/app/routes.config.ts": text, "/app/prisma/schema.prisma": schema };
  const { findings, table } = analyse("/app", memoryHost(files), caches);
  const textOf = ({ start, end }: Span) => text.slice(start, end);
  const problems = findings.diagnostics.map(({ code, span }) => `${code} ${textOf(span)}`);
  return { findings, problems, textOf, routes: allRoutes(table!) };
}

const route = (options: string) => `routes: { "POST /a": { ${options} } }`;
const path = (key: string) => `routes: { ${JSON.stringify(key)}: {} }`;
const post = (options: string) => `models: { Post: { ${options} } }`;
const resource = (options: string) => `resources: { "/posts(Post)": { ${options} } }`;
const endpoint = (method: string, options: string) =>
  `endpoints: { A: { Actions: { b: new RouteDB({ ${method}: () => ({ ${options}, Query: () => 1 }) }) } } }`;
const LIMIT = "{ windowMs: 1000, max: 1 }";

test.each([
  [path("GET /a/:id(\\d+)"), "bad-value (\\\\d+)"],
  [path("GET /a/:id?"), "bad-value ?"],
  [path("GET /a/*"), "bad-value *"],
  [path("GET /a{/:b"), "bad-value {"],
  [path("GET /:a:b"), "bad-value :b"],
  [path("GET /:id/b/:id"), "duplicate-path-param :id"],
  [path("GOT /a"), "bad-value GOT"],
  [path("/a"), "bad-value /a"],
  [path("GET /api/a"), "bad-value /api"],
  ['routes: { "GET /a/:id": {}, "GET /a/:key": {} }', "duplicate-route GET /a/:key"],
  ['routes: { "GET /a/b-c": {}, "GET /a/b/c": {} }', "bad-value GET /a/b/c"],
  ["docs: { authentication: true }", "needs-auth true"],
  ['docs: { filter: "@post.id=1" }', "unknown-option filter"],
  ["embedded: 1", "bad-value 1"],
  [route("handler: missing"), "not-static missing"],
  [route("middleware: [1]"), "bad-value 1"],
  [route("rateLimit: { max: 1 }"), "bad-value { max: 1 }"],
  [route("rateLimit: { windowMs: 1, maxx: 1 }"), "unknown-option maxx"],
  [route("rateLimit: true"), "bad-value true"],
  [`limits: { exports: ${LIMIT} }, ${route('limits: ["export"]')}`, "unknown-limit export"],
  [`limits: 1, ${route('limits: ["a"]')}`, "bad-value 1"],
  [route("validation: { body: { a: 1 } }"), "bad-value { a: 1 }"],
  [route("validation: schema"), "not-static z.object({})"],
  ["models: { Post: { findMany: { validation: { body: schema } } } }", "bad-value schema"],
  [route('bodyParser: [{ parser: "xml" }]'), "bad-value xml"],
  [route('bodyParser: [{ parser: "raw", options: { strict: true } }]'), "unknown-option strict"],
  [route('bodyParser: [{ parser: "raw", options: { limit: "big" } }]'), 'bad-value "big"'],
  [route("compression: { level: 10 }"), "bad-value 10"],
  [route("queryParser: { parseNumbers: false }"), "unknown-option parseNumbers"],
  [route('uploads: { type: "single" }'), 'bad-value { type: "single" }'],
  [route('uploads: { type: "single", field: "a", maxCount: 2 }'), "bad-value maxCount"],
  [route('uploads: { type: "single", field: "a", uploadDir: "../x" }'), 'bad-value "../x"'],
  [route("openapi: { responses: { ok: schema } }"), "bad-value ok"],
  [route("openapi: false, experimental: { openapi: false }"), "bad-value experimental"],
  ["defaults: { compression: 1 }, models: { Post: { compression: false } }", "bad-value 1"],
  ["uploads: { bodyParser: false }", "bad-value bodyParser"],
  ['models: { Post: { uploads: { type: "single", field: "cover[a]" } } }', "unknown-field cover"],
  [post('uploads: { type: "fields", fields: [{ name: "photo" }] }'), "bad-value photo"],
  [post('uploads: { type: "single", field: "photo", attachToBody: "file" }'), "bad-value photo"],
  [post('uploads: { type: "single", field: "id" }'), "bad-value id"],
  [post('createMany: { uploads: { type: "single", field: "photo" } }'), "bad-value uploads"],
  [post('createOne: { experimental: { uploads: { type: "one" } } }'), "bad-value one"],
  [endpoint("GET", "validation: { body: schema }"), "bad-value schema"],
  [endpoint("GET", 'uploads: { type: "single", field: "a" }'), "bad-value uploads"],
  [post('findOne: { allowAfter: "@post.id=1" }'), "bad-value allowAfter"],
  [post('deleteOne: { allowAfter: "@post.id=1" }'), "bad-value allowAfter"],
  [resource('allowAfter: "@post.id=1", r: true, d: true'), "bad-value allowAfter"],
  [resource('uploads: { type: "single", field: "photo" }, r: true'), "bad-value uploads"],
  [resource("validation: { body: schema }, d: true"), "bad-value schema"],
  [`${resource("r: true")}, ${post('path: "entries"')}`, "bad-value path"],
  [resource("middleware: [() => 1]"), "bad-value middleware"],
  [post("findMany: { validation: { params: schema } }"), "bad-value schema"],
  [post("createOne: { bodyParser: false }"), "bad-value false"],
  ["defaults: { bodyParser: false }", "bad-value false"],
  [post('updateOne: { bodyParser: [{ parser: "raw" }] }'), 'bad-value [{ parser: "raw" }]'],
  [route("bodyParser: false, validation: { body: schema }"), "bad-value false"],
  [path("GET /docs"), "duplicate-route GET /docs"],
  [`docs: { path: "/help" }, ${path("POST /Help")}`, "duplicate-route POST /Help"],
  ['models: { Post: { path: "docs" } }', 'duplicate-route "docs"'],
  ['docs: { titel: "a" }', "unknown-option titel"],
  ["uploads: { images: { maxSize: 0 } }", "bad-value 0"],
])("%s", (config, problem) => {
  expect(read(config).problems).toEqual([problem]);
});

test.each([
  `docs: false, ${path("GET /docs")}`,
  `docs: { path: "/reference" }, ${path("GET /docs")}`,
  path("GET /docs/:page"),
  post('uploads: { type: "fields", fields: [{ name: "photo", maxCount: 1 }] }'),
  endpoint("DELETE", "validation: { body: schema }"),
  post('allowAfter: "@post.id=1", validation: { params: schema, body: schema }'),
  post('bodyParser: false, uploads: { type: "single", field: "photo" }'),
  post('createOne: { bodyParser: [{ parser: "text" }], validation: { body: schema } }'),
  `defaults: { bodyParser: false }, ${post("disabled: true")}, ${route("")}`,
  'routes: { "GET /a{/:b}": { validation: { params: schema } } }',
])("%s is fine", (config) => {
  expect(read(config).problems).toEqual([]);
});

test("a limit that eight routes share is declared and referred to once", () => {
  const { findings, textOf } = read(
    `limits: { slow: ${LIMIT} }, models: { Post: { limits: ["slow"] } }`,
  );
  const references = findings.references.filter(({ target }) => target.kind === "limit");
  expect(references.map(({ span }) => textOf(span))).toEqual(["slow"]);
  expect(findings.declarations.filter(({ kind }) => kind === "limit")).toMatchObject([
    { span: references[0]!.target.span },
  ]);
});

test("levels merge by part, and what is about a body reaches only the routes that have one", () => {
  const { routes } = read(`
    defaults: { openapi: { tags: ["A"] }, validation: { query: schema, body: schema } },
    models: { Post: { updateOne: { openapi: { summary: "B" }, validation: { query: false } } } }`);
  const optionsOf = (operation: string) =>
    routes.find(({ target }) => "operation" in target && target.operation === operation)!.http;
  expect(optionsOf("updateOne").openapi).toEqual({ tags: ["A"], summary: "B" });
  expect(optionsOf("updateOne").validation).toEqual({ body: expect.anything() });
  expect(optionsOf("deleteOne").validation).toEqual({ query: expect.anything() });
});

test("Express takes every path that we take, as written and as we write it", () => {
  const piece = fc.constantFrom(..."/ / / a b . - :x :y *z { } : * ( ) ? \\ é [".split(" "));
  let taken = 0;
  const property = fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
    const written = `/${pieces.join("")}`;
    const paths = parseRoutePath(written);
    if (!Array.isArray(paths)) return void expect(paths.end).toBeLessThanOrEqual(written.length);
    taken++;
    for (const text of [written, ...paths.map(expressPath)]) Router().get(text, () => {});
  });
  fc.assert(property, { seed: 5, numRuns: 3000 });
  expect(taken).toBeGreaterThan(300);
});
