import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { type App, createApp, type Server, checksTypes } from "../harness/index.js";
import { config, schema } from "./blog.js";

let app: App;
let api: Server;
let prisma: any;
let authorId: number;

beforeAll(async () => {
  app = await createApp({ schema, config, compilerOptions: { exactOptionalPropertyTypes: true } });
  [api, prisma] = await Promise.all([app.start(), app.prisma()]);
  authorId = (await prisma.user.create({ data: { email: "author@example.com" } })).id;
});

beforeEach(async () => {
  await prisma.post.deleteMany();
  await prisma.tag.deleteMany();
});

const post = (fields = {}) => prisma.post.create({ data: { title: "A", authorId, ...fields } });
const paths = (reply: any) => reply.body.issues.map((issue: any) => issue.path);

if (checksTypes) test("the output passes strict tsc", () => app.typecheck());

describe("one row", () => {
  test("is created, read, updated and deleted", async () => {
    const created = await api.post("/api/posts", { body: { title: "First", authorId } });
    expect(created.status).toBe(201);
    expect(created.body.data).toMatchObject({ title: "First", published: false, body: null });
    const url = created.headers.get("location")!;
    expect(url).toBe(`/api/posts/${created.body.data.id}`);
    expect((await api.get(url)).body).toEqual(created.body);

    const updated = await api.patch(url, { body: { title: "Second" } });
    expect([updated.status, updated.body.data.title]).toEqual([200, "Second"]);

    const deleted = await api.delete(url);
    expect([deleted.status, deleted.text]).toEqual([204, ""]);
    expect(await prisma.post.count()).toBe(0);
  });

  test.each(["get", "patch", "delete"] as const)("that is missing is a 404 on %s", async (verb) => {
    const reply = await api[verb]("/api/posts/999", verb === "patch" ? { body: {} } : {});
    expect([reply.status, reply.body]).toEqual([
      404,
      { code: "PostNotFound", message: "Post with id '999' not found." },
    ]);
  });

  test("keeps the fields that an update does not name", async () => {
    const { id } = await post({ published: true, status: "LIVE" });
    const { body } = await api.patch(`/api/posts/${id}`, { body: { title: "New" } });
    expect(body.data).toMatchObject({ title: "New", published: true, status: "LIVE" });
  });

  test("takes fields on reads and on writes", async () => {
    const created = await api.post("/api/posts?fields=title", { body: { title: "T", authorId } });
    expect(created.body).toEqual({ data: { title: "T" } });
    const url = created.headers.get("location")!;
    const updated = await api.patch(`${url}?fields=title,author.email`, { body: { title: "U" } });
    expect(updated.body.data).toEqual({ title: "U", author: { email: "author@example.com" } });
    expect(paths(await api.get(`${url}?title=U`))).toEqual(["title"]);
  });
});

describe("keys", () => {
  test("an Int key is converted", async () => {
    const { id } = await prisma.tag.create({ data: { name: "one" } });
    expect((await api.get(`/api/tags/${id}`)).body.data.name).toBe("one");
    for (const key of ["abc", "1.5", "1e3", "99999999999", "%E0%A4%A"]) {
      expect((await api.get(`/api/tags/${key}`)).status, key).toBe(400);
    }
  });

  test.each(["a_b/c", "a b?c#d%e", "ünï"])("the Location of slug %s fetches it", async (slug) => {
    const created = await api.post("/api/pages", { body: { org_id: 1, slug } });
    expect((await api.get(created.headers.get("location")!)).body.data.slug).toBe(slug);
  });

  test('a row whose key is "many" can be reached, and a key no URL can hold is refused', async () => {
    const created = await api.post("/api/admin/options", { body: { key: "many", value: "1" } });
    const url = created.headers.get("location")!;
    expect((await api.patch(url, { body: { value: "2" } })).body.data.value).toBe("2");
    for (const key of ["", ".."]) {
      expect(paths(await api.post("/api/admin/options", { body: { key, value: "" } }))).toEqual([
        "key",
      ]);
    }
  });

  test("without @id, the first required unique serves", async () => {
    const created = await api.post("/api/profiles", { body: { userId: authorId, bio: "Writes" } });
    expect(created.headers.get("location")).toBe(`/api/profiles/${authorId}`);
    expect((await api.delete(`/api/profiles/${authorId}`)).status).toBe(204);
  });
});

