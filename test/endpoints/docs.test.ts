import { expect, test } from "vitest";
import { PT, PType } from "../../packages/cli/src/config/index.js";
import { analyseActions } from "../../packages/core/test/endpoints/analyse.js";
import { blocks, read } from "../doc-pages.js";
import { createApp } from "../harness/index.js";

const page = read("docs/endpoints.md");
const [config, ownTypes] = blocks("endpoints", "ts");
const code = (cell: string) => cell.replace(/^`|`$/g, "").replaceAll("\\|", "|");
const evaluate = (text: string) => new Function("PT", "PType", text)(PT, PType);

/** The rows of the table with this first line. */
function table(heading: string) {
  const lines = page.slice(page.indexOf(heading)).split("\n\n")[0]!.split("\n").slice(2);
  expect(lines.length).toBeGreaterThan(5);
  return lines.map((line) =>
    line
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

test("the table from config to URL holds", () => {
  const rows = table("| Endpoint | Options | URL |");
  const actions = rows.map(
    ([name, options]) => `${code(name!)}: new RouteDB({ GET: () => ({}), ${code(options!)} })`,
  );
  const urls = rows.flatMap((row) => [...row[2]!.matchAll(/(\w+ )?`(.*?)`/g)]);
  const { paths, problems } = analyseActions(actions.join());
  expect(problems).toEqual([]);
  expect(paths).toEqual(urls.map(([, method = "GET ", path]) => method + path).sort());
});

test("the types give what the page says", () => {
  for (const [type, sent, gives] of table("| Type | Sent | Gives |")) {
    const found = evaluate(`return ${code(type!)}`).check(code(sent!));
    if (gives === "400") expect(found).toHaveProperty("message");
    else expect(found).toEqual(evaluate(`return ${code(gives!)}`));
  }
  const Slugs = evaluate(`${ownTypes!.replaceAll("export ", "")} return Slugs;`);
  expect([Slugs.sanitize(" A-b;c"), Slugs.sanitize("a1")]).toEqual([["a-b", "c"], ""]);
});

test("the first example answers as shown, and an app without endpoints has none of their code", async () => {
  const schema = `model Setting {
    userId Int @map("user_id")
    name String
    value String
    @@id([userId, name])
    @@map("settings")
  }`;
  const app = await createApp({ schema, config });
  await (await app.prisma()).setting.create({ data: { userId: 7, name: "theme", value: "dark" } });
  const [, path, answer] = /^`GET (\S+)` answers `(.*)`/m.exec(page)!;
  expect((await (await app.start()).get(path!)).text).toBe(answer);

  app.remove("routes.config.ts");
  await app.routes("gen");
  expect(app.list("src/generated").filter((file) => file.includes("endpoint"))).toEqual([]);
}, 180_000);
