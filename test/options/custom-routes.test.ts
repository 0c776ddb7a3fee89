import { createHmac } from "node:crypto";
import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, type Server, succeeded } from "../harness/index.js";
import { form, png } from "./forms.js";

const schema = `
model User {
  id   Int    @id
  role String
}
model Post {
  id    Int    @id @default(autoincrement())
  title String
}
${Array.from({ length: 16 }, (_, n) => `model Filler${n} {\n  id Int @id\n}`).join("\n")}`;

const dtos = `
import "reflect-metadata";
import { Type } from "class-transformer";
import { IsBoolean, IsEmail, IsInt, IsOptional, IsString, Min, ValidateNested } from "class-validator";

export class Address {
  @IsString() city!: string;
  @IsOptional() @IsInt() floor?: number;
}
export class Signup {
  @IsEmail() email!: string;
  @ValidateNested() @Type(() => Address) address!: Address;
}
export class Paging {
  @IsInt() @Min(1) page = 1;
  @IsOptional() @IsBoolean() draft?: boolean;
  @IsOptional() @IsString() q?: string;
  @IsOptional() @IsInt({ each: true }) ids?: number[];
}
export class ById {
  @IsInt() id!: number;
}`;

const handlers = `
import type { RequestHandler } from "express";

export const echo: RequestHandler = (req, res) => {
  res.json({ params: req.params, query: req.query, body: req.body, trail: res.locals.trail });
};
export const mark = (name: string): RequestHandler => (_req, res, next) => {
  (res.locals.trail ??= []).push(name);
  next();
};`;