describe("bodies", () => {
  test.each([
    [{ nonsense: 1 }, "nonsense"],
    [{ id: "mine" }, "id"],
    [{ createdAt: "2020-01-01T00:00:00Z" }, "createdAt"],
    [{ updatedAt: "2020-01-01T00:00:00Z" }, "updatedAt"],
    [{ score: 5 }, "score"],
    [{ author: { update: { name: "x" } } }, "author"],
    [{ title: { set: "x" } }, "title"],
    [{ title: "a\0b" }, "title"],
    [{ title: "\ud800" }, "title"],
    [{ published: null }, "published"],
    [{ published: "true" }, "published"],
    [{ status: "GONE" }, "status"],
    [{ authorId: 2 ** 31 }, "authorId"],
    [{ tags: { create: [{ name: "x" }] } }, "tags.create"],
    [{ tags: { connect: ["x"] } }, "tags.connect.0.id"],
  ])("refuse %j", async (fields, path) => {
    const { id } = await post();
    const body = { title: "T", authorId, ...fields };
    expect(paths(await api.post("/api/posts", { body }))).toEqual([path]);
    expect(paths(await api.patch(`/api/posts/${id}`, { body }))).toEqual([path]);
  });

  test("store null in an optional field", async () => {
    const { id } = await post({ flag: true });
    expect(
      (await api.patch(`/api/posts/${id}`, { body: { flag: null } })).body.data.flag,
    ).toBeNull();
  });

  test("may set a timestamp that is listed as writable", async () => {
    const body = { key: "old", value: "", createdAt: "2020-01-02T03:04:05.678+01:00" };
    const reply = await api.post("/api/admin/options", { body });
    expect(reply.body.data.createdAt).toBe("2020-01-02T02:04:05.678Z");
  });

  test("may write a hidden field, which never comes back", async () => {
    const reply = await api.post("/api/users", {
      body: { email: "h@example.com", password: "s3" },
    });
    expect(reply.body.data).not.toHaveProperty("password");
    expect(await prisma.user.count({ where: { password: "s3" } })).toBe(1);
  });

  test("tell a null Json field from a missing one", async () => {
    const created = await api.post("/api/samples", { body: { a: null, b: {} } });
    expect([created.status, created.body.data.a, created.body.data.b]).toEqual([201, null, {}]);
    expect(paths(await api.post("/api/samples", { body: { a: null } }))).toEqual(["b"]);
  });

  test.each([
    [{ $type: "DateTime", value: "x" }],
    [{ set: 1, nested: { $type: "FieldRef", toJSON: 1, constructor: null } }],
    [[1, null, "two", { three: false }]],
    ["text"],
    [false],
  ])("keep the Json value %j as it is", async (b) => {
    const created = await api.post("/api/samples", { body: { b } });
    expect(created.body.data.b).toEqual(b);
    const updated = await api.patch(created.headers.get("location")!, { body: { a: b } });
    expect(updated.body.data.a).toEqual(b);
  });

  test("carry wide values exactly", async () => {
    const amount = app.database === "sqlite" ? "0.00000001" : "0.1000000000000000001";
    const wide = { big: "9007199254740993", bytes: "AAE=", amount, at: "2025-04-05T14:23:45.123Z" };
    const created = await api.post("/api/samples", { body: { b: 1, ...wide } });
    expect(created.body.data).toMatchObject(wide);
    expect((await api.get("/api/samples?big=9007199254740993")).body.data).toMatchObject([wide]);
    expect((await api.get("/api/samples?big=9007199254740992")).body.total).toBe(0);
  });

  test.each([
    { big: "9223372036854775808" },
    { big: 2 ** 53 + 2 },
    { bytes: "not base64" },
    { amount: "1,5" },
    { at: "2025-02-30T00:00:00Z" },
    { at: "yesterday" },
    { a: JSON.parse("[".repeat(100) + "]".repeat(100)) },
  ])("refuse a wide value that would not survive: %#", async (fields) => {
    const reply = await api.post("/api/samples", { body: { b: 1, ...fields } });
    expect(paths(reply)).toEqual(Object.keys(fields));
  });

  test("link many-to-many rows by their keys", async () => {
    const ids = [];
    for (const name of ["a", "b", "c"]) ids.push((await prisma.tag.create({ data: { name } })).id);
    const [a, b, c] = ids;
    const names = (reply: any) => reply.body.data.tags.map((tag: any) => tag.name);
    const created = await api.post("/api/posts?fields=+tags", {
      body: { title: "T", authorId, tags: { connect: [a, { id: b }] } },
    });
    expect(names(created)).toEqual(["a", "b"]);
    const change = (tags: object) =>
      api.patch(`${created.headers.get("location")}?fields=+tags`, { body: { tags } });
    expect(names(await change({ connect: [c], disconnect: [a] }))).toEqual(["b", "c"]);
    expect(names(await change({ set: [a] }))).toEqual(["a"]);
    for (const word of ["connect", "set"]) {
      const dangling = await change({ [word]: [c + 1] });
      expect([dangling.status, paths(dangling)]).toEqual([409, ["tags"]]);
    }
    expect(names(await change({}))).toEqual(["a"]);
  });
});

