import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, type Server } from "../harness/index.js";
import { form, png, storedFiles } from "./forms.js";

/** Each kind gets one POST route for each of these, at a path made from the key. */
const OPTIONS = {
  disabled: "disabled: true",
  authentication: "authentication: true",
  validation: `validation: {
    body: z.object({ title: z.string().toUpperCase() }),
    query: z.object({ count: z.number() }),
  }`,
  rateLimit: 'rateLimit: { windowMs: 60_000, max: 1, message: "Wait." }',
  limits: 'limits: ["shared"]',
  queryParser:
    "queryParser: { parseNull: false }, validation: { query: z.object({ count: z.string().nullable() }) }",
  bodyParser: 'bodyParser: [{ parser: "urlencoded" }]',
  compression: "compression: { threshold: 0 }",
  middleware: 'middleware: [(_req, res) => res.set("x-own", "1").status(202).end()]',
  uploads: 'uploads: { type: "single", field: "title", uploadDir: "own" }',
  openapi: 'experimental: { openapi: { summary: "Own words" } }',
};
type Option = keyof typeof OPTIONS;

const names = Object.keys(OPTIONS) as Option[];
const each = (write: (name: string, option: string) => string) =>
  names.map((name) => write(name.toLowerCase(), OPTIONS[name])).join("\n");

const schema = `
model User {
  id   Int    @id
  role String
}
model Child {
  id    Int    @id @default(autoincrement())
  title String
}
${each((name) => `model M${name} {\n id Int @id @default(autoincrement())\n title String\n }`)}`;

const config = `
import { defineRoutes, RouteDB } from "create-routes/config";
import { z } from "zod";
import { report } from "./src/report.js";

export default defineRoutes({
  auth: { resolve: (req) => Number(req.get("x-user")) || undefined },
  limits: { shared: { windowMs: 60_000, max: 4 } },
  defaults: { authentication: false, middleware: [report] },
  models: { ${each((name, option) => `M${name}: { path: "model/${name}", createOne: { ${option} }, findMany: { disabled: true } },`)} },
  resources: { ${each((name, option) => `"/resource-${name}(Child)": { c: { ${option} } },`)} },
  endpoints: {
    Endpoint: { Actions: { ${each((name, option) => `${name}: new RouteDB({ POST: () => ({ ${option}, Query: () => "done" }) }),`)} } },
  },
  routes: { ${each((name, option) => `"POST /custom/${name}": { ${option}, handler: (_req, res) => res.json({}) },`)} },
});`;

const report = `
import type { RequestHandler } from "express";

/** Shows what the handler is about to get. */
export const report: RequestHandler = (req, res, next) => {
  res.set("x-input", JSON.stringify({ body: req.body, query: req.query }));
  next();
};`;

const KINDS = ["model/", "resource-", "endpoint/", "custom/"];
const body = { title: "a" };
let app: App;
let api: Server;

beforeAll(async () => {
  app = await createApp({ schema, config, files: { "src/report.ts": report } });
  await (await app.prisma()).user.create({ data: { id: 1, role: "user" } });
  api = await app.start();
});

const input = (reply: { headers: Headers }) => JSON.parse(reply.headers.get("x-input")!);

const CHECKS: Record<Option, (path: string) => Promise<void>> = {
  async disabled(path) {
    expect((await api.post(path, { body })).status).toBe(404);
  },
  async authentication(path) {
    expect((await api.post(path, { body: "{" })).status).toBe(401);
    expect((await api.post(path, { body, headers: { "x-user": "1" } })).status).toBeLessThan(300);
  },
  async validation(path) {
    const reply = await api.post(`${path}?count=2`, { body });
    expect(reply.status).toBeLessThan(300);
    expect(input(reply)).toEqual({ body: { title: "A" }, query: { count: 2 } });
    expect((await api.post(`${path}?count=x`, { body })).body.issues[0].path).toBe("count");
    expect((await api.post(`${path}?count=2`, { body: {} })).body.issues[0].path).toBe("title");
  },
  async rateLimit(path) {
    expect((await api.post(path, { body })).status).toBeLessThan(300);
    const refused = await api.post(path, { body: "{" });
    expect([refused.status, refused.body]).toEqual([
      429,
      { code: "TooManyRequests", message: "Wait." },
    ]);
    expect(Number(refused.headers.get("retry-after"))).toBeGreaterThan(0);
  },
  async limits(path) {
    const left = 3 - KINDS.findIndex((kind) => path.includes(kind));
    expect((await api.post(path, { body })).headers.get("ratelimit-remaining")).toBe(`${left}`);
  },
  async queryParser(path) {
    expect(input(await api.post(`${path}?count=null`, { body })).query).toEqual({ count: "null" });
  },
  async bodyParser(path) {
    expect(input(await api.post(path, { body: new URLSearchParams(body) })).body).toEqual(body);
    expect((await api.post(path, { body })).status).toBe(415);
  },
  async compression(path) {
    const reply = await api.post(path, { body, headers: { "accept-encoding": "gzip" } });
    expect(reply.headers.get("content-encoding")).toBe("gzip");
  },
  async middleware(path) {
    const reply = await api.post(path, { body });
    expect([reply.status, reply.headers.get("x-own"), input(reply)]).toEqual([202, "1", null]);
  },
  async uploads(path) {
    const reply = await api.post(path, { body: form({ title: png() }) });
    expect(reply.status).toBeLessThan(300);
    expect(storedFiles(app)).toContain(input(reply).body.title.slice(1));
    expect(app.openapi.paths[path].post.requestBody.content).toHaveProperty([
      "multipart/form-data",
    ]);
  },
  async openapi(path) {
    expect(app.openapi.paths[path].post.summary).toBe("Own words");
  },
};

describe.each(KINDS)("%s", (kind) => {
  test.each(names)("%s", (name) => CHECKS[name](`/api/${kind}${name.toLowerCase()}`));
});

test("the output passes strict tsc, with nothing unused", () => app.typecheck("--noUnusedLocals"));
