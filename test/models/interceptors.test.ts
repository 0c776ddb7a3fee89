import { beforeAll, expect, test } from "vitest";
import { type App, createApp, type Server, testDatabase } from "../harness/index.js";

const schema = `
model Note {
  id     Int     @id @default(autoincrement())
  title  String  @unique
  slug   String
  views  BigInt  @default(0)
  secret String?
  tags   Tag[]
}

model Tag {
  id     Int     @id @default(autoincrement())
  name   String  @unique
  isOpen Boolean @default(true)
  notes  Note[]
}`;

const config = `{
  models: { Note: { readOnly: ["slug"], hidden: ["secret"] }, Tag: { allow: "@tag.isOpen=true" } },
}`;

const interceptors = `
import type { NextFunction, Request, Response } from "express";
import { HttpError } from "../../generated/index.js";
import type { NoteInterceptors } from "../../generated/note/note.types.js";

export function beforeUpdateOne(req: Request, _res: Response, next: NextFunction) {
  const name = req.get("x-tag");
  if (name) req.body.tags = { ...req.body.tags, connectOrCreate: { where: { name }, create: { name } } };
  next();
}

export const beforeCreateOne: NoteInterceptors["beforeCreateOne"] = [
  beforeUpdateOne as never,
  (req, _res, next) => {
    if (req.body.title === "refused") throw new HttpError(422, "Refused", "Not this title.");
    if (req.body.title === "crash") throw new Error("an internal detail");
    req.body.slug = req.body.title.toLowerCase();
    next();
  },
  async (req, _res, next) => {
    req.body.slug += await Promise.resolve("-2");
    next();
  },
];

export const afterCreateOne: NoteInterceptors["afterCreateOne"] = (_req, res, next) => {
  const views: string = res.locals.data.data.views;
  res.set("X-Seen", \`\${res.locals.status} \${views}\`);
  res.locals.data.data.extra = 5n;
  next();
};

export const onCreateOneError: NoteInterceptors["onCreateOneError"] = (error, _req, res, next) => {
  res.set("X-Failed", "yes");
  next(error);
};

export const beforeFindMany: NoteInterceptors["beforeFindMany"] = (req, res, next) => {
  if (req.get("x-only")) res.locals.query.where.title = req.get("x-only");
  next();
};

export const beforeFindOne: NoteInterceptors["beforeFindOne"] = (req, res, next) => {
  const id: number = req.params.id;
  if (id === 42) res.status(203).json({ cached: id });
  else next();
};

export function afterDeleteOne(_req: Request, res: Response, next: NextFunction) {
  res.locals.status = 202;
  res.locals.data = { gone: res.locals.data.data.title };
  next();
}
`;

let app: App;
let api: Server;

beforeAll(async () => {
  app = await createApp({ schema, config });
  // Written after generation: a new export needs no second run.
  app.write("src/modules/note/note.interceptors.ts", interceptors);
  api = await app.start({ contract: false });
});

if (testDatabase === "sqlite") test("interceptors are typed for the model", () => app.typecheck());

test("before may change the body, and after the envelope", async () => {
  const reply = await api.post("/api/notes", { body: { title: "Hello" } });
  expect([reply.status, reply.headers.get("x-seen")]).toEqual([201, "201 0"]);
  expect(reply.body.data).toMatchObject({ slug: "hello-2", extra: "5" });
  expect(reply.headers.get("x-failed")).toBeNull();
});

test("before may nest a write in a many-to-many field, beside the client's links", async () => {
  const { id } = (await api.post("/api/tags", { body: { name: "sent" } })).body.data;
  const tagged = (name: string, body: object) => ({ headers: { "x-tag": name }, body });
  const names = ({ body }: { body: any }) => body.data.tags.map(({ name }: any) => name);
  const body = { title: "Tagged", tags: { connect: [id] } };
  const created = await api.post("/api/notes?fields=tags", tagged("first", body));
  expect(names(created)).toEqual(["sent", "first"]);
  const path = `${created.headers.get("location")}?fields=tags`;
  expect(names(await api.patch(path, tagged("second", {})))).toEqual(["sent", "first", "second"]);
  expect(names(await api.patch(path, tagged("first", { tags: { set: [] } })))).toEqual(["first"]);
});

test("after may change the status, and sees a deleted row", async () => {
  const created = await api.post("/api/notes", { body: { title: "Short-lived" } });
  const reply = await api.delete(created.headers.get("location")!);
  expect([reply.status, reply.body]).toEqual([202, { gone: "Short-lived" }]);
  expect((await api.delete(created.headers.get("location")!)).body.code).toBe("NoteNotFound");
});

test("before sees converted parameters, and may answer by itself", async () => {
  expect((await api.get("/api/notes/42")).body).toEqual({ cached: 42 });
});

test("a change to the query holds for that request alone", async () => {
  for (const title of ["One", "Two"]) await api.post("/api/notes", { body: { title } });
  expect((await api.get("/api/notes", { headers: { "x-only": "Two" } })).body.total).toBe(1);
  expect((await api.get("/api/notes")).body.total).toBeGreaterThan(1);
});

test("the error interceptor sees failures of validation, interceptors and the database", async () => {
  await api.post("/api/notes", { body: { title: "Taken" } });
  for (const [title, status] of [
    [5, 400],
    ["refused", 422],
    ["Taken", 409],
  ]) {
    const reply = await api.post("/api/notes", { body: { title } });
    expect([reply.status, reply.headers.get("x-failed")]).toEqual([status, "yes"]);
  }
});

test("a 500 shows no internals, and is logged under its request id", async () => {
  const { status, body, text } = await api.post("/api/notes", { body: { title: "crash" } });
  expect([status, body.code]).toEqual([500, "InternalError"]);
  expect(text).not.toContain("internal detail");
  await expect.poll(() => api.logs).toMatch(new RegExp(`${body.requestId}.*an internal detail`));
});
