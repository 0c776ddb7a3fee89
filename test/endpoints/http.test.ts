import { Validator } from "@seriousme/openapi-schema-validator";
import { ESLint } from "eslint";
import { beforeAll, describe, expect, test } from "vitest";
import type { App, Server } from "../harness/index.js";
import { checkout, createApp, succeeded, testDatabase } from "../harness/index.js";
import { config, files, hasReturning, schema } from "./tree.js";

let app: App;
let api: Server;

beforeAll(async () => {
  app = await createApp({ schema, config, files, recordSql: true });
  const prisma = await app.prisma();
  await prisma.member.createMany({
    data: [
      { id: 1, role: "admin" },
      { id: 2, role: "member" },
    ],
  });
  await prisma.item.create({ data: { name: "bolt", price: 1, size: 9007199254740993n } });
  await prisma.item.create({
    data: { name: "nut", price: 2, size: 7n, sold: new Date("2024-03-01") },
  });
  await prisma.item.create({ data: { name: "pin", price: 3, sold: new Date("2024-05-01") } });
  // The app must not need them.
  const kept = { "routes.config.ts": config, ...files };
  for (const path of ["routes.config.ts", "config"]) app.remove(path);
  api = await app.start();
  app.writeAll(kept);
}, 180_000);

async function result(
  path: string,
  method = "GET",
  body?: unknown,
  headers?: Record<string, string>,
) {
  const reply = await api.request(method, `/api${path}`, { body, headers });
  expect(reply.status, reply.text + api.logs).toBe(200);
  return reply.body.result;
}

async function faults(path: string, method = "GET", body?: unknown) {
  const reply = await api.request(method, `/api${path}`, { body });
  expect(reply.status, reply.text).toBe(400);
  return reply.body.issues.map((issue: { path: string }) => issue.path);
}

describe("paths", () => {
  test.each([
    ["GET", "/account/settings/:sttg_id/email"],
    ["GET", "/account/settings/privacy/:uid"],
    ["GET", "/account/:uid"],
    ["GET", "/user/:uid/settings/privacy/:prv_id/password"],
    ["GET", "/user/:uid/settings/privacy/email"],
    ["GET", "/user/:uid/settings/privacy/:prv_id"],
    ["POST", "/user/:uid/settings/privacy"],
    ["GET", "/user/:uid/settings"],
    ["GET", "/user/:uid"],
  ])("%s %s", async (method, route) => {
    const values = Object.fromEntries([...route.matchAll(/:(\w+)/g)].map(([, n]) => [n, `a-${n}`]));
    const found = await result(route.replaceAll(":", "a-"), method);
    expect(found).toEqual({ route: `/api${route}`, ...values });
  });

  test("alternatives and optional parts are routes of their own", async () => {
    expect(await result("/shapes/post/12")).toEqual({ ID: 12 });
    expect(await result("/shapes/post/a-b?id=5")).toEqual({ Slug: "a-b" });
    expect(await result("/shapes/many/1;2?ids=3")).toEqual({ IDs: [1, 2] });
    expect(await result("/shapes/many")).toEqual({});
    expect(await result("/shapes/tag/add")).toMatchObject({ kind: "add" });
    expect(await result("/shapes/tag/rem/x1/")).toMatchObject({ kind: "rem", q: "x1" });
    expect(await result("/shapes/file/a.csv")).toMatchObject({ name: "a", ext: "csv" });
    expect(await result("/shapes/tag")).toMatchObject({ any: "tag" });
  });

  test.each(["/shapes/post/A1", "/shapes/tag/added", "/shapes/file/a.exe", "/stock/1%0A"])(
    "%s meets no constraint",
    async (path) => expect((await api.get(`/api${path}`)).status).toBe(404),
  );

  test("routes list shows them without constraints, and without the disabled", async () => {
    const routes = JSON.parse(succeeded(await app.routes("list", "--json")).stdout);
    const lines = routes.map((route: any) => `${route.method} ${route.path} ${route.access}`);
    expect(lines).toContain("GET /api/shapes/post/:slug anyone");
    expect(lines).toContain("GET /api/session/admin admins");
    expect(lines.join()).not.toContain("DELETE /api/values/todo");
    expect(routes.find((route: any) => route.path === "/api/account/:uid").source).toMatch(
      /^config\/endpoints\.cfg\.js:\d+$/,
    );
  });
});