const config = `
import { createHmac } from "node:crypto";
import { constants } from "node:zlib";
import compression from "compression";
import { defineRoutes } from "create-routes/config";
import { z } from "zod";
import { ById, Paging, Signup } from "./src/dtos.js";
import { echo, mark } from "./src/handlers.js";

const newUser = z.object({ name: z.string().min(2), email: z.email(), age: z.number().min(18).optional() });
const search = z.object({
  q: z.string(),
  limit: z.number().int().min(1).max(100).default(10),
  tags: z.array(z.string()).optional(),
  price: z.object({ gte: z.number() }).optional(),
});
const freeName = z.object({ name: z.string().refine(async (name) => name !== "taken", "Taken.") });
const large = { text: "compressible ".repeat(400) };

export default defineRoutes({
  auth: { resolve: (req) => Number(req.get("x-user")) || undefined },
  defaults: { authentication: false },
  routes: {
    "GET /posts": { handler: (_req, res) => res.json({ mine: true }) },
    "DELETE /posts/:id": { disabled: true, handler: echo },
    "POST /danger": { disabled: true },
    "GET /posts/:postId/comments/:commentId": { handler: echo },
    "GET /files/*path": { handler: (req, res) => res.json({ last: req.params.path.at(-1) }) },
    "GET /files/readme": { handler: (_req, res) => res.json({ fixed: true }) },
    "GET /archive{/:year{/:month}}": { handler: echo },
    "GET /export/:name{.:format}": { handler: echo },
    "GET /a/:x/c": { handler: echo },
    "GET /posts/latest": { handler: (_req, res) => res.json({ latest: true }) },
    "GET /posts/*rest": { handler: echo },
    "GET /:y/b/c": { handler: echo },
    "POST /tree": { validation: { body: z.json() }, handler: (_req, res) => res.json({}) },
    "GET /Café/menu": { handler: echo },
    "GET /ping": { handler: echo },
    "HEAD /ping": { handler: (_req, res) => res.set("x-head", "own").end() },
    "OPTIONS /ping": { handler: (_req, res) => res.json({ options: true }) },
    "PUT /trail": {
      middleware: [mark("a"), (req, res, next) => mark(req.method)(req, res, next)],
      handler: echo,
    },
    "GET /profile": { authentication: true, handler: (req, res) => res.json({ id: req.user.id }) },
    "POST /posts/:id/publish": {
      authentication: { resource: "post", action: "Publish", rule: { roles: ["editor"] } },
      handler: echo,
    },
    "POST /reports/:id/generate": { authentication: true, validation: { body: newUser, params: ById } },

    "POST /people": {
      validation: { body: newUser },
      handler: (req, res) => res.status(201).json({ name: req.body.name.toUpperCase() }),
      openapi: {
        summary: "Create a person",
        tags: ["People"],
        responses: {
          201: { content: z.object({ name: z.string() }), description: "Made." },
          400: z.object({ reason: z.string() }),
          409: { type: "object", properties: { taken: { type: "boolean" } } },
        },
        parameters: [{ name: "X-Trace", in: "header" }],
      },
    },
    "GET /search": { validation: { query: search }, handler: echo },
    "PATCH /drafts/:id": {
      validation: { params: z.object({ id: z.uuid() }), body: freeName, query: z.object({ publish: z.boolean().optional() }) },
      handler: echo,
    },
    "POST /members/:id": { validation: { body: Signup, query: Paging, params: ById }, bodyParser: [{ parser: "json" }, { parser: "multipart" }], handler: echo },
    "GET /internal": { experimental: { openapi: false }, handler: echo },

    "GET /loose": { handler: echo },
    "GET /text-only": { queryParser: { parseNumber: false, parseBoolean: false, parseNull: false, parseArray: false, parseDoubleUnderscore: false }, handler: echo },

    "POST /webhook": {
      bodyParser: [{ parser: "raw", options: { type: "application/json" } }],
      handler: (req, res) => {
        const isSigned = createHmac("sha256", "key").update(req.body).digest("hex") === req.get("x-signature");
        res.json({ isSigned });
      },
    },
    "POST /bytes": { bodyParser: [{ parser: "raw" }], handler: (req, res) => res.json({ size: req.body.length }) },
    "POST /text": { bodyParser: [{ parser: "text", options: { type: "text/plain", limit: "2mb" } }], handler: (req, res) => res.json({ size: req.body.length }) },
    "POST /fields": { bodyParser: [{ parser: "multipart" }], handler: echo },
    "POST /form": { bodyParser: [{ parser: "urlencoded", options: { extended: true, parameterLimit: 3 } }], handler: echo },
    "POST /lenient": { bodyParser: [{ parser: "json", options: { strict: false, limit: 10, reviver: (_key, value) => [value] } }], handler: echo },
    "POST /stream": {
      bodyParser: false,
      handler: async (req, res) => res.json({ text: Buffer.concat(await req.toArray()).toString() }),
    },

    "GET /large": { handler: (_req, res) => res.json(large) },
    "GET /large/off": { compression: false, handler: (_req, res) => res.json(large) },
    "GET /large/on": { compression: true, handler: (_req, res) => res.json(large) },
    "GET /large/above": { compression: { level: 9, threshold: "10kb" }, handler: (_req, res) => res.json(large) },
    "GET /large/filtered": {
      compression: {
        memLevel: 9, chunkSize: 1024, strategy: constants.Z_RLE,
        filter: (req, res) => !req.headers["x-no-compression"] && compression.filter(req, res),
      },
      handler: (_req, res) => res.json(large),
    },
  },
});`;

const STUB = "src/modules/reports/post-reports-by-id-generate.handler.ts";
const as = (id: number) => ({ headers: { "x-user": String(id) } });
const paths = (reply: { body: any }) => reply.body.issues.map((issue: any) => issue.path);

let app: App;
let api: Server;

beforeAll(async () => {
  const files = { "src/dtos.ts": dtos, "src/handlers.ts": handlers };
  app = await createApp({ schema, config, files });
  const data = [
    { id: 1, role: "user" },
    { id: 2, role: "editor" },
  ];
  await (await app.prisma()).user.createMany({ data });
  api = await app.start();
});

