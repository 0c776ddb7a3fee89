import { beforeAll, expect, test } from "vitest";
import { type App, createApp, type Server } from "../harness/index.js";
import { form } from "./forms.js";

const schema = `
model User {
  id    Int    @id @default(autoincrement())
  name  String
  role  String @default("user")
  posts Post[]
}
model Post {
  id        Int      @id @default(autoincrement())
  title     String
  secret    String?
  score     Int      @default(0)
  published Boolean  @default(false)
  views     BigInt?
  blob      Bytes?
  meta      Json?
  due       DateTime?
  authorId  Int
  author    User     @relation(fields: [authorId], references: [id])
  tags      Tag[]
  notes     Note[]
}
model Tag {
  id    Int    @id @default(autoincrement())
  posts Post[]
}
model Note {
  id     Int    @id @default(autoincrement())
  text   String
  postId Int
  post   Post   @relation(fields: [postId], references: [id])
}
model Task {
  id    Int     @id @default(autoincrement())
  title String
  rank  Int
  done  Boolean
}
model Event {
  id     Int       @id @default(autoincrement())
  name   String
  seats  Int
  isOpen Boolean   @default(false)
  at     DateTime?
  price  Float?
}`;

const config = `
import { defineRoutes, GNParam, PT, RouteDB } from "create-routes/config";
import { z } from "zod";
import { NewUser } from "./src/new-user.js";

const post = z
  .looseObject({
    title: z.string().trim().min(3),
    published: z.boolean().default(true),
    secret: z.string().optional(),
    confirmSecret: z.string().optional(),
    views: z.coerce.bigint().optional(),
    due: z.coerce.date().optional(),
  })
  .refine((body) => body.secret === body.confirmSecret, { path: ["confirmSecret"] });

export default defineRoutes({
  auth: { resolve: (req) => Number(req.get("x-user")) || undefined },
  defaults: { authentication: true },
  models: {
    Post: {
      validation: { body: post, params: z.object({ id: z.string().max(3) }) },
      hidden: ["secret"],
      readOnly: ["score"],
      set: { authorId: "@req_user.id" },
      createOne: {}, createMany: {}, updateOne: {}, updateMany: {}, findOne: {},
      findMany: { validation: { query: z.object({ audit: z.boolean().optional() }) } },
    },
    User: { validation: { body: NewUser }, queryParser: { parseArray: false, parseDoubleUnderscore: false } },
    Task: {
      validation: {
        query: z
          .object({
            limit: z.int().default(2),
            page: z.int().default(1),
            sort: z.string().default("-rank"),
            fields: z.array(z.string()).default(["title"]),
            done: z.stringbool().default(false),
            title: z.string().toLowerCase().optional(),
            rank: z.object({ gte: z.int().default(2) }).optional(),
            q: z.string().optional(),
          })
          .transform(({ q, ...rest }) => ({ ...rest, search: q })),
      },
    },
    Event: {
      bodyParser: [{ parser: "json" }, { parser: "urlencoded" }, { parser: "multipart" }],
      updateOne: { validation: { body: z.object({ seats: z.string().regex(/^\\d$/) }) } },
    },
  },
  endpoints: {
    Words: { Actions: { echo: new RouteDB({ GET: () => ({
      validation: { query: z.object({ word: z.string().toUpperCase().default("none") }) },
      Params: { Word: new GNParam({ Name: "Word", Desc: { type: PT.Text, to: "query" } }) },
      Query: (cls) => cls.Word,
    }) }) } },
  },
  resources: {
    "/threads(Post)": { param: "id", r: true },
    "/threads/notes(Note)": { c: { validation: { body: z.looseObject({}) } } },
  },
});`;

