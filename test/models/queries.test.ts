import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, type Server } from "../harness/index.js";
import { config, schema } from "./blog.js";

let app: App;
let api: Server;
let prisma: any;

beforeAll(async () => {
  app = await createApp({ schema, config, recordSql: true });
  [api, prisma] = await Promise.all([app.start(), app.prisma()]);
  await prisma.user.createMany({
    data: [
      { id: 1, email: "one@example.com", name: "Writer", age: 30, password: "$secret" },
      { id: 2, email: "two@example.com", name: null, age: 40 },
    ],
  });
  await prisma.profile.create({ data: { userId: 1, bio: "Long" } });
  const day = (n: number) => new Date(Date.UTC(2025, 0, n));
  await prisma.post.createMany({
    data: [
      {
        id: "a",
        title: "Alpha",
        body: "100% true",
        price: 10,
        authorId: 1,
        published: true,
        status: "LIVE",
        createdAt: day(1),
      },
      { id: "b", title: "beta", body: null, price: 50, authorId: 1, flag: true, createdAt: day(2) },
      {
        id: "c",
        title: "123",
        body: "ALPHA again",
        price: 75,
        authorId: 2,
        published: true,
        status: "REVIEW",
        flag: false,
        createdAt: day(3),
      },
      { id: "d", title: "true", body: "a,b", price: 100, authorId: 2, createdAt: day(3) },
      { id: "e", title: "null", body: null, price: 50, authorId: 2, flag: true, createdAt: day(4) },
    ],
  });
  await prisma.comment.createMany({
    data: [
      { postId: "a", content: "interesting" },
      { postId: "a", content: "dull" },
      { postId: "b", content: "interesting" },
      ...Array.from({ length: 120 }, () => ({ postId: "e", content: "spam" })),
    ],
  });
  await prisma.page.createMany({
    data: [1, 2, 3].map((n) => ({ org_id: 1, slug: `p${n}`, page: n, limit: n, size__max: n })),
  });
  await prisma.sample.createMany({
    data: [{ b: { city: "Oslo", tags: ["x"] }, a: 1 }, { b: { city: "Lima" } }].map((row, n) => ({
      id: n + 1,
      ...row,
    })),
  });
});

async function ids(query: string, path = "posts", key = "id") {
  const { status, body } = await api.get(`/api/${path}?${query}`);
  expect(status, JSON.stringify(body)).toBe(200);
  return body.data.map((row: any) => row[key]).join("");
}

