import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, type Server, writeApp } from "../harness/index.js";

const noteFields = `
  id     Int     @id @default(autoincrement())
  title  String  @default("kept")
  pinned Boolean @default(true)
  state  String  @default("kept")
  slug   String  @default("kept")
  rank   Int     @default(7)
  style  Json?`;

/** Update validators by name, each with a body, and all that this body may change. */
const UPDATES: Record<string, [validator: string, body: object, changed: object]> = {
  nested: [
    `z.object({ note: z.object({ title, pinned: off }) }).transform((b) => b.note)`,
    { note: { title: "new" } },
    { title: "new" },
  ],
  sent: [
    `z.object({ note: z.object({ title, isPinned: off }) }).transform((b) => ({ pinned: b.note.isPinned }))`,
    { note: { isPinned: false } },
    { pinned: false },
  ],
  renamed: [
    `z.object({ name: title, top: off, a: z.string().prefault("x"), b: z.int().catch(0), c: title.transform((c) => c ?? "x") })
      .transform((b) => ({ title: b.name, pinned: b.top, state: b.a, rank: b.b, slug: b.c }))`,
    { name: "new" },
    { title: "new" },
  ],
  inner: [
    `z.object({ note: z.object({ name: title, top: off }).transform((n) => ({ title: n.name, pinned: n.top })) })
      .transform(async (b) => b.note).pipe(z.object({ title: z.union([z.string(), z.undefined()]), pinned: z.boolean() }))`,
    { note: { name: "new" } },
    { title: "new" },
  ],
  absent: [
    `z.object({ title, flags: z.object({ pinned: off }).default({ pinned: false }) })
      .transform(({ flags, ...rest }) => ({ ...rest, pinned: flags.pinned }))`,
    { title: "new" },
    { title: "new" },
  ],
  derived: [
    `z.object({ name: title, draft: off, words: z.array(z.string()).default([]), size: z.enum(["s", "l"]).default("s") })
      .transform((b) => ({ title: b.name, state: b.draft ? "draft" : "live", slug: b.words.join("-"), pinned: b.size === "l" }))`,
    { name: "new" },
    { title: "new" },
  ],
  computed: [
    `z.object({ title: z.string(), top: off })
      .transform((b) => ({ title: b.title, pinned: b.top, slug: b.title.toLowerCase(), rank: 1, state: "edit " + Math.random() }))`,
    { title: "New" },
    { title: "New", slug: "new", rank: 1, state: expect.stringMatching(/^edit/) },
  ],
  mixed: [
    `z.object({ count: z.int(), per: z.int().default(10) }).transform((b) => ({ rank: b.count * b.per }))`,
    { count: 2 },
    { rank: 20 },
  ],
  json: [
    `z.object({ look: z.object({ font: z.string(), size: z.int().default(9) }), top: off })
      .transform((b) => ({ style: b.look, pinned: b.top }))`,
    { look: { font: "serif" } },
    { style: { font: "serif", size: 9 } },
  ],
  union: [
    `z.union([z.object({ rank: z.int() }), z.lazy(() => z.object({ name: z.string() }).and(z.object({ top: off })))
      .transform((b) => ({ title: b.name, pinned: b.top }))])`,
    { name: "new" },
    { title: "new" },
  ],
  initialised: ["NoteChanges", { title: "new" }, { title: "new" }],
};

const schema = `
model User {
  id       Int       @id @default(autoincrement())
  name     String
  articles Article[]
}
model Article {
  id       Int    @id @default(autoincrement())
  title    String
  authorId Int?
  author   User?  @relation(fields: [authorId], references: [id])
  tags     Tag[]
}
model Tag {
  id       Int       @id @default(autoincrement())
  articles Article[]
}
model Note {${noteFields}
}`;

const updates = Object.entries(UPDATES).map(
  ([name, [body]]) => `"/${name}(Note)": { param: "id", u: { validation: { body: ${body} } } },`,
);