const files = {
  "src/new-user.ts": `
import { IsOptional, IsString, MinLength } from "class-validator";

export class NewUser {
  @MinLength(2) name!: string;
  @IsOptional() @IsString() role?: string;
}`,
  "src/modules/post/post.interceptors.ts": `
import type { PostInterceptors } from "../../generated/post/post.types.js";

export const beforeCreateOne: PostInterceptors["beforeCreateOne"] = (req, res, next) => {
  res.set("x-confirm", req.body.confirmSecret ?? "none");
  next();
};`,
};

let app: App;
let api: Server;
let prisma: any;
const headers = { "x-user": "1" };
const send = (method: string, path: string, body?: unknown) =>
  api.request(method, `/api${path}`, { headers, body });
const paths = (reply: { body: any }) => reply.body.issues?.map((issue: any) => issue.path);

beforeAll(async () => {
  app = await createApp({ schema, config, files });
  prisma = await app.prisma();
  await prisma.user.createMany({ data: [{ name: "owner" }, { name: "outsider" }] });
  await prisma.tag.create({ data: {} });
  await prisma.post.create({ data: { title: "First", authorId: 1 } });
  api = await app.start();
});

test("a custom body gives Prisma right values, and its other keys only to interceptors", async () => {
  const wide = { views: "9007199254740993", blob: "AAE=", meta: null };
  const extra = { secret: "s", confirmSecret: "s", due: "2025-01-02", tags: { connect: [1] } };
  const reply = await send("POST", "/posts?fields=%2Btags", {
    title: " Hello ",
    ...wide,
    ...extra,
  });
  expect(reply.body.data).toMatchObject({
    ...wide,
    title: "Hello",
    published: true,
    authorId: 1,
    due: "2025-01-02T00:00:00.000Z",
    tags: [{ id: 1 }],
  });
  expect(reply.text).not.toMatch(/secret/i);
  expect(reply.headers.get("x-confirm")).toBe("s");
});

test.each([
  [{ title: "x" }, "title"],
  [{ secret: "a", confirmSecret: "b" }, "confirmSecret"],
  [{ score: 9 }, "score"],
  [{ id: 99 }, "id"],
  [{ authorId: 2 }, "authorId"],
  [{ author: { update: { role: "admin" } } }, "author"],
  [{ notes: { create: [{ text: "x" }] } }, "notes"],
  [{ tags: { create: [{}] } }, "tags.create"],
  [{ blob: { set: "AAE=" } }, "blob"],
])("%j is refused on each kind of write", async (fields, path) => {
  const body = { title: "Valid", ...fields };
  const inBulk = path.replace(".create", "");
  expect(paths(await send("POST", "/posts", body))).toEqual([path]);
  expect(paths(await send("PATCH", "/posts/1", body))).toEqual([path]);
  expect(paths(await send("POST", "/posts/many", [{ title: "Valid" }, body]))).toEqual([
    `1.${inBulk}`,
  ]);
  expect(paths(await send("PATCH", "/posts/many?id=1", body))).toEqual([inBulk]);
});

test("a model's validator checks each row of a bulk create", async () => {
  const { body } = await send("POST", "/posts/many", [
    { title: " One ", other: 1 },
    { title: "Two" },
  ]);
  expect(body.data.map((row: any) => row.title)).toEqual(["One", "Two"]);
  expect((await send("POST", "/posts/many", { title: "One" })).status).toBe(400);
});

test("an update needs no other field, and takes no default", async () => {
  const { body } = await send("PATCH", "/posts/1", { views: "5" });
  expect(body.data).toMatchObject({ title: "First", published: false, views: "5" });
  expect((await send("PATCH", "/posts/many?id=1", {})).status).toBe(400);
  expect((await send("PATCH", "/users/1", {})).body.data.name).toBe("owner");
  expect(paths(await send("PATCH", "/users/1", { name: "x" }))).toEqual(["name"]);
});

test("admin-only fields and the parent's key stay closed", async () => {
  expect((await send("PATCH", "/users/1", { role: "admin" })).status).toBe(403);
  expect(paths(await send("POST", "/threads/1/notes", { text: "x", postId: 2 }))).toEqual([
    "postId",
  ]);
  expect((await send("POST", "/threads/1/notes", { text: "x" })).body.data.postId).toBe(1);
});