describe("filters", () => {
  test.each([
    ["", "abcde"],
    ["published=true&authorId=1", "abc"],
    ["published=true&authorId=1&filterMode=and", "a"],
    ["price__gte=50&price__lt=100", "bce"],
    ["price[gte]=50&price__lt=100", "bce"],
    ["price%5Bgt%5D=75", "d"],
    ["title=123", "c"],
    ["title=true", "d"],
    ["title=null", "e"],
    ["body=null", "be"],
    ["body__not=null", "acd"],
    ["body=a,b", "d"],
    ["id=a&id=c", "ac"],
    ["id__in=a&id__in=c&id__in=d", "acd"],
    ["id[in][]=a&id[in][]=b", "ab"],
    ["id[in][0]=a&id[in][1]=e", "ae"],
    ["id__notIn=a,b", "cde"],
    ["id__in=", ""],
    ["flag__in=false,null", "acd"],
    ["flag__notIn=false,null", "be"],
    ["status=LIVE", "a"],
    ["status__not=DRAFT", "ac"],
    ["title__icontains=ALP", "a"],
    ["title[contains]=ALP&title[mode]=insensitive", "a"],
    ["title__startsWith=be", "b"],
    ["title__endsWith=ue", "d"],
    ["title__not__contains=l&title__not=123", "bd"],
    ["createdAt__gte=2025-01-03", "cde"],
    ["createdAt__lt=2025-01-02T01:00:00+01:00", "a"],
    ["author[age]=30", "ab"],
    ["author__age__gt=30", "cde"],
    ["author__name=null", "cde"],
    ["author[isNot][age]=30", "cde"],
    ["author__profile=null", "cde"],
    ["author__profile__isNot=null", "ab"],
    ["author__profile__isNot__bio=Long", "cde"],
    ["comments[some][content][contains]=interest", "ab"],
    ["comments__every__content=interesting", "bcd"],
    ["comments__none__content=interesting", "cde"],
    ["author__posts__some__title=beta", "ab"],
    ["OR[0][title]=beta&OR[1][price]=100", "bd"],
    ["AND[0][price]=50&AND[1][authorId]=2", "e"],
    ["NOT[price]=50&NOT[authorId]=2", "abcd"],
    ["search=alpha", "ac"],
    ["search=alpha&authorId=2&price=1", "c"],
    ["search=", "abcde"],
  ])("?%s", async (query, expected) => {
    expect(await ids(query)).toBe(expected);
  });

  test("% and _ are plain characters, where the database can do that", async () => {
    expect(await ids("body__contains=0%25")).toBe("a");
    const isLiteral = app.database !== "sqlite";
    expect(await ids("title__contains=b_ta")).toBe(isLiteral ? "" : "b");
    expect(await ids("search=%25")).toBe(isLiteral ? "a" : "abcde");
    expect(await ids("title__endsWith=%5C")).toBe("");
  });

  test("search leaves out ids and hidden fields", async () => {
    expect(await ids("search=secret", "users")).toBe("");
    expect((await api.get("/api/comments?search=e&limit=1")).body.total).toBe(2);
    expect(await ids("search=x", "samples")).toBe("");
  });

  test("a reserved word wins over a field, which an operator reaches", async () => {
    expect(await ids("page=2&limit=1", "pages", "page")).toBe("2");
    expect(await ids("page[equals]=3", "pages", "page")).toBe("3");
    expect(await ids("limit__lt=2", "pages", "page")).toBe("1");
  });

  test("a field's name may hold two underscores", async () => {
    expect(await ids("size__max=2", "pages", "page")).toBe("2");
    expect(await ids("size__max__gte=2&sort=-size__max", "pages", "page")).toBe("32");
  });

  test.each([
    ["b[path]=city&b[equals]=Oslo", "1"],
    ["b[path]=tags.0&b[equals]=x", "1"],
    ["b__path=city&b__string_starts_with=Li", "2"],
    ["a=null", "2"],
    ["a__not=null", "1"],
  ])("on Json: ?%s", async (query, expected) => {
    expect(await ids(query, "samples")).toBe(expected);
  });
});

describe("refusals", () => {
  test.each([
    ["titel=x", "titel"],
    ["title__has=x", "title__has"],
    ["price__contains=1", "price__contains"],
    ["status__gt=LIVE", "status__gt"],
    ["price=cheap", "price"],
    ["published=yes", "published"],
    ["published=null", "published"],
    ["title=%00", "title"],
    ["title[equals][x]=1", "title[equals][x]"],
    ["title[=1", "title["],
    ["author=1", "author"],
    ["comments[content]=x", "comments[content]"],
    ["constructor=x", "constructor"],
    ["__proto__[x]=1", "__proto__[x]"],
    ["page=-1", "page"],
    ["page=0", "page"],
    ["page=99999999999", "page"],
    ["limit=0", "limit"],
    ["limit=1001", "limit"],
    ["limit=1&limit=2", "limit"],
    ["filterMode=XOR", "filterMode"],
    ["sort=nothing", "sort"],
    ["sort=comments.id", "sort"],
    ["sort=author", "sort"],
    ["fields=nothing", "fields"],
    ["fields=title.x", "fields"],
    ["cursor=junk", "cursor"],
    ["cursor=&page=2", "page"],
    ["cursor=&sort=author.age", "cursor"],
    ["fields=+author.posts.author.posts.author", "fields"],
    [
      "author__posts__some__author__posts__some__author__id=1",
      "author__posts__some__author__posts__some__author__id",
    ],
    [Array.from({ length: 101 }, (_, n) => `price=${n}`).join("&"), "price"],
  ])("?%s", async (query, path) => {
    const { status, body } = await api.get(`/api/posts?${query}`);
    expect([status, body.issues[0].path]).toEqual([400, path]);
  });

  test.each([
    "users?fields=FIELD",
    "users?fields=-FIELD",
    "users?sort=FIELD",
    "users?FIELD=x",
    "posts?author__FIELD__startsWith=$",
    "posts?OR[0][author][FIELD]=x",
    "posts?sort=author.FIELD",
    "posts?fields=+author.FIELD",
  ])("a hidden field is refused as an unknown one is: %s", async (url) => {
    const hidden = await api.get(`/api/${url.replace("FIELD", "password")}`);
    const unknown = await api.get(`/api/${url.replace("FIELD", "unknown")}`);
    expect([hidden.status, hidden.text]).toEqual([
      400,
      unknown.text.replaceAll("unknown", "password"),
    ]);
  });
});