describe("bulk operations", () => {
  test("create, update and delete, and return the rows", async () => {
    const body = ["a", "b", "c"].map((title) => ({ title, authorId, published: title === "c" }));
    const created = await api.post("/api/posts/many?fields=title,+author.email", { body });
    expect(created.status).toBe(201);
    expect(created.body).toMatchObject({ total: 3, results: 3 });
    expect(created.body.data[0]).toEqual({ title: "a", author: { email: "author@example.com" } });

    const filter = `authorId=${authorId}&published=false&filterMode=OR`;
    const updated = await api.patch(`/api/posts/many?${filter}`, { body: { published: true } });
    expect(updated.body).toMatchObject({
      total: 2,
      data: [{ published: true }, { published: true }],
    });

    const deleted = await api.delete("/api/posts/many?title__in=a,c&fields=title");
    expect(deleted.body.total).toBe(2);
    expect(deleted.body.data.map((row: any) => row.title).sort()).toEqual(["a", "c"]);
    expect(await prisma.post.count()).toBe(1);
  });

  test("count all rows that changed, and return up to maxLimit", async () => {
    const rows = (from: number, length: number) =>
      Array.from({ length }, (_, index) => ({ org_id: 7, slug: `s${from + index}` }));
    expect((await api.post("/api/pages/many", { body: rows(0, 1000) })).body.results).toBe(1000);
    await api.post("/api/pages/many", { body: rows(1000, 5) });
    const updated = await api.patch("/api/pages/many?org_id=7", { body: { org_id: 8 } });
    expect(updated.body).toMatchObject({ total: 1005, results: 1000 });
    const deleted = await api.delete("/api/pages/many?org_id=8");
    expect(deleted.body).toMatchObject({ total: 1005, results: 1000 });
  });

  test("are atomic", async () => {
    const body = [...Array.from({ length: 999 }, (_, n) => ({ name: `t${n}` })), { name: "t0" }];
    expect((await api.post("/api/tags/many", { body })).status).toBe(409);
    expect(await prisma.tag.count()).toBe(0);
  });

  test("refuse too many rows, none, and a bad one", async () => {
    const many = Array.from({ length: 1001 }, (_, n) => ({ name: `t${n}` }));
    expect((await api.post("/api/tags/many", { body: many })).status).toBe(400);
    expect((await api.post("/api/tags/many", { body: [] })).status).toBe(400);
    expect(paths(await api.post("/api/tags/many", { body: [{ name: "a" }, {}] }))).toEqual([
      "1.name",
    ]);
    expect((await api.patch("/api/tags/many?name=a", { body: {} })).status).toBe(400);
  });

  test.each([
    "",
    "limit=1",
    "page=1&sort=title&fields=id&filterMode=AND",
    "search=",
    "search=+",
    "title=",
    "title[contains]=",
    "title[mode]=insensitive",
    "authorId=",
    "id__notIn=",
    "author[name][startsWith]=",
    "OR[0][title][contains]=&OR[1][title]=A",
  ])("need a real filter: ?%s", async (query) => {
    await post();
    const replies = [
      await api.delete(`/api/posts/many?${query}`),
      await api.patch(`/api/posts/many?${query}`, { body: { title: "Changed" } }),
    ];
    for (const { status, body } of replies) {
      expect([status, body.code]).toEqual([400, "MissingFilterCriteria"]);
    }
    expect(await prisma.post.count({ where: { title: "A" } })).toBe(1);
  });

  test("do not pretend to honour a limit, nor take a wildcard for a filter", async () => {
    await post();
    expect(paths(await api.delete("/api/posts/many?title=A&limit=1"))).toEqual(["limit"]);
    await api.delete("/api/posts/many?title__contains=%25");
    expect(await prisma.post.count()).toBe(1);
  });
});