describe("paths and handlers", () => {
  test.each([
    ["/posts", { mine: true }],
    ["/posts/1/comments/2", { params: { postId: "1", commentId: "2" } }],
    ["/files/a/b.txt", { last: "b.txt" }],
    ["/files/readme", { fixed: true }],
    ["/a/b/c", { params: { x: "b" } }],
    ["/z/b/c", { params: { y: "z" } }],
    ["/archive", { params: {} }],
    ["/archive/2024/05", { params: { year: "2024", month: "05" } }],
    ["/export/sales.csv", { params: { name: "sales", format: "csv" } }],
    ["/export/sales", { params: { name: "sales" } }],
  ])("GET %s", async (path, expected) => {
    expect((await api.get(`/api${path}`, { contract: false })).body).toMatchObject(expected);
  });

  test("two routers that each need to be ahead of the other both get their URLs", async () => {
    expect((await api.get("/api/posts/latest")).body).toEqual({ latest: true });
    expect((await api.get("/api/posts/9")).body.code).toBe("PostNotFound");
    const { body } = await api.get("/api/posts/9/x", { contract: false });
    expect(body.params).toEqual({ rest: ["9", "x"] });
  });

  test("HEAD and OPTIONS reach their own handlers", async () => {
    expect((await api.request("HEAD", "/api/ping")).headers.get("x-head")).toBe("own");
    expect((await api.request("OPTIONS", "/api/ping")).body).toEqual({ options: true });
    expect((await api.post("/api/ping")).status).toBe(405);
  });

  test("a disabled route is not there, has no stub, and replaces nothing", async () => {
    expect((await api.post("/api/danger")).status).toBe(404);
    expect(app.exists("src/modules/danger")).toBe(false);
    expect((await api.delete("/api/posts/9")).body.code).toBe("PostNotFound");
  });

  test("middleware runs in order, and JSON is parsed by default", async () => {
    const { body } = await api.put("/api/trail", { body: { a: 1 } });
    expect(body).toMatchObject({ trail: ["a", "PUT"], body: { a: 1 } });
    expect((await api.put("/api/trail", { body: "{" })).status).toBe(400);
    expect((await api.put("/api/trail", { body: new URLSearchParams("a=1") })).status).toBe(415);
  });

  test("authentication comes before the body is read", async () => {
    expect((await api.get("/api/profile")).status).toBe(401);
    expect((await api.get("/api/profile", as(1))).body).toEqual({ id: 1 });
    expect((await api.post("/api/posts/1/publish", { ...as(1), body: "{" })).status).toBe(403);
    expect((await api.post("/api/posts/1/publish", as(2))).status).toBe(200);
  });

  test("a stub answers 501", async () => {
    const body = { name: "Owner", email: "owner@example.com" };
    const reply = await api.post("/api/reports/1/generate", { ...as(1), body });
    expect([reply.status, reply.body.code]).toEqual([501, "NotImplemented"]);
  });
});

describe("validation", () => {
  test("a zod body", async () => {
    const body = { name: "Owner", email: "owner@example.com" };
    expect((await api.post("/api/people", { body })).body).toEqual({ name: "OWNER" });
    const refused = await api.post("/api/people", { body: { name: "x", email: "no", age: 3 } });
    expect([refused.status, paths(refused)]).toEqual([400, ["name", "email", "age"]]);
    expect((await api.post("/api/people")).status).toBe(400);
  });

  test("a body too deep for a recursive schema is a 400", async () => {
    const body = "[".repeat(50_000) + "]".repeat(50_000);
    expect((await api.post("/api/tree", { body })).status).toBe(400);
  });

  test("the validator says which text of a query is a number or a list", async () => {
    const query = async (text: string) => (await api.get(`/api/search?${text}`)).body.query;
    expect(await query("q=123")).toEqual({ q: "123", limit: 10 });
    expect(await query("q=a,b&limit=5&tags=7&price__gte=2.5&other=1")).toEqual({
      q: "a,b",
      limit: 5,
      tags: ["7"],
      price: { gte: 2.5 },
    });
    expect(paths(await api.get("/api/search?limit=x"))).toEqual(["q", "limit"]);
  });

  test("all three parts, with an async refinement", async () => {
    const path = "/api/drafts/0b7e2f0e-5a52-4c0c-9d0b-1f6f4f3f8a11?publish=true";
    const { body } = await api.patch(path, { body: { name: "free" } });
    expect(body).toMatchObject({ query: { publish: true }, body: { name: "free" } });
    expect((await api.patch(path, { body: { name: "taken" } })).body.message).toBe("name: Taken.");
    expect(paths(await api.patch("/api/drafts/1", { body: { name: "free" } }))).toEqual(["id"]);
  });

  test("class-validator classes", async () => {
    const body = { email: "owner@example.com", address: { city: "Oslo", floor: 2 } };
    expect((await api.post("/api/members/7?draft=true&q=5&ids=1,2&x=1", { body })).body).toEqual({
      params: { id: 7 },
      query: { page: 1, draft: true, q: "5", ids: [1, 2] },
      body,
    });
    const fields = { email: body.email, "address[city]": "Oslo", "address[floor]": "2" };
    expect((await api.post("/api/members/7", { body: form(fields) })).body.body).toEqual(body);
    const wrong = { email: "no", address: { city: 1 }, role: "admin" };
    expect(paths(await api.post("/api/members/7", { body: wrong })).sort()).toEqual([
      "address.city",
      "email",
      "role",
    ]);
    const deep = `{"address":${"[".repeat(20_000)}${"]".repeat(20_000)}}`;
    for (const odd of [[], undefined, deep, { constructor: null, address: { constructor: 1 } }]) {
      expect((await api.post("/api/members/7", { body: odd })).status).toBe(400);
    }
  });
});

