import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { checkout } from "../harness/index.js";
import { Client, CONFIG } from "./client.js";
import { type Mistake, MISTAKES, unmarked } from "./mistakes.js";
import { config, endpoints, FILES, GET, SCHEMA, SCHEMA_FILE } from "./project.js";

let client: Client;
beforeAll(async () => {
  client = await Client.start({ ...FILES, "src/modules/note/note.interceptors.ts": "" });
});

async function check({ code, text, file = CONFIG, fixes = [] }: Mistake) {
  for (const open of [...client.buffers.keys()]) await client.close(open);
  await client.set(file, unmarked(text));
  const document = client.document(file);
  const [start, end] = [text.indexOf("«"), text.indexOf("»") - 1];
  const range = { start: document.positionAt(start), end: document.positionAt(end) };
  expect(await client.problems()).toEqual([`${code} «${document.getText(range)}»`]);
  expect(await client.diagnostics()).toMatchObject([
    { file, range, relatedInformation: [{ message: expect.stringMatching(/\w/) }] },
  ]);

  const actions = await client.request("textDocument/codeAction", {
    textDocument: { uri: document.uri },
    range: { start: range.start, end: range.start },
    context: { diagnostics: [] },
  });
  expect(actions.map((action) => action.title)).toEqual(fixes);
  for (const { edit } of actions) {
    await client.set(file, unmarked(text));
    await client.apply(edit);
    expect(await client.problems(), client.text(file)).toEqual([]);
  }
  expect(client.logged).toEqual([]);
}

test.each(MISTAKES)("$code is on the exact characters, and each fix checks clean (%#)", check);

test.each(MISTAKES.filter(({ fixes }) => fixes))("$code, with CRLF (%#)", (mistake) =>
  check({ ...mistake, text: mistake.text.replaceAll("\n", "\r\n") }),
);

test("each code has a case here and a row in the docs", () => {
  const read = (path: string) => readFileSync(join(checkout, path), "utf8");
  const names = (text: string, pattern: RegExp) =>
    [...text.matchAll(pattern)].map((match) => match[1]).sort();
  const codes = names(read("packages/core/src/source/diagnostic.ts"), /^ {2}\| "([a-z-]+)"/gm);
  expect([...new Set(MISTAKES.map(({ code }) => code))].sort()).toEqual(codes);
  expect(names(read("docs/editor.md"), /^\| `([a-z-]+)`[^|]*\| .+ \| .+ \|$/gm)).toEqual(codes);
});

const MANY = endpoints(
  `Bad: new RouteDB({ Subs: ["Order"], Limits: ["export"], ${GET} }),
        /* é😀 */ Worse: new RouteDB({ Merge: "PUT", Params: { Emial: true }, ${GET} }),`,
  `import { models } from "./config/models.cjs";`,
).replace("limits:", "models,\n  limits:");
const MODELS = `exports.models = {\r\n\tNote: { allow: "'😀'=@note.titel", hiden: [] },\r\n\tTem: {},\r\n};\r\n`;

test.each([
  [
    "mistakes in several files and encodings",
    7,
    {
      [CONFIG]: `\uFEFF${MANY}`,
      "config/models.cjs": Buffer.from(`\uFEFF${MODELS}`, "utf16le"),
      "src/modules/note/note.interceptors.ts": "export const beforeFindMny = [];\n",
    },
  ],
  ["a syntax error", 1, { [CONFIG]: config(`prefix: "/api,`) }],
  ["a broken schema", 1, { [SCHEMA_FILE]: SCHEMA.replace("Boolean @default(false)", "Bool") }],
  [
    "a broken schema and a mistake that needs none",
    2,
    {
      [SCHEMA_FILE]: SCHEMA.replace("Boolean @default(false)", "Bool"),
      [CONFIG]: endpoints(
        `A: new RouteDB({ Subs: ["Ordrs"], allow: "@req_user.id=1", Links: ["/notes"], ${GET} }),`,
      ),
    },
  ],
  ["a missing schema", 1, { [CONFIG]: config(`schema: "elsewhere",`) }],
])("the editor and routes check --json agree on %s", async (_, count, files) => {
  const editor = await Client.start({ ...FILES, ...files });
  const shown = (await editor.diagnostics()).map(({ code, severity, message, file, range }) => ({
    code,
    severity: severity === 1 ? "error" : "warning",
    message,
    file,
    line: range.start.line + 1,
    column: range.start.character + 1,
  }));
  expect(shown).toHaveLength(count);
  expect(shown).toEqual(JSON.parse((await editor.project.routes("check", "--json")).stdout));
});
