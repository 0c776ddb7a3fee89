import { existsSync } from "node:fs";
import { createServer, get } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { chromium } from "playwright-core";
import { beforeAll, describe, expect, test } from "vitest";
import { byteRange } from "../../templates/lib/uploads/byte-range.js";
import { logIn, newAccount, PASSWORD } from "../auth/accounts.js";
import { filesOf } from "../doc-pages.js";
import { type App, onCleanUp, type Server } from "../harness/index.js";
import { form, PNG, png } from "../options/forms.js";
import { createShop } from "./shop.js";

let app: App;
let api: Server;
let token: string;
let reader: string;
let file: string;
/** A front end's origin, which is in CORS_ORIGINS. */
let front: string;

async function upload(mount = "") {
  const body = form({ file: png() });
  return (await api.post(`${mount}/api/uploads/images`, { token, body })).body.data[0];
}

beforeAll(async () => {
  const pages = createServer((_req, res) => {
    res.setHeader("Content-Type", "text/html").setHeader("Referrer-Policy", "no-referrer");
    res.end(`<img src="${api.url}${file}">`);
  });
  await new Promise<void>((resolve) => pages.listen(0, "127.0.0.1", resolve));
  onCleanUp(() => void pages.close());
  front = `http://127.0.0.1:${(pages.address() as AddressInfo).port}`;

  app = await createShop(filesOf("config#errors"));
  api = await app.start({ env: { CORS_ORIGINS: front } });
  ({ token } = await newAccount(api, "member"));
  ({ token: reader } = await newAccount(api, "reader"));
  file = `/api/uploads${(await upload()).pathname}`;
});

test("the app compiles", () => app.typecheck());

describe("the OpenAPI document", () => {
  test("gives the class of caller, and no part of a rule", () => {
    const { paths } = app.openapi;
    const operations = [
      paths["/api/items"].get,
      paths["/api/teams"].get,
      paths["/api/teams"].post,
      paths["/api/users"].get,
      paths["/api/teams/{id}"].delete,
    ];
    expect(operations.map((operation) => operation["x-access"])).toEqual([
      "anyone",
      "logged in",
      "some roles",
      "admins",
      "nobody",
    ]);
    expect(JSON.stringify(app.openapi)).not.toMatch(/corp\.example|skunkworks|founder|writers/);
  });

  test.each(["openapi.json", "docs", "docs/start.js", "docs/swagger-ui.css"])(
    "%s obeys the rule of `docs`",
    async (name) => {
      const replies = await Promise.all(
        [undefined, token, reader].map((token) => api.get(`/api/${name}`, { token })),
      );
      expect(replies.map(({ status }) => status)).toEqual([401, 403, 200]);
      expect(replies[2]!.headers.get("cache-control")).toBe("private");
    },
  );

  test("a relation that only that rule reads is loaded, and is for admins to write", async () => {
    const { id, token } = await newAccount(api, "writer");
    const prisma = await app.prisma();
    await prisma.team.create({ data: { name: "writers", users: { connect: { id } } } });
    expect((await api.get("/api/docs", { token })).status).toBe(200);
    expect((await api.patch(`/api/users/${id}`, { token, body: { teamId: null } })).status).toBe(
      403,
    );
  });
});

describe("an answer that depends on the caller", () => {
  test.each([
    ["/api/users/me", true, 200],
    ["/api/users/me", false, 401],
    ["/api/users", true, 403],
    ["/api/items", false, 200],
    ["/api/items/999", true, 404],
    ["/hello", true, 200],
  ])("is private: %s, logged in %s", async (path, hasCookie, expected) => {
    const cookie = hasCookie ? `access_token=${token}` : "";
    const { status, headers } = await api.get(path, { headers: { cookie } });
    expect([status, headers.get("cache-control")]).toEqual([expected, "private"]);
    expect(headers.get("vary")).toMatch(/Origin, Authorization, Cookie/);
  });

  test("is private under an app-wide public policy, which other answers keep", async () => {
    const policy = async (path: string) =>
      (await api.get(path, { token })).headers.get("cache-control");
    expect(await policy("/cached/api/users/me")).toBe("private, max-age=60");
    expect(await policy("/cached/ready")).toBe("public, max-age=60, s-maxage=600");
  });
});