describe("sort and paging", () => {
  test.each([
    ["sort=-price", "dcbea"],
    ["sort=price,-id", "aebcd"],
    ["sort=-createdAt,price", "ecdba"],
    ["sort=-author.age,-price", "dceba"],
    ["sort=author__age&sort=-id", "baedc"],
    ["limit=2&page=2", "cd"],
    ["limit=2&page=9", ""],
  ])("?%s", async (query, expected) => {
    expect(await ids(query)).toBe(expected);
  });

  test("the envelope counts all rows, and the page defaults to 30", async () => {
    expect((await api.get("/api/comments")).body).toMatchObject({ total: 123, results: 30 });
  });

  const sorts = [
    "",
    "-price",
    "body",
    "-body",
    "flag,-status",
    "-flag,title",
    "status",
    "-createdAt,published",
  ];
  test.each(sorts)("a cursor walks sort=%s as pages do", async (sort) => {
    let seen = "";
    for (let cursor = ""; cursor !== null;) {
      const { body } = await api.get(`/api/posts?sort=${sort}&limit=2&fields=id&cursor=${cursor}`);
      expect(body).not.toHaveProperty("total");
      expect(Object.keys(body.data[0])).toEqual(["id"]);
      seen += body.data.map((row: any) => row.id).join("");
      cursor = body.next;
    }
    expect(seen).toBe(await ids(`sort=${sort}`));
  });

  test("a cursor outlives its row, and belongs to its sort", async () => {
    await prisma.tag.createMany({ data: ["a", "b", "c"].map((name) => ({ name })) });
    const { next } = (await api.get("/api/tags?sort=name&limit=1&cursor=")).body;
    await prisma.tag.delete({ where: { name: "a" } });
    expect(await ids(`sort=name&cursor=${next}`, "tags", "name")).toBe("bc");
    expect((await api.get(`/api/tags?sort=-name&cursor=${next}`)).status).toBe(400);
  });
});