describe("parameters", () => {
  test("names match in any case and by alias, and defaults are fresh for each request", async () => {
    expect(await result("/values?MAIL=a@example.com&count=4&tags=b&tags=cC&TAGS=a")).toEqual({
      Email: "a@example.com",
      Count: 8,
      Tags: ["a", "b", "cc", "seen"],
    });
    await result("/values");
    expect(await result("/values?other=1")).toEqual({ Count: 4, Tags: ["seen"] });
  });

  test("a value of the wrong type is a 400 that names the parameter", async () => {
    expect(await faults("/values?email=nobody&count=3")).toEqual(["Email", "Count"]);
    expect(await faults("/values?count=12")).toEqual(["Count"]);
    expect(await faults("/values?count=2&count=4")).toEqual(["Count"]);
    expect(await faults("/values", "POST", { email: { not: "" } })).toEqual(["Email"]);
    expect(await faults("/stock/0")).toEqual(["ID"]);
    expect(await faults(`/stock/among?ids=${"1;".repeat(1001)}`)).toEqual(["IDs"]);
    expect(await faults("/stock", "POST", { name: "" })).toEqual(["Name"]);
    expect(await faults("/stock", "POST", [1])).toEqual(["Name"]);
  });

  test("versions apply in order, and the body wins over the query string", async () => {
    const body = { EMAIL: "A@Example.com", tags: "dropped" };
    expect(await result("/values?email=b@example.com", "POST", body)).toEqual({
      Email: "a@example.com",
      Count: 2,
    });
    expect(await faults("/values", "POST")).toEqual(["Email"]);
  });

  test("what Format finds under another name is checked", async () => {
    expect(await result("/values/owner?user_id=7")).toEqual({ owner: 7 });
    expect(await result("/values/owner")).toEqual({ owner: null });
    expect(await faults("/values/owner?user_id=x")).toEqual(["UserID"]);
    expect(await faults("/values/owner?userid=1&user_id=x")).toEqual(["UserID"]);
    expect(await result("/values/owner?userid=1&user_id=7")).toEqual({ owner: 7 });
  });

  test("so is what it derives from one, even when the key is sent as well", async () => {
    expect(await faults("/values/derived?code=a&tag=+1;2")).toEqual(["Code"]);
    expect(await result("/values/derived?code=a&tag=+B")).toEqual({ Code: "b" });
    expect(await faults("/values/derived?size=1&note=+x")).toEqual(["Size"]);
    // What it makes of its own checked value is the app's choice.
    expect(await result("/values/derived?like=a")).toEqual({ Like: "a%" });
    expect((await result("/values/derived?like=a&note=12")).Like).toBe("a12");
  });

  test("a Format has this.Default, and its throw is a 400", async () => {
    expect(await result("/account/title", "POST", { title: " Hi " })).toBe("Hi!");
    expect(await faults("/account/title", "POST", { title: 1 })).toEqual(["Word"]);
    expect(await faults("/account/title", "POST", {})).toEqual(["Word"]);
  });

  test("types that were assigned to PT serve parameters and functions", async () => {
    expect(await result("/values/added?word=ab&sizes=2;1")).toBe("AB");
    expect(await faults("/values/added?word=longer&sizes=3")).toEqual(["Word", "Sizes"]);
  });

  test("an object's keys and depth cause no error", async () => {
    const odd = { toString: 1, valueOf: 1 };
    const text = JSON.stringify(odd);
    expect(await result("/values/data", "POST", { any: odd, objects: [odd, odd] })).toEqual({
      [text]: { Objects: `${text},${text}` },
    });
    const deep = JSON.parse("[".repeat(40) + "]".repeat(40));
    const body = { any: deep, objects: [deep] };
    expect(await faults("/values/data", "POST", body)).toEqual(["Any", "Objects"]);
  });

  test("a header is read from the headers alone", async () => {
    expect(await result("/values/tenant", "GET", undefined, { "x-tenant": "3" })).toBe(3);
    expect(await faults("/values/tenant?x-tenant=3")).toEqual(["X-Tenant"]);
  });
});