describe("queryParser", () => {
  const text = "age__gte=18&name__icontains=jo&on=true&gone=null&ids=1,2&zip=007&a[b][]=x";

  test("all switches are on by default", async () => {
    expect((await api.get(`/api/loose?${text}`)).body.query).toEqual({
      age: { gte: 18 },
      name: { contains: "jo", mode: "insensitive" },
      on: true,
      gone: null,
      ids: [1, 2],
      zip: "007",
      a: { b: ["x"] },
    });
  });

  test("each can be switched off", async () => {
    expect((await api.get(`/api/text-only?${text}`)).body.query).toEqual({
      age__gte: "18",
      name__icontains: "jo",
      on: "true",
      gone: "null",
      ids: "1,2",
      zip: "007",
      a: { b: ["x"] },
    });
  });

  test.each(["__proto__[x]=1", "a=1&a[b]=2", "a[b]=2&a=1", `a${"[b]".repeat(20)}=1`])(
    "%s is a 400",
    async (odd) => {
      expect((await api.get(`/api/loose?${odd}`)).status).toBe(400);
    },
  );
});

describe("bodyParser", () => {
  const typed = (type: string, body: string) => ({ body, headers: { "content-type": type } });

  test("a webhook can verify a signature over the exact bytes", async () => {
    const body = '{ "amount":1.50,\r\n "note":"\\u00e9 é" }  ';
    const headers = { "x-signature": createHmac("sha256", "key").update(body).digest("hex") };
    expect((await api.post("/api/webhook", { body, headers })).body).toEqual({ isSigned: true });
    expect((await api.post("/api/bytes", typed("image/png", "abc"))).body).toEqual({ size: 3 });
  });

  test("text, with a limit of its own", async () => {
    const send = (size: number) => api.post("/api/text", typed("text/plain", "x".repeat(size)));
    expect((await send(1_500_000)).body).toEqual({ size: 1_500_000 });
    expect((await send(2_500_000)).status).toBe(413);
    expect((await api.post("/api/text", { body: {} })).body.message).toContain("text/plain");
  });

  test("multipart takes fields and no files", async () => {
    const { body } = await api.post("/api/fields", { body: form({ "a[b]": "1" }) });
    expect(body.body).toEqual({ a: { b: "1" } });
    expect((await api.post("/api/fields", { body: form({ a: png() }) })).status).toBe(400);
    expect((await api.post("/api/fields", { body: form({ "a[99999999]": "1" }) })).status).toBe(
      400,
    );
  });

  test("urlencoded, json options and no parser at all", async () => {
    const post = (text: string) => api.post("/api/form", { body: new URLSearchParams(text) });
    expect((await post("a[b]=1")).body.body).toEqual({ a: { b: "1" } });
    expect((await post("a=1&b=2&c=3&d=4")).status).toBe(413);
    expect((await api.post("/api/lenient", { body: "5" })).body.body).toEqual([5]);
    expect((await api.post("/api/lenient", { body: "12345678901" })).status).toBe(413);
    expect((await api.post("/api/stream", { body: "{ broken" })).body).toEqual({
      text: "{ broken",
    });
  });
});

