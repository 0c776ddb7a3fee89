import { existsSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { replay } from "./doc-examples.js";
import { anchor, appOf, filesOf, read } from "./doc-pages.js";
import { checkout, createApp } from "./harness/index.js";

test("the examples of queries hold", async () => {
  await replay(await (await createApp(appOf("queries"))).start(), "queries");
});

test("the example of resources holds", async () => {
  await replay(await (await createApp(appOf("access#resources"))).start(), "access#resources");
});

test("the example of changed login routes holds", async () => {
  const section = "access#changing-the-login-routes";
  const app = await createApp({ ...appOf(section), files: filesOf(section) });
  await app.typecheck();
  await replay(await app.start(), section);
});

test("the first example of the config reference holds", async () => {
  const app = await createApp(appOf("config#sections"));
  const prisma = await app.prisma();
  await prisma.note.createMany({ data: ["a", "b", "c"].map((title) => ({ title })) });
  const api = await app.start();
  expect((await api.get("/v1/notes")).body).toMatchObject({ total: 3, results: 2 });
  expect((await api.get("/v1/notes?title=a&NOT__title=a")).body.total).toBe(0);
  expect((await api.get("/v1/notes?limit=51")).status).toBe(400);
  expect((await api.get("/v1/users")).status).toBe(404);
});

test("every link leads to a file, and to a heading that it has", () => {
  const inside = (folder: string) =>
    readdirSync(join(checkout, folder)).map((name) => `${folder}/${name}`);
  const pages = [
    "README.md",
    ...inside("docs").filter((path) => path.endsWith(".md")),
    ...inside("examples").map((folder) => `${folder}/README.md`),
  ];
  const anchors = (path: string) => (read(path).match(/^#+ .*/gm) ?? []).map(anchor);
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)]
      .filter(([, target, heading]) => {
        const path = target ? posix.join(posix.dirname(page), target) : page;
        return !existsSync(join(checkout, path)) || (heading && !anchors(path).includes(heading));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