test("a required field that the validator lets go is a 400", async () => {
  expect(paths(await send("POST", "/threads/1/notes", {}))).toEqual(["text"]);
});

test("params add to the conversion, and a query validator's parameters are no filters", async () => {
  expect((await send("GET", "/posts/1")).body.data.id).toBe(1);
  expect(paths(await send("GET", "/posts/1000"))).toEqual(["id"]);
  expect(paths(await send("GET", "/posts/abc"))).toEqual(["id"]);
  expect((await send("GET", "/posts?audit=true&title=First")).body.total).toBe(1);
  expect(paths(await send("GET", "/posts?audit=maybe"))).toEqual(["audit"]);
  expect(paths(await send("GET", "/posts?other=1"))).toEqual(["other"]);
});

test("a query validator's defaults and transforms reach a list and an endpoint", async () => {
  const data = [..."abcde"].map((title, at) => ({ title, rank: at + 1, done: title === "e" }));
  await prisma.task.createMany({ data });
  const titles = async (query: string) => {
    const { body } = await api.get(`/api/tasks${query}`, { headers, contract: false });
    return body.data?.map((row: any) => row.title).join("") ?? body;
  };
  const expected = {
    "": "dc",
    "?limit=3&sort=rank": "abc",
    "?cursor=": "dc",
    "?done=yes": "e",
    "?title=B": "b",
    "?rank__lt=4&limit=9": "cb",
    "?id[in]=1,2,5": "ba",
    "?q=a": "a",
  };
  for (const [query, rows] of Object.entries(expected))
    expect(await titles(query), query).toBe(rows);
  expect((await send("GET", "/words/echo")).text).toContain("none");
  expect((await send("GET", "/words/echo?word=hi")).text).toContain("HI");
});

test("elsewhere only its transforms do, so that no default is a bulk write's filter", async () => {
  const options = { headers, contract: false };
  expect((await api.get("/api/tasks/5", options)).body.data).toEqual({ title: "e" });
  expect((await send("DELETE", "/tasks/many")).body.code).toBe("MissingFilterCriteria");
  expect((await api.delete("/api/tasks/many?title=E", options)).body.total).toBe(1);
});

test("queryParser switches the syntax of a model's filters", async () => {
  expect((await send("GET", "/users?name[in]=owner,outsider")).body.total).toBe(0);
  expect((await send("GET", "/users?name[in]=owner&name[in]=outsider")).body.total).toBe(2);
  expect(paths(await send("GET", "/users?name__in=owner"))).toEqual(["name__in"]);
});

test("the text of a form is converted by each field's type, and JSON is not", async () => {
  const fields = { name: "12", seats: "40", isOpen: "on", at: "2025-01-02T03:04:05Z", price: "" };
  const row = { name: "12", seats: 40, isOpen: true, at: "2025-01-02T03:04:05.000Z", price: null };
  for (const body of [form(fields), new URLSearchParams(fields)]) {
    expect((await send("POST", "/events", body)).body.data).toMatchObject(row);
  }
  expect((await send("PATCH", "/events/1", form({ seats: "7" }))).body.data.seats).toBe(7);
  expect(paths(await send("POST", "/events", form({ ...fields, seats: "x" })))).toEqual(["seats"]);
  expect(paths(await send("POST", "/events", { name: "a", seats: "40" }))).toEqual(["seats"]);
});

test("the document has the validator in place of the generated schema", () => {
  const body = (path: string, method: string) =>
    app.openapi.paths[path][method].requestBody.content["application/json"].schema;
  expect(body("/api/posts", "post").required).toEqual(["title"]);
  expect(body("/api/posts/many", "post").items.required).toEqual(["title"]);
  expect(body("/api/posts/{id}", "patch").required).toBeUndefined();
});

test("the output passes strict tsc", () => app.typecheck());