describe("fields", () => {
  const first = async (fields: string) =>
    (await api.get(`/api/posts/a?fields=${fields}`)).body.data;

  test("pick, add and remove", async () => {
    expect(await first("id,title")).toEqual({ id: "a", title: "Alpha" });
    expect(Object.keys(await first("id,title,+author,-title"))).toEqual(["id", "author"]);
    expect(Object.keys(await first("-id,-body"))).toHaveLength(9);
    expect(await first("title,author.profile.bio")).toEqual({
      title: "Alpha",
      author: { profile: { bio: "Long" } },
    });
  });

  test.each(["+author", "%2Bauthor"])(
    "%s adds the relation, less its hidden fields",
    async (fields) => {
      const { title, author } = await first(fields);
      expect(title).toBe("Alpha");
      expect(Object.keys(author)).toEqual(["id", "email", "name", "age", "createdAt"]);
    },
  );

  test("a long included list is cut, and the response says so", async () => {
    const { body } = await api.get("/api/users/2?fields=+posts.comments");
    expect(body.data.posts.at(-1).comments).toHaveLength(100);
    expect(body.truncated).toEqual(["posts.comments"]);
    expect((await api.get("/api/posts/a?fields=+comments")).body).not.toHaveProperty("truncated");
  });

  test("a delete shows the lists that go with its rows", async () => {
    const comments = { create: { content: "last" } };
    await prisma.post.create({ data: { id: "gone", title: "Gone", authorId: 1, comments } });
    const { body } = await api.delete("/api/posts/many?id=gone&fields=comments.content");
    expect(body.data).toEqual([{ comments: [{ content: "last" }] }]);
  });

  test("includes cost no more statements for more rows", async () => {
    const count = async (limit: number) =>
      (await app.sqlDuring(() => api.get(`/api/comments?fields=+post.author&limit=${limit}`)))
        .length;
    expect(await count(100)).toBe(await count(1));
  });
});

test("a bulk write takes a filter that comes back to its own table", async () => {
  const path = "/api/posts/many?author__posts__some__title=nothing";
  expect((await api.patch(path, { body: { price: 1 } })).body.total).toBe(0);
  expect((await api.delete(path)).body.total).toBe(0);
  const same = { body: { authorId: 1 } };
  expect((await api.patch(path.replace("nothing", "beta"), same)).body.total).toBe(2);
});

test("no query string causes a 500", async () => {
  const name = fc.constantFrom(
    ..."id title body price flag status createdAt author comments tags posts profile age a b big bytes amount at".split(
      " ",
    ),
    ..."equals not in notIn lt gte contains icontains endsWith mode path has string_contains array_contains".split(
      " ",
    ),
    ..."some every none is isNot AND OR NOT 0 1 __proto__".split(" "),
    "",
  );
  const path = fc.array(name, { minLength: 1, maxLength: 4 });
  const key = fc.oneof(
    { weight: 3, arbitrary: path.map((names) => names.join("__")) },
    {
      weight: 2,
      arbitrary: path.map(([head, ...rest]) => head + rest.map((part) => `[${part}]`).join("")),
    },
    fc.constantFrom("sort", "fields", "page", "limit", "cursor", "search", "filterMode"),
  );
  const value = fc.oneof(
    fc.constantFrom(
      "",
      "null",
      "true",
      "1",
      "-1",
      "1e999",
      "1e-999",
      "2025-01-01",
      "0000-01-01",
      "LIVE",
      "insensitive",
      "AAE=",
      "{}",
      "[]",
      "a,null",
      "\\",
      "'",
    ),
    path.map((names) => names.join(".")),
    fc.string({ unit: "binary", maxLength: 4 }),
  );
  // Random keys are mostly refused at their first word, so half of the draws begin well.
  const goodKey = fc.tuple(
    fc.constantFrom(
      "id",
      "NOT__id",
      "a",
      "b",
      "amount",
      "bytes",
      "at",
      "big",
      "body",
      "status",
      "author__name",
    ),
    name,
  );
  const anyKey = fc.oneof(
    key,
    goodKey.map((names) => names.filter(Boolean).join("__")),
  );
  let answered = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom("posts", "samples"),
      fc.array(fc.tuple(anyKey, value), { minLength: 1, maxLength: 2 }),
      async (model, pairs) => {
        const { status, text } = await api.get(`/api/${model}?${new URLSearchParams(pairs)}`);
        expect([200, 400], text).toContain(status);
        if (status === 200) answered++;
      },
    ),
    { seed: 20, numRuns: Number(process.env.FUZZ_RUNS ?? 1000) },
  );
  expect(answered).toBeGreaterThan(10);
});