describe("results", () => {
  test("Key indexes the rows and takes its field out", async () => {
    expect((await api.get("/api/values/keyed")).body).toEqual({
      result: {
        1: { name: "Hello", age: 102 },
        2: { name: "World", age: 20 },
        3: { name: "Foo", age: 31 },
        4: { name: "Bar", age: 46 },
      },
      links: {},
    });
  });

  test("links are filled from the parameters and lead somewhere", async () => {
    const { links } = (await api.get("/api/stock/2")).body;
    expect(links).toEqual({ items: "/api/items/2", list: "/api/stock/list" });
    expect((await api.get(links.items)).body.data.name).toBe("nut");
  });

  test("Page and Limit give prev and next", async () => {
    const first = (await api.get("/api/stock/list?limit=2&PAGE=1")).body;
    expect(first).toEqual({
      result: { 1: { name: "bolt" }, 2: { name: "nut" } },
      links: { prev: null, next: "/api/stock/list?limit=2&page=2" },
    });
    expect((await api.get(first.links.next)).body).toEqual({
      result: { 3: { name: "pin" } },
      links: { prev: "/api/stock/list?limit=2&page=1", next: null },
    });
    expect((await api.get("/api/stock/pages/2?limit=1")).body).toEqual({
      result: [{ size: "7" }],
      links: { prev: "/api/stock/pages/1?limit=1", next: "/api/stock/pages/3?limit=1" },
    });
    expect(await faults("/stock/list?page=0&limit=1001")).toEqual(["Page", "Limit"]);
  });

  test("a method without Query answers 501, after its parameters are checked", async () => {
    expect(await faults("/values/todo")).toEqual(["ID"]);
    expect((await api.get("/api/values/todo?id=1")).status).toBe(501);
  });
});

describe("SQL", () => {
  test("quoted text and comments are left alone, and wide numbers survive", async () => {
    expect(await result("/stock/1?id=2")).toEqual([
      { name: "bolt", size: "9007199254740993", quoted: ":ID:" },
    ]);
    expect(await result("/stock/text")).toEqual([{ odd: "a`${b}\n c" }]);
  });

  test("a date is compared as one, and a count is a number", async () => {
    expect(await result("/stock/sold?since=2024-03-01")).toEqual([{ total: 2 }]);
    expect(await result("/stock/sold?since=2024-03-01T00:00:01Z")).toEqual([{ total: 1 }]);
  });

  test("a list binds each item, and may be empty", async () => {
    expect(await result("/stock/among?ids=3;1")).toEqual([1, 3]);
    expect(await result("/stock/among?ids=")).toEqual([]);
    expect(await result("/stock/among", "POST", { ids: [2] })).toEqual([1, 3]);
    expect(await result("/stock/among", "POST", { ids: [] })).toEqual([1, 2, 3]);
    expect(await result("/stock/among", "PUT", { ids: [2, 3] })).toEqual([1, 2, 3]);
    expect(await result("/stock/among", "PUT")).toEqual([1]);
  });

  test.each([
    "x'); DROP TABLE items; --",
    `"a" OR 1=1 /* :ID: ? $1 */ \\'`,
    "2024-01-01T00:00:00.000Z",
  ])("%s is plain data", async (name) => {
    const statements = await app.sqlDuring(async () => {
      expect(await result("/stock", "POST", { name })).toEqual({ count: 1 });
      expect(await result("/stock/named", "POST", { name })).toEqual([{ name }]);
    });
    expect(statements).toHaveLength(2);
    expect(statements.join()).not.toContain(name);
  });

  test("a whole number stays whole in a text column", async () => {
    await result("/stock/label?id=42", "POST");
    expect(await result("/stock/label?id=42")).toEqual([{ name: "42" }]);
  });

  test("an untyped value is one value, whatever was sent", async () => {
    for (const name of [["bolt", "nut"], { strings: ["name"], values: [] }, null]) {
      expect(await result("/stock/named", "POST", { name })).toEqual([]);
    }
  });

  test("a write gives its rows or their count, and a conflict is a 409", async () => {
    const changed = await result("/stock/3", "PATCH", { id: 1 });
    expect(changed).toEqual(hasReturning ? [{ name: "pin" }] : { count: 1 });
    expect((await api.post("/api/stock", { body: { name: "nut" } })).status).toBe(409);
  });
});

describe("moved code", () => {
  test("shares its state, keeps shadowed names apart and finds its imports", async () => {
    const count = await result("/moved/visit", "POST");
    expect(await result("/moved/visit")).toBe(count);
    expect(await result("/gate/door/room?word=open", "POST")).toBe(count + 1);
    expect(await result("/moved/names")).toEqual(["inner", "top", "A"]);
  });

  test("works from a CommonJS file, with the defaults of another tree", async () => {
    expect(await result("/account/greet?numbers=1;2", "POST", { name: "you" })).toBe("Hello you");
    expect(await faults("/account/greet", "POST", { numbers: [10] })).toEqual(["Numbers"]);
    expect(await result("/account/greet")).toEqual([1, 2]);
  });
});