const config = `
import { defineRoutes } from "create-routes/config";
import { z } from "zod";
import { NoteChanges } from "./src/note-changes.js";

const title = z.string().optional();
const off = z.boolean().default(false);
const ids = z.array(z.int()).default([]);
const byAuthor = z.looseObject({ author: title, tags: z.array(z.int()).optional(), limit: z.int().default(20) });

export default defineRoutes({
  auth: { resolve: (req) => Number(req.get("x-user")) || undefined },
  defaults: { authentication: false },
  uploads: { uploadFile: { authentication: true, validation: { query: z.object({ width: z.int() }) } } },
  models: {
    Article: {
      findMany: { validation: { query: byAuthor } },
      findOne: { validation: { query: z.object({ title, limit: z.int().optional() }) } },
      createOne: { authentication: true },
      deleteOne: { authentication: true },
      deleteMany: { validation: { query: z.looseObject({ author: title, limit: z.int().default(20) }) } },
      updateOne: {
        authentication: true,
        validation: { body: z.object({ tags: z.object({ connect: ids, set: ids }) }) },
      },
    },
    Note: { findOne: {}, updateMany: { validation: { body: ${UPDATES.nested![0]} } } },
  },
  resources: {
    "/by-name(Article)": {
      param: "id",
      u: { authentication: false },
      rA: { validation: { query: byAuthor.transform((q) => ({ ...q, author: { name: q.author } })) } },
    },
    "/by-field(Article)": {
      rA: { validation: { query: byAuthor.extend({ author: z.object({ name: z.string().toLowerCase(), style: title }) }) } },
    },
    ${updates.join("\n    ")}
  },
});`;

const files = {
  "src/modules/uploads/uploads.interceptors.ts": `
import type { UploadInterceptors } from "../../generated/uploads/uploads.types.js";

export const afterUploadFile: UploadInterceptors["afterUploadFile"] = (req, res, next) => {
  res.locals.data = { by: req.user.id, width: req.query.width.toFixed() };
  next();
};`,
  "src/note-changes.ts": `
import { IsBoolean, IsString } from "class-validator";

export class NoteChanges {
  @IsString() title = "untitled";
  @IsBoolean() pinned = false;
}`,
  "src/modules/article/article.interceptors.ts": `
import type { Request } from "express";
import type { ArticleInterceptors as On } from "../../generated/article/article.types.js";

const size = (query: Request["query"]) => Object.keys(query).length;

export const beforeFindMany: On["beforeFindMany"] = (req, res, next) => {
  const { author } = req.query;
  const name = typeof author === "string" ? author : undefined;
  const limit: number = req.query.limit;
  res.set("x-query", [limit, req.query.tags?.length, size(req.query)].join());
  if (name) res.locals.query.where = { AND: [res.locals.query.where, { author: { name } }] };
  // @ts-expect-error Anyone may list.
  void (() => req.user.id);
  next();
};

export const beforeCreateOne: On["beforeCreateOne"] = (req, _res, next) => {
  req.body.authorId = req.user.id;
  next();
};

export const afterCreateOne: On["afterCreateOne"] = (req, res, next) => {
  const article: { title: string } = res.locals.data.data;
  res.locals.data.by = req.user.id;
  res.locals.data = { article };
  next();
};

export const onCreateOneError: On["onCreateOneError"] = (error, req, _res, next) => {
  // @ts-expect-error The error may be that nobody is logged in.
  void (() => req.user.id);
  next(error);
};

export const beforeUpdateOne: On["beforeUpdateOne"] = (req, _res, next) => {
  // @ts-expect-error One of its two routes is open.
  void (() => req.user.id);
  next();
};

export const beforeDeleteOne: On["beforeDeleteOne"] = (req, res, next) => {
  res.set("x-user", String(req.user?.id ?? req.query.other));
  next();
};

export const afterFindOne: On["afterFindOne"] = (req, res, next) => {
  res.set("x-query", [req.query.title?.trim(), req.query.undeclared].join());
  next();
};

const narrow: On["beforeDeleteMany"] = (_req, _res, next) => next();
export const shared: [On["beforeFindMany"], On["beforeFindOne"]] = [narrow, beforeDeleteOne];
`,
};

let app: App;
let api: Server;
let prisma: any;
const headers = { "x-user": "1" };

beforeAll(async () => {
  app = await createApp({ schema, config, files });
  prisma = await app.prisma();
  await prisma.user.createMany({ data: [{ name: "owner" }, { name: "null" }] });
  await prisma.tag.createMany({ data: [{}, {}] });
  await prisma.article.createMany({
    data: [{ title: "First", authorId: 1 }, { title: "Second", authorId: 2 }, { title: "Third" }],
  });
  api = await app.start({ contract: false });
});

