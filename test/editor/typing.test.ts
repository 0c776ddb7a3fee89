import { expect, test } from "vitest";
import { Client, CONFIG } from "./client.js";
import { endpoints, FILES, GET } from "./project.js";

const SECTIONS = `models: {
    Note: { allow: { or: ["@note.public=true", own] }, set: { authorId: "@req_user.id" }, hidden: ["title"] },
  },
  resources: { "/teams(Team)": { r: true }, "/teams/tasks(Task)": { rA: true, limits: ["exports"] } },
  routes: { "GET /ping/:é": { authentication: false } },`;
const EDIT = `Edit: new RouteDB({
          Subs: ["Orders"], Merge: "GET", Scheme: "/:n(\\\\d+)?/", Params: { Email: ["LOGIN"] },
          Links: ["/account/:uid"], ${GET},
        }),`;
const EXAMPLE = endpoints(EDIT, "const own = `@note.authorId=@req_user.id`;").replace(
  "endpoints:",
  `${SECTIONS}\n  endpoints:`,
);

/** Types `part` back into the example. Gives the text typed so far at each step that had a list. */
async function typeIn(part: string) {
  const client = await Client.start(FILES);
  const start = EXAMPLE.indexOf(part);
  await client.set(CONFIG, EXAMPLE.replace(part, ""));
  const offered: string[] = [];
  for (let typed = 1; typed <= part.length; typed++) {
    await client.type(start + typed - 1, part.charAt(typed - 1));
    const at = client.position(start + typed);
    const items = await client.request("textDocument/completion", at);
    await client.request("textDocument/hover", at);
    for (const { start, end } of items.map((item) => item.textEdit.range)) {
      expect([start.line, end.line]).toEqual([at.position.line, at.position.line]);
      expect(
        start.character <= at.position.character && at.position.character <= end.character,
      ).toBe(true);
    }
    if (items.length > 0) offered.push(part.slice(0, typed));
  }
  expect(client.logged).toEqual([]);
  expect(await client.problems()).toEqual([]);
  return offered;
}

test("a whole config, typed one character at a time, never fails the server", async () => {
  expect((await typeIn(EXAMPLE)).length).toBeGreaterThan(100);
});

test.each([
  [
    SECTIONS,
    [
      "models: {",
      "Not",
      '["@',
      "@note.",
      "public=",
      '"@req_user.',
      'hidden: ["',
      "/teams(",
      '"/teams/tasks(',
      'limits: ["',
    ],
  ],
  [EDIT, ["Subs: [", 'Subs: ["', 'Merge: "', "Params: {", "{ Em", 'Email: ["', 'Links: ["']],
])("lists open while nothing is closed yet: %#", async (part, places) => {
  const offered = await typeIn(part);
  expect(places.filter((place) => !offered.some((text) => text.endsWith(place)))).toEqual([]);
});
