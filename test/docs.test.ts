import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { appOf, blocks, read, replay } from "./doc-examples.js";
import { checkout, createApp } from "./harness/index.js";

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