describe("a query validator's parameter with the name of a relation", () => {
  const titles = async (query: string) => {
    const { body } = await api.get(`/api/articles?${query}`);
    return body.data?.map((row: any) => row.title) ?? body;
  };

  test("is its own, and the other parameters are still filters", async () => {
    expect(await titles("author=owner")).toEqual(["First"]);
    expect(await titles("author=null")).toEqual(["Second"]);
    expect(await titles("author=owner&title=Second")).toEqual([]);
    for (const tags of ["tags=1,2", "tags[]=1&tags[]=2", "tags[0]=1&tags[1]=2"]) {
      expect((await api.get(`/api/articles?${tags}`)).headers.get("x-query")).toBe("20,2,2");
    }
  });

  test("is no filter for a bulk write, and excuses no mistake in one", async () => {
    const refusal = async (query: string) =>
      (await api.delete(`/api/articles/many?${query}`, { headers })).body;
    expect((await refusal("author=owner")).code).toBe("MissingFilterCriteria");
    expect((await refusal("id=1&tags=1")).issues[0].path).toBe("tags");
    expect((await refusal("id=1&tags[some][di]=1")).issues[0].path).toBe("tags[some][di]");
  });

  test("is a filter when the validator takes it, or makes it, in that form", async () => {
    const first = [{ title: "First" }];
    expect((await api.get("/api/by-name?author=owner&fields=title")).body.data).toEqual(first);
    const { body } = await api.get("/api/by-field?author[name]=OWNER&author[style]=x&fields=title");
    expect(body.data).toEqual(first);
  });

  test("or of a field, is its own on a route without filters", async () => {
    const reply = await api.get("/api/articles/1?title=x&limit=2");
    expect([reply.status, reply.headers.get("x-query")]).toEqual([200, "x,"]);
    expect((await api.get("/api/articles/1?id=1")).status).toBe(400);
  });
});

describe("an update changes nothing through a default", () => {
  test.each(Object.entries(UPDATES))("%s", async (name, [, body, changed]) => {
    const before = await prisma.note.create({ data: {} });
    expect((await api.put(`/api/${name}/${before.id}`, { body })).status).toBe(200);
    const after = await prisma.note.findUnique({ where: { id: before.id } });
    expect(after).toEqual({ ...before, ...changed });
  });

  test("in bulk, where defaults alone are no change", async () => {
    const before = await prisma.note.create({ data: {} });
    const send = (note: object) => api.patch(`/api/notes/many?id=${before.id}`, { body: { note } });
    expect((await send({ title: "new" })).body.data).toEqual([{ ...before, title: "new" }]);
    expect((await send({})).status).toBe(400);
  });

  test("among links", async () => {
    const link = (tags: object) =>
      api.patch("/api/articles/1?fields=tags", { headers, body: { tags } });
    await link({ connect: [1] });
    expect((await link({ connect: [2] })).body.data.tags).toEqual([{ id: 1 }, { id: 2 }]);
    expect((await link({ set: [] })).body.data.tags).toEqual([]);
  });
});

test.each(["tags", "users", "notes"])(
  "a bulk update of %s refuses {}, as the document says",
  async (path) => {
    expect((await api.patch(`/api/${path}/many?id=1`, { body: {} })).status).toBe(400);
    const { content } = app.openapi.paths[`/api/${path}/many`].patch.requestBody;
    expect(content["application/json"].schema.minProperties).toBe(1);
  },
);

test("an interceptor may rely on the caller, and replace the answer", async () => {
  const { body } = await api.post("/api/articles", { headers, body: { title: "Mine" } });
  expect(body).toEqual({ article: { id: 4, title: "Mine", authorId: 1 } });
});

test("the interceptors pass strict tsc", () => app.typecheck());

test("routes gen warns of a validator that requires what its route refuses", async () => {
  const other = writeApp({
    schema,
    config: `
import { defineRoutes } from "create-routes/config";
import { z } from "zod";

const byId = z.object({ id: z.int() });

export default defineRoutes({
  models: {
    Article: { validation: { body: z.object({ title: z.string(), tags: z.any().refine(Boolean) }) }, createMany: {} },
    Note: {
      readOnly: ["rank"],
      createOne: { validation: { body: z.object({ rank: z.int(), slug: z.string() }).meta({ id: "Ranked" }) } },
      updateOne: { validation: { body: z.union([byId, z.object({ rank: z.int().default(1) })]) } },
    },
    // routes-ignore bad-value
    Tag: { createOne: { validation: { body: z.object({ id: z.int() }) } } },
  },
  resources: {
    "/people(User)": {},
    "/people/articles(Article)": { c: { validation: { body: z.object({ authorId: z.int() }) } } },
  },
});`,
  });
  const { exitCode, stderr } = await other.routes("gen");
  const told = [...stderr.matchAll(/requires (.*), which clients cannot write on (\w+ [^\s,]+)/g)];
  expect(told.map(([, keys, route]) => `${keys} ${route}`).sort()).toEqual([
    '"authorId" POST /people/:userId/articles',
    '"rank" POST /notes',
    '"tags" POST /articles/many',
  ]);
  expect(exitCode).toBe(0);
});