describe("errors", () => {
  const fail = (kind: string) => api.get(`/api/fail/${kind}`, { contract: false });

  test.each(["sdk", "statusCode", "hidden", "body", "outage"])(
    "one without `expose` is a logged 500: %s",
    async (kind) => {
      const { status, body, text } = await fail(kind);
      expect([status, body.code]).toEqual([500, "InternalError"]);
      expect(text).not.toContain("sk_123");
      await api.waitForLog(new RegExp(`sk_123.*${body.requestId}`));
    },
  );

  test("one marked `expose` speaks, with its headers", async () => {
    const { status, body, headers } = await fail("exposed");
    expect([status, headers.get("retry-after")]).toEqual([429, "7"]);
    expect(body).toEqual({ code: "TooManyRequests", message: "key sk_123" });
    expect(await fail("exposedOutage")).toMatchObject({
      status: 503,
      body: { message: "key sk_123", requestId: expect.any(String) },
    });
  });

  test("Express's own refusals stay the client's", async () => {
    expect((await fail("%zz")).status).toBe(400);
    expect((await api.post("/api/items", { token, body: "{" })).body.code).toBe("InvalidInput");
    const { status, text } = await api.get("/api/lost", { contract: false });
    expect([status, text.includes("/no/such")]).toEqual([404, false]);
  });

  test("every 401 has a challenge", async () => {
    const replies = [await logIn(api, "nobody@example.com"), await fail("exposedLogin")];
    for (const { status, headers } of replies) {
      expect([status, headers.get("www-authenticate")]).toEqual([401, "Bearer"]);
    }
  });

  test("the documented middleware sees and reshapes each", async () => {
    const replies = [
      await api.get("/reshaped/api/users/me"),
      await api.post("/reshaped/api/items", { token, body: {} }),
      await api.put("/reshaped/api/items"),
      await api.get("/reshaped/api/no/such/route"),
      await api.get("/reshaped/api/fail/sdk"),
    ];
    expect(replies.map(({ status, body }) => [status, body.error.code])).toEqual([
      [401, "Unauthorized"],
      [400, "InvalidInput"],
      [405, "MethodNotAllowed"],
      [404, "RouteNotFound"],
      [500, "InternalError"],
    ]);
  });
});

describe("a file of 70 bytes", () => {
  const etag = () => `"${file.split("/").at(-1)}"`;
  const filled = (headers: Record<string, string>) =>
    Object.fromEntries(Object.entries(headers).map(([k, v]) => [k, v.replace("TAG", etag())]));

  test.each<[Record<string, string>, number, string?]>([
    [{ range: "bytes=-5000" }, 206, "0-69"],
    [{ range: "bytes=-5" }, 206, "65-69"],
    [{ range: "BYTES=60-5000" }, 206, "60-69"],
    [{ range: "bytes=4-9, 0-3,,900-" }, 206, "0-9"],
    [{ range: "bytes=0-1,5-6" }, 200],
    [{ range: "bytes=70-" }, 416, "*"],
    [{ range: "bytes=-0" }, 416, "*"],
    [{ range: "bytes=x" }, 200],
    [{ range: "pages=900-" }, 200],
    [{ range: "bytes=1-3", "if-range": "TAG" }, 206, "1-3"],
    [{ range: "bytes=1-3", "if-range": "W/TAG" }, 200],
    [{ range: "bytes=900-", "if-range": '"other"' }, 200],
    [{ range: "bytes=1-3", "if-range": "Wed, 21 Oct 2015 07:28:00 GMT" }, 200],
    [{ range: "bytes=900-", "if-none-match": '"other", W/TAG' }, 304],
    [{ "if-none-match": '"other"' }, 200],
    [{ "if-match": '"other", TAG' }, 200],
    [{ "if-match": "W/TAG", "if-none-match": "TAG" }, 412],
  ])("%j is a %i", async (headers, status, range) => {
    const reply = await fetch(api.url + file, { headers: filled(headers) });
    expect([reply.status, reply.headers.get("content-range")]).toEqual([
      status,
      range ? `bytes ${range}/70` : null,
    ]);
    expect(reply.headers.get("cache-control")).toMatch(/^private/);
    const [start, end] = (range ?? "0-69").split("-").map(Number);
    const bytes = Buffer.from(await reply.arrayBuffer());
    if (reply.ok) expect(bytes).toEqual(PNG.subarray(start, end! + 1));
  });

  test("HEAD takes no range, and a write obeys its conditions", async () => {
    expect((await api.request("HEAD", file, { headers: { range: "bytes=1-3" } })).status).toBe(200);
    const body = form({ file: png() });
    const refused = [
      await api.delete(file, { token, headers: { "if-match": '"other"' } }),
      await api.patch(file, { token, body, headers: { "if-none-match": "*" } }),
    ];
    expect(refused.map(({ status }) => status)).toEqual([412, 412]);
    expect((await api.get(file)).status).toBe(200);
  });

  test("a part is exactly the bytes that were asked for", () => {
    const position = fc.nat(12);
    const spec = fc.oneof(
      fc.record({ first: position, last: fc.option(position, { nil: undefined }) }),
      fc.record({ first: fc.constant(undefined), last: position }),
    );
    const specs = fc.array(spec, { minLength: 1, maxLength: 3 });
    const property = fc.property(specs, fc.integer({ min: 1, max: 10 }), (specs, size) => {
      const header = `bytes=${specs.map((it) => `${it.first ?? ""}-${it.last ?? ""}`).join()}`;
      const asked = [...Array(size).keys()].filter((at) =>
        specs.some(({ first, last = size }) =>
          first === undefined ? at >= size - last : at >= first && at <= last,
        ),
      );
      const [start, end] = [asked[0]!, asked.at(-1)!];
      const part = end - start + 1 === asked.length ? { start, end } : undefined;
      expect(byteRange(header, size)).toEqual(asked.length === 0 ? "unsatisfiable" : part);
    });
    fc.assert(property, { seed: 9110, numRuns: 1000 });
  });
});