describe("errors", () => {
  test("a unique conflict names the field, not the column", async () => {
    const reply = await api.post("/api/users", { body: { email: "author@example.com" } });
    expect([reply.status, reply.body.code, paths(reply)]).toEqual([
      409,
      "UniqueConflict",
      ["email"],
    ]);
    await api.post("/api/pages", { body: { org_id: 2, slug: "twice" } });
    const again = await api.post("/api/pages", { body: { org_id: 2, slug: "twice" } });
    expect(paths(again)).toEqual(["org_id", "slug"]);
  });

  test("a foreign-key conflict names the field", async () => {
    const dangling = await api.post("/api/posts", { body: { title: "T", authorId: 999_999 } });
    expect([dangling.status, paths(dangling)]).toEqual([409, ["authorId"]]);
    await post();
    const held = await api.delete(`/api/users/${authorId}`);
    expect([held.status, paths(held)]).toEqual([409, ["posts"]]);
  });

  test("a malformed request is never a 500", async () => {
    const send = (body: string, type = "application/json") =>
      fetch(`${api.url}/api/tags`, { method: "POST", body, headers: { "content-type": type } });
    const statuses = [
      await send("{broken"),
      await send("null"),
      await send("[]"),
      await send(""),
      await send('{"name":"x","__proto__":{"id":5}}'),
      await send(JSON.stringify({ name: "x".repeat(1_100_000) })),
      await send("name=x", "application/x-www-form-urlencoded"),
      await send("{}", "application/json; charset=ebcdic"),
    ].map((reply) => reply.status);
    expect(statuses).toEqual([400, 400, 400, 400, 400, 413, 415, 415]);
  });

  test("a known path under another method is a 405, and any other a 404", async () => {
    const put = await api.put("/api/posts/1", { body: {} });
    expect([put.status, put.headers.get("allow")]).toEqual([405, "GET, PATCH, DELETE, HEAD"]);
    expect((await api.get("/api/nothing")).body.code).toBe("RouteNotFound");
  });

  test("a disabled route is not there, and its neighbour does not take over", async () => {
    expect((await api.get("/api/audit-entries")).status).toBe(404);
    expect((await api.patch("/api/comments/1", { body: {} })).status).toBe(405);
    // The bulk update goes with its single-row twin.
    expect((await api.patch("/api/comments/many?id=1", { body: {} })).status).toBe(405);
    expect((await api.delete("/api/comments/many?id=1")).status).toBe(405);
  });
});

test("health routes answer", async () => {
  expect((await api.get("/")).text).toBe('{"message":"healthy"}');
  expect((await api.get("/ready")).status).toBe(200);
});

test("OpenAPI is served, and requires a defaulted field in output only", async () => {
  const { body } = await api.get("/api/openapi.json");
  expect(body).toEqual(app.openapi);
  const { Setting, CreateSetting, User, Post } = body.components.schemas;
  expect(Setting.required).toEqual(["key", "value", "createdAt"]);
  expect(CreateSetting.required).toEqual(["key", "value"]);
  expect(User.description).toBe("Someone who writes.");
  expect(User.properties).not.toHaveProperty("password");
  expect(Post.properties.title.description).toBe("Shown in lists. Ends a comment: */");
});