describe("Proc, Private and MID", () => {
  const basic = (text: string) => ({ authorization: `Basic ${btoa(text)}` });

  test("NoData is for strangers, Main for callers and Error for a throw", async () => {
    const post = (headers: Record<string, string>) =>
      result("/session", "POST", undefined, headers);
    expect(await post(basic("guest:a:b"))).toEqual({ stranger: "guest", password: "a:b" });
    expect(await post({ "x-user": "2" })).toEqual({ member: 2 });
    expect(await post(basic("guest:boom"))).toBe("recovered");
    expect((await api.post("/api/session")).status).toBe(401);
    expect(await result("/session/odd", "GET", undefined, basic("a:b"))).toEqual([{ name: "a" }]);
    expect(await result("/session/odd", "POST")).toBe(0);
    expect(await result("/session", "PUT")).toBe("read");
  });

  test("Private is for admins", async () => {
    const as = (id: string) => api.get("/api/session/admin", { headers: { "x-user": id } });
    const replies = await Promise.all(["", "2", "1"].map(as));
    expect(replies.map(({ status }) => status)).toEqual([401, 403, 200]);
  });

  test("a MID runs before all below it, outermost first, and can stop the request", async () => {
    expect((await api.get("/api/gate/door?word=open")).headers.get("x-trail")).toBe("root, door");
    expect((await api.get("/api/gate/hall/yard")).headers.get("x-trail")).toBe("root");
    const before = await result("/moved/visit");
    expect((await api.post("/api/gate/door/room")).status).toBe(403);
    expect((await api.post("/api/gate/door/room?word=tea")).status).toBe(418);
    expect(await result("/moved/visit")).toBe(before);
  });
});

describe("OpenAPI", () => {
  const operation = (path: string, method = "get") => app.openapi.paths[`/api${path}`][method];

  test("tells the types, defaults and places of parameters", () => {
    const schemas = operation("/values").parameters.map((p: any) => [p.name, p.in, p.schema]);
    expect(schemas).toEqual([
      ["Email", "query", { type: "string", format: "email" }],
      ["Count", "query", { title: "Even", type: "integer", maximum: 10, default: 2 }],
      ["Tags", "query", { type: "array", items: { type: "string" }, default: [] }],
    ]);
    expect(operation("/stock", "post").requestBody.content["application/json"].schema).toEqual({
      type: "object",
      required: ["Name"],
      properties: {
        Name: { type: "string", maxLength: 100 },
        Price: { type: "integer", default: 0 },
      },
    });
    expect(app.openapi.components.schemas.Slug).toEqual({ type: "string" });
    expect(operation("/values/tenant")).toMatchObject({
      summary: "Who asks",
      description: "- `/`: Gives the tenant.",
      parameters: [{ name: "X-Tenant", in: "header", required: true }],
    });
  });

  test("is valid", async () => {
    expect(await new Validator().validate(app.openapi)).toEqual({ valid: true });
  });

  test("has the links", () => {
    expect(operation("/stock/{id}").responses[200].links.items).toEqual({
      operationRef: "#/paths/~1api~1items~1%7Bid%7D/get",
      parameters: { id: "$request.path.id" },
    });
  });
});

// The other databases get the same code but for the SQL in it.
if (testDatabase === "sqlite") {
  test("the output passes ESLint", async () => {
    const eslint = new ESLint({
      cwd: app.root,
      overrideConfigFile: `${checkout}/eslint.config.js`,
    });
    const folders = ["endpoints", "config"].map((name) => `src/generated/${name}`);
    const results = await eslint.lintFiles([...folders, "src/modules/values"]);
    expect(results.length).toBeGreaterThan(20);
    expect(results.flatMap(({ messages }) => messages)).toEqual([]);
  }, 120_000);

  test("the output, its stubs and the config pass strict tsc; a stub is written once", async () => {
    const stub = "src/modules/values/get-todo.query.ts";
    const written = app.read(stub).replace(/throw .*/, "return _cls.ID.toFixed(1);");
    app.write(stub, written);
    app.write(
      "src/modules/values/gone.query.ts",
      app.read(stub).replace("getTodo", "gone").replace(".ID.toFixed(1)", ""),
    );
    succeeded(await app.routes("gen"));
    expect(app.read(stub)).toBe(written);
    const tsconfig = JSON.parse(app.read("tsconfig.json"));
    tsconfig.include.push("routes.config.ts");
    tsconfig.compilerOptions.rootDir = ".";
    app.write("tsconfig.json", JSON.stringify(tsconfig));
    await app.typecheck();
  }, 240_000);
}