test.each([
  ["/large", {}, "gzip"],
  ["/large/off", {}, null],
  ["/large/on", {}, "gzip"],
  ["/large/above", {}, null],
  ["/large/filtered", {}, "gzip"],
  ["/large/filtered", { "x-no-compression": "1" }, null],
])("compression of %s with %o is %s", async (path, extra, encoding) => {
  const reply = await api.get(`/api${path}`, { headers: { "accept-encoding": "gzip", ...extra } });
  expect([reply.headers.get("content-encoding"), reply.body.text.length]).toEqual([encoding, 5200]);
});

test("the document tells of validators, parsers and the openapi option", () => {
  const { paths, components } = app.openapi;
  const json = (part: any) => part.content["application/json"].schema;
  const people = paths["/api/people"].post;
  expect(people).toMatchObject({ summary: "Create a person", tags: ["People"] });
  expect(people.parameters).toMatchObject([{ name: "X-Trace", in: "header" }]);
  expect(json(people.requestBody).required).toEqual(["name", "email"]);
  expect(people.responses[201].description).toBe("Made.");
  expect(json(people.responses[400]).anyOf).toHaveLength(2);
  expect(json(people.responses[409]).properties).toEqual({ taken: { type: "boolean" } });
  expect(paths["/api/search"].get.parameters.slice(0, 2)).toMatchObject([
    { name: "q", required: true },
    { name: "limit", required: false, schema: { type: "integer", default: 10 } },
  ]);
  const members = paths["/api/members/{id}"].post;
  expect(json(members.requestBody).properties.address.$ref).toBe("#/components/schemas/Address");
  expect(components.schemas.Address.required).toEqual(["city"]);
  expect(Object.keys(paths["/api/text"].post.requestBody.content)).toEqual(["text/plain"]);
  expect(paths["/api/internal"]).toBeUndefined();
});

test("a stub is typed by its route, is never rewritten, and the output passes tsc", async () => {
  const body = `(req, res) => {
    const checked: [number, string, string] = [req.params.id, req.body.email, req.user.role];
    // @ts-expect-error The validator has no such field.
    res.json([checked, req.body.other]);`;
  const edited = app.read(STUB).replace(/\(\s*_req,\s*_res,?\s*\) => \{/, body);
  expect(edited).toContain("checked");
  app.write(STUB, edited);
  app.write("routes.config.ts", config.replace("routes: {", '$& "GET /reports/latest": {},'));
  succeeded(await app.routes("gen"));
  expect(app.read(STUB)).toBe(edited);
  expect(app.exists("src/modules/reports/get-reports-latest.handler.ts")).toBe(true);
  const { compilerOptions } = JSON.parse(app.read("tsconfig.json"));
  const include = ["src", "routes.config.ts"];
  app.write(
    "tsconfig.json",
    JSON.stringify({ compilerOptions: { ...compilerOptions, rootDir: "." }, include }),
  );
  await app.typecheck();
});

test("many routers are found by their first segment, as Express would find them", async () => {
  expect(app.read("src/generated/index.ts")).toMatch(/mountAll\(.*\["\/Caf.*\["\/filler15s"/s);
  const paths = [
    "filler15s",
    "FILLER0S/",
    "filler0s?id=1",
    "café/menu",
    "filler0s/b/c",
    "filler0sx",
    "constructor",
  ];
  const replies = await Promise.all(paths.map((path) => api.get(`/api/${path}`)));
  expect(replies.map(({ status }) => status)).toEqual([200, 200, 200, 200, 200, 404, 404]);
  expect((await api.put("/api/filler0s")).status).toBe(405);
});
