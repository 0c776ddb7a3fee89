import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, createProject, type Server } from "../harness/index.js";
import { wholeConfig, wholeSchema } from "../harness/index.js";

const schema = `
model User {
  id    Int     @id
  name  String
  token String?
  posts Post[]
  notes Note[]
}

model Post {
  id       Int    @id
  title    String
  meta     Json?
  authorId Int
  author   User   @relation(fields: [authorId], references: [id])
}

model Note {
  id       Int  @id
  authorId Int
  author   User @relation(fields: [authorId], references: [id])
}

model Bill {
  id    Int @id
  total Int
}`;

const auth = `auth: { model: "User", admin: "@req_user.id=0", resolve: (req) => req.get("x-user") }`;
const self = `findOne: { allow: "@user.id=@req_user.id" }`;

const config = `import { defineRoutes } from "create-routes/config";
import { z } from "zod";

export default defineRoutes({
  ${auth},
  defaults: { allow: true },
  models: {
    User: { ${self} },
    Post: { select: "title, author.name", sort: "-title", findOne: { select: "+author" } },
    Bill: {
      findMany: {
        validation: { query: z.object({ offset: z.string().optional() }) },
      },
    },
  },
  resources: {
    "/people(User)": { r: { allow: "@user.id=@req_user.id" } },
    "/people/notes(Note)": {
      sort: "-id",
      rA: { select: "id", validation: { query: z.object({ page: z.int().default(1) }) } },
    },
  },
});`;

let app: App;
let api: Server;

beforeAll(async () => {
  app = await createApp({ schema, config, recordSql: true });
  const prisma = await app.prisma();
  const ids = [1, 2, 3, 4, 5];
  await prisma.user.createMany({ data: [1, 2].map((id) => ({ id, name: `user${id}` })) });
  await prisma.post.createMany({ data: ids.map((id) => ({ id, title: `t${id}`, authorId: 1 })) });
  await prisma.note.createMany({ data: ids.map((id) => ({ id, authorId: 1 })) });
  await prisma.bill.createMany({ data: ids.map((id) => ({ id, total: id * 10 })) });
  api = await app.start();
});

const get = async (path: string, user = "1") =>
  (await api.get(`/api/${path}`, { headers: { "x-user": user } })).body;
const ids = ({ data }: any) => data.map(({ id }: any) => id);

test("the output passes strict tsc", () => app.typecheck());

describe("select and sort", () => {
  test("stand in for what a request leaves out, under each caller's own rules", async () => {
    expect((await get("posts")).data[0]).toEqual({ title: "t5", author: { name: "user1" } });
    expect((await get("posts", "2")).data[0]).toEqual({ title: "t5", author: null });
    expect((await get("posts?fields=id&limit=1")).data).toEqual([{ id: 5 }]);
    expect(ids(await get("posts?fields=&sort="))).toEqual([1, 2, 3, 4, 5]);
    expect((await get("posts/1")).data).toMatchObject({ id: 1, author: { id: 1 } });
    expect((await get("people/1/notes?limit=2")).data).toEqual([{ id: 5 }, { id: 4 }]);
  });

  test("shape the answer to a write, and carry a cursor", async () => {
    const [headers, body] = [{ "x-user": "1" }, { title: "t1" }];
    const { data } = (await api.patch("/api/posts/1", { headers, body })).body;
    expect(data).toEqual({ title: "t1", author: { name: "user1" } });
    const { next } = await get("posts?cursor=&limit=3");
    expect((await get(`posts?cursor=${next}`)).data).toMatchObject([
      { title: "t2" },
      { title: "t1" },
    ]);
  });

  test("are in the document", () => {
    const { parameters } = app.openapi.paths["/api/posts"].get;
    const own = parameters.filter(({ schema }: any) => schema?.default);
    expect(own.map(({ schema }: any) => schema.default)).toEqual(["-title", "title,author.name"]);
  });

  test.each([
    [`select: "title, +autor.name"`, "autor", 'Did you mean "author"?'],
    [`select: "+author.token"`, "token", "hidden"],
    [`select: "title.length"`, "length", "not a relation"],
    [`sort: "title desc"`, "title", "a minus before the field"],
    [`select: ["id"]`, "[", 'one string such as "id,title"'],
    [`sort: "-meta"`, "meta", "cannot be sorted"],
    [`allow: true, sort: "author.name"`, "author.name", "Not every caller"],
    [`createOne: { sort: "id" }`, "sort", "no effect"],
  ])("%s is reported at %s", async (options, word, message) => {
    const text = wholeConfig(
      `{ ${auth}, models: { User: { hidden: ["token"], ${self} },\nPost: { ${options} } } }`,
    );
    const project = createProject({
      "prisma/schema.prisma": wholeSchema(schema),
      "routes.config.ts": text,
    });
    const found = JSON.parse((await project.routes("check", "--json")).stdout);
    const column = `Post: { ${options}`.indexOf(word) + 1;
    expect(found).toContainEqual(
      expect.objectContaining({ line: 4, column, message: expect.stringContaining(message) }),
    );
  });
});

describe("offset and total", () => {
  test("offset takes the place of page, also of a validator's", async () => {
    expect(await get("posts?fields=id&offset=1&limit=2")).toMatchObject({
      total: 5,
      data: [{ id: 4 }, { id: 3 }],
    });
    expect(await get("people/1/notes?offset=4")).toMatchObject({ total: 5, data: [{ id: 1 }] });
    expect(await get("posts?offset=9")).toMatchObject({ total: 5, data: [] });
  });

  test("total=false saves the count", async () => {
    let body: any;
    const sql = await app.sqlDuring(async () => (body = await get("posts?total=false&limit=2")));
    expect([Object.keys(body), sql.filter((it) => /COUNT/.test(it))]).toEqual([
      ["results", "data"],
      [],
    ]);
  });

  test.each([
    "posts?offset=-1",
    "posts?offset=1&page=1",
    "posts?offset=1&cursor=",
    "posts?total=no",
    "posts/1?offset=1",
  ])("%s is refused", async (path) => {
    expect((await get(path)).issues[0].path).toBe(/offset|total/.exec(path)![0]);
  });

  test("a bulk write refuses them", async () => {
    const reply = await api.delete("/api/posts/many?id__gt=0&offset=4", {
      headers: { "x-user": "1" },
    });
    expect([reply.status, (await get("posts")).total]).toEqual([400, 5]);
  });

  test("a field or a validator's parameter of either name keeps its meaning", async () => {
    expect(ids(await get("bills?total=20"))).toEqual([2]);
    expect(ids(await get("bills?offset=UTC"))).toEqual([1, 2, 3, 4, 5]);
  });
});