describe("with CORS on", () => {
  test("an OPTIONS route answers, and a preflight for its path still works", async () => {
    const own = await api.request("OPTIONS", "/api/items/1", { headers: { origin: front } });
    const preflight = await api.request("OPTIONS", "/api/items/1", {
      headers: { origin: front, "access-control-request-method": "PATCH" },
    });
    expect([own.status, own.body, preflight.status]).toEqual([200, { own: 1 }, 204]);
    for (const { headers } of [own, preflight]) {
      expect(headers.get("access-control-allow-origin")).toBe(front);
    }
  });

  test("an OPTIONS route answers for the paths of other routers", async () => {
    expect((await api.request("OPTIONS", "/api/echo")).body).toEqual({ name: "echo" });
  });

  test("a file that was fetched with a login is only for the listed pages and the site", async () => {
    const policy = async (referer: string) =>
      (await api.get(file, { token, headers: { referer } })).headers.get(
        "cross-origin-resource-policy",
      );
    expect(await policy(`${front}/page`)).toBe("cross-origin");
    expect(await policy("https://other.example/")).toBe("same-site");
  });

  const browser = ["/usr/bin/chromium", "/usr/bin/chromium-browser"].find((it) => existsSync(it));
  test.runIf(browser || process.env.CI)("a listed page shows an upload", async () => {
    const running = await chromium.launch({ executablePath: browser });
    onCleanUp(() => running.close());
    const page = await running.newPage();
    await page.goto(front, { timeout: 120_000 });
    expect(await page.evaluate("document.images[0].naturalWidth")).toBe(1);
  });
});

describe("under a serverless adapter", () => {
  test("logins go on being answered", async () => {
    const body = { email: "member@example.com", password: PASSWORD };
    for (let turn = 0; turn < 6; turn++) {
      expect((await api.post("/serverless/api/auth/login", { body })).status).toBe(200);
    }
  });

  test("bodies and files are read behind a guard", async () => {
    const post = (path: string, body: unknown, headers = {}) =>
      api.post(`/serverless/api/${path}`, { token, body, headers });
    expect((await post("items/many", [{ name: "Cup" }])).status).toBe(201);
    expect((await post("items", form({ name: "Jug", photo: png() }))).status).toBe(201);
    expect((await post("echo", "hi", { "content-type": "text/plain" })).body.text).toBe("hi");
    expect((await upload("/serverless")).size).toBe(70);
  });
});

describe("under a mount path", () => {
  test("the page, its assets and the document name it", async () => {
    const load = (path: string) => api.get(path, { token: reader });
    const urls = [...(await load("/shop/api/docs")).text.matchAll(/(?:src|href)="(.*?)"/g)];
    expect(urls).toHaveLength(4);
    for (const [, url] of urls) {
      expect([url, (await load(url!)).status]).toEqual([expect.stringMatching(/^\/shop\//), 200]);
    }
    expect((await load("/shop/api/docs/start.js")).text).toContain('"/shop/api/openapi.json"');
    expect((await load("/shop/api/openapi.json")).body.servers).toEqual([{ url: "/shop" }]);
    expect((await load("/api/openapi.json")).body).toEqual(app.openapi);
  });

  test("so do Location, the URLs of files and links", async () => {
    const body = form({ name: "Vase", photo: png() });
    const made = await api.post("/shop/api/items", { token, body });
    expect(made.headers.get("location")).toBe(`/shop/api/items/${made.body.data.id}`);
    for (const url of [made.body.data.photo, (await upload("/shop")).url]) {
      expect(url).toContain(`${api.url}/shop/api/uploads/images/`);
    }
    expect((await api.get("/shop/api/catalog", { token })).body.links).toEqual({
      items: "/shop/api/items",
    });
  });

  test("one that the client chooses cannot break out of the page's HTML", async () => {
    // fetch would escape these characters itself.
    const options = {
      path: '/tenants/"><b>/api/docs',
      headers: { cookie: `access_token=${reader}` },
    };
    const page = await new Promise((resolve) => get(api.url, options, (res) => resolve(text(res))));
    expect(page).toContain('src="/tenants/%22%3E%3Cb%3E/api/docs/start.js"');
  });
});
