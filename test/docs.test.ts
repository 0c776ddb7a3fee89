import { readdirSync, readFileSync, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { checkout, createApp, type Server } from "./harness/index.js";

const read = (path: string) => readFileSync(join(checkout, path), "utf8");

function blocks(page: string, language: string) {
  const fenced = read(`docs/${page}.md`).matchAll(/^```(\w+)\n(.*?)^```/gms);
  return [...fenced].filter((block) => block[1] === language).map((block) => block[2]!);
}

/** An exchange is a request line, then a line with the status and a part of the answer. */
async function replay(api: Server, page: string) {
  const exchanges = blocks(page, "http").flatMap((block) => block.trim().split("\n\n"));
  expect(exchanges).not.toEqual([]);
  for (const exchange of exchanges) {
    const [, method, path, body, status, answer] = /^(\w+) (\S+)(?: (.+))?\n(\d+) (.+)$/.exec(
      exchange,
    )!;
    const reply = await api.request(method!, path!, { body, contract: false });
    expect(reply, exchange).toMatchObject({ status: Number(status), body: JSON.parse(answer!) });
  }
}

const appOf = (page: string) => ({
  schema: blocks(page, "prisma")[0]!,
  config: blocks(page, "ts")[0],
});

test("the examples of model routes, queries and interceptors hold", async () => {
  const files = { "src/modules/post/post.interceptors.ts": blocks("interceptors", "ts")[0]! };
  const api = await (await createApp({ ...appOf("models"), files })).start();
  for (const page of ["models", "queries", "interceptors"]) await replay(api, page);
});

test("the example of resources holds", async () => {
  await replay(await (await createApp(appOf("resources"))).start(), "resources");
});

test("the example of the config reference holds", async () => {
  const app = await createApp({ ...appOf("models"), config: blocks("config", "ts")[0] });
  const prisma = await app.prisma();
  await prisma.tag.createMany({ data: ["a", "b", "c"].map((name) => ({ name })) });
  const api = await app.start();
  expect((await api.get("/v1/tags")).body).toMatchObject({ total: 3, results: 2 });
  expect((await api.get("/v1/tags?name=a&NOT__name=a")).body.total).toBe(0);
  expect((await api.get("/v1/tags?limit=51")).status).toBe(400);
  expect((await api.get("/v1/posts")).status).toBe(404);
});

test("every link between pages leads to a file", () => {
  const pages = readdirSync(join(checkout, "docs")).filter((name) => name.endsWith(".md"));
  const broken = ["README.md", ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
    [...read(page).matchAll(/\]\(([\w./-]+)(#[\w-]+)?\)/g)]
      .filter(([, target]) => !existsSync(join(checkout, dirname(page), target!)))
      .map(([, target]) => `${page}: ${target}`),
  );
  expect(broken).toEqual([]);
});
