import { gzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { type App, createApp, type RequestOptions, type Server } from "../harness/index.js";
import { config, schema } from "../models/blog.js";

let app: App;
let api: Server;

beforeAll(async () => {
  app = await createApp({ schema, config });
  api = await app.start({ env: { NODE_OPTIONS: "--max-old-space-size=96" } });
  await api.post("/api/users", { body: { email: "writer@example.com" } });
  await api.post("/api/posts", { body: { title: "First", authorId: 1 } });
  await api.post("/api/tags/many", { body: times(1000, (n) => ({ name: `first ${n}` })) });
});

const MB = 1024 * 1024;
const times = <T>(count: number, make: (n: number) => T) =>
  Array.from({ length: count }, (_, n) => make(n));
const cycle = (count: number, ...steps: string[]) => times(count, (n) => steps[n % steps.length]);

const get = (path: string) => api.get(`/api/${path}`);
const post = (path: string, body: unknown, headers?: RequestOptions["headers"]) =>
  api.post(`/api/${path}`, { body, headers });

/** Paths of includes from Post, shorter ones first, so that each adds one relation. */
function includes(count: number) {
  const relations: Record<string, Record<string, string>> = {
    post: { author: "user", comments: "child", tags: "tag" },
    user: { posts: "post", profile: "profile" },
    child: { post: "post" },
    tag: { posts: "post" },
    profile: { user: "user" },
  };
  const paths = [["", "post"]];
  for (let at = 0; paths.length <= count; at++) {
    const [path, model] = paths[at]!;
    for (const [name, to] of Object.entries(relations[model!]!))
      paths.push([`${path}.${name}`, to]);
  }
  return paths.slice(1, count + 1).map(([path]) => `+${path!.slice(1)}`);
}

const padded = (bytes: number) => `{"b":"${"x".repeat(bytes - 8)}"}`;

// The limit, a size far past it, the status of a refusal, and a request of a given size.
test.for<[string, number, number, number, (size: number) => ReturnType<typeof get>]>([
  ["limit", 1000, 1e12, 400, (n) => get(`tags?limit=${n}`)],
  ["conditions", 100, 1500, 400, (n) => get(`tags?${times(n, (id) => `id=${id}`).join("&")}`)],
  ["sort fields", 10, 3000, 400, (n) => get(`posts?sort=${cycle(n, "id")}`)],
  ["included relations", 20, 200, 400, (n) => get(`posts?fields=${includes(n)}`)],
  [
    "the depth of an include",
    4,
    1500,
    400,
    (n) => get(`posts?fields=+${cycle(n, "author", "posts").join(".")}`),
  ],
  [
    "the depth of a filter",
    4,
    1000,
    400,
    (n) => get(`posts?${cycle(n, "author", "posts__some").join("__")}__id=1`),
  ],
  [
    "rows in a bulk create",
    1000,
    40_000,
    400,
    (n) =>
      post(
        "tags/many",
        times(n, (id) => ({ name: `${id}` })),
      ),
  ],
  [
    "the depth of JSON",
    64,
    400_000,
    400,
    (n) => post("samples", `{"b":${"[".repeat(n)}${"]".repeat(n)}}`),
  ],
  ["bytes of JSON", MB, 120 * MB, 413, (n) => post("samples", padded(n))],
  [
    "bytes of compressed JSON",
    MB,
    120 * MB,
    413,
    (n) => {
      const headers = { "content-encoding": "gzip", "content-type": "application/json" };
      return post("samples", gzipSync(padded(n), { level: 1 }), headers);
    },
  ],
])("%s: up to %d, in a 96 MB heap", async ([, limit, huge, status, send]) => {
  const within = await send(limit);
  expect(within.status, within.text.slice(0, 300)).toBeLessThan(300);
  for (const size of [limit + 1, huge]) {
    const refusal = await send(size);
    expect([refusal.status, refusal.body.message]).toEqual([status, expect.any(String)]);
    if (size !== huge) expect(refusal.body.message).toMatch(new RegExp(`\\b${limit}\\b`));
    expect(refusal.text.length).toBeLessThan(50_000);
  }
  expect((await api.get("/ready")).status).toBe(200);
});

test("keys in a link: up to 1000, or as many as SQLite can bind", async () => {
  const link = (count: number) =>
    post("posts", { title: "Linked", authorId: 1, tags: { connect: times(count, (n) => n + 1) } });
  expect((await link(400)).status).toBe(201);
  expect((await link(1000)).body.message).toContain("too large for the database");
  for (const count of [1001, 100_000]) {
    expect((await link(count)).body.issues).toMatchObject([{ path: "tags.connect" }]);
  }
});

test.for([
  ["tags/many", `[${times(300_000, () => "{}")}]`],
  ["posts", `{"title":"x","authorId":1,"tags":{"connect":[${times(300_000, () => "{}")}]}}`],
  ["tags", `{${times(80_000, (n) => `"${n}":0`)}}`],
])("a body for %s that is all mistakes gets a short refusal", async ([path, body]) => {
  const { status, text } = await post(path!, body);
  expect([status, text.length < 50_000]).toEqual([400, true]);
});

test("included lists of 400,000 rows are cut in the database, and crowd out no other", async () => {
  const prisma = await app.prisma();
  const { id: authorId } = await prisma.user.create({ data: { email: "busy@example.com" } });
  const sizes = { a: 200_000, b: 3, c: 0, d: 200_000, e: 100 };
  for (const [id, size] of Object.entries(sizes)) {
    await prisma.post.create({ data: { id, title: id, authorId } });
    await prisma.$executeRaw`
      WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${size})
      INSERT INTO Comment (postId, content) SELECT ${id}, ${id} || i FROM n WHERE i <= ${size}`;
  }
  const expected = Object.entries(sizes).map(([id, size]) => ({
    comments: times(Math.min(size, 100), (n) => ({ content: `${id}${n + 1}` })),
  }));
  expect((await get(`posts?authorId=${authorId}&fields=comments.content`)).body).toMatchObject({
    data: expected,
    truncated: ["comments"],
  });
  expect((await get(`users/${authorId}?fields=posts.comments.content`)).body).toEqual({
    data: { posts: expected },
    truncated: ["posts.comments"],
  });
});
