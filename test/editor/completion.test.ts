import { beforeAll, describe, expect, test } from "vitest";
import { Client, CONFIG } from "./client.js";
import { config, endpoint, endpoints, FILES, GET, IMPORTS, note, rule } from "./project.js";
import { SCHEMA_FILE } from "./project.js";

const MODELS = ["User", "Note", "Team", "Task"];
const NOTE = ["id", "title", "public", "author", "authorId"];
const USER = ["id", "email", "name", "password", "role", "notes", "teams"];
const CALLER = USER.filter((name) => name !== "password");
const PARAMS = ["Page", "Limit", "UID", "Email"];
const TEAMS = `"/teams(Team)": { r: true },`;

let client: Client;
beforeAll(async () => {
  client = await Client.start(FILES);
});

async function complete(marked: string, context?: object): Promise<any[]> {
  const at = await client.at(marked);
  return (await client.request("textDocument/completion", { ...at, context })) ?? [];
}

async function check(marked: string, expected: string[]) {
  expect((await complete(marked)).map((item) => item.label)).toEqual(expected);
  expect(client.logged).toEqual([]);
}

const cases = (table: [string, string, string[]][]) =>
  test.each(table)("%s", (_, marked, expected) => check(marked, expected));

describe("policy strings", () => {
  cases([
    ["roots", rule("@|"), ["req_user", "note"]],
    ["roots in an empty string", rule("|"), ["@req_user", "@note"]],
    ["fields and relations", rule("@note.|"), NOTE],
    ["in the middle of a name", rule("@note.ti|tle=x"), NOTE],
    ["through a relation", rule("@note.author.|"), USER],
    ["the caller's fields", rule("@note.authorId=@req_user.|"), CALLER],
    ["operators that suit the type", rule("@note.public |"), ["=", "!=", "=in="]],
    ["enum values", rule("@req_user.role=|"), ["admin", "member", "@req_user", "@note"]],
    ["a later item of a list", rule("@req_user.role=in=admin,|"), ["admin", "member"]],
    ["the start of =in=", rule("@note.id=i|"), ["@req_user", "@note", "=in="]],
    ["half an operator", rule("@note.public!|"), ["=", "!=", "=in="]],
    ["enum values in quotes", rule("@req_user.role='|'"), ["admin", "member"]],
    ["in a const that has no use yet", config("", `const own = "@req_user.|";`), CALLER],
    [
      "in a part of a template",
      note("allow: `@note.authorId=${me}`", `const me = "@req_user.|";`),
      CALLER,
    ],
    [
      "in a resource with no operation",
      config(`resources: { "/notes(Note)": { allow: "@note.|" } },`),
      NOTE,
    ],
    ["while auth has a mistake", rule("@req_user.|").replace(`"email"`, `"emial"`), CALLER],
    ["inside and", note(`allow: { and: ["@note.public=true", "@note.|"] }`), NOTE],
    ["in a const", note("allow: own", `const own = "@note.|";`), NOTE],
    ["in a template", note("allow: `@note.|`"), NOTE],
    ["after an escape and an emoji", rule("'\\u00e9😀'=@note.|"), NOTE],
    ["where no value is yet", note("allow: |"), ["@req_user", "@note"]],
    [
      "ancestors of a resource",
      config(`resources: { ${TEAMS} "/teams/tasks(Task)": { r: { allow: "@|" } } },`),
      ["req_user", "task", "team", "params"],
    ],
  ]);
});

describe("models and resources", () => {
  cases([
    ["a blank place in models", config("models: { | },"), MODELS],
    ["a model without a colon yet", config("models: { No| },"), MODELS],
    [
      "the same, above another",
      config("models: {\n    No|\n    Team: {},\n  },"),
      ["User", "Note", "Task"],
    ],
    ["a field list", note(`hidden: ["|"]`), NOTE],
    ["a blank field list", note(`hidden: [|]`), NOTE],
    ["a list leaves out what it has", note(`hidden: ["id", |]`), NOTE.slice(1)],
    ["the same, in quotes", note(`hidden: ["id", "|"]`), NOTE.slice(1)],
    ["limits leaves out what it has", note(`limits: ["exports", "|"]`), []],
    [
      "where takes a unique field",
      config(`resources: { "/people(User)": { where: "|" } },`),
      ["id", "email"],
    ],
    ["the keys of set", note(`set: { | }`), ["id", "title", "public", "authorId"]],
    ["a resource's model", config(`resources: { "/teams(|)": {} },`), MODELS],
    ["the same, before its bracket closes", config(`resources: { "/teams(|" },`), MODELS],
    ["a resource's parent", config(`resources: { ${TEAMS} "/|": {} },`), ["teams"]],
    ["limits", note(`limits: ["|"]`), ["exports"]],
    [
      "the user model",
      `${IMPORTS}\nexport default defineRoutes({ auth: { model: "|" } });`,
      MODELS,
    ],
  ]);
});

describe("endpoints", () => {
  cases([
    ["Subs starts at the top", endpoint(`Subs: ["|"]`), ["Orders"]],
    ["Subs goes on below", endpoint(`Subs: ["orders", "|"]`), ["Lines"]],
    ["Subs ends at a leaf", endpoint(`Subs: ["Orders", "Lines", "|"]`), []],
    ["blank Subs", endpoint(`Subs: [|]`), ["Orders"]],
    ["a blank later item", endpoint(`Subs: ["Orders", |]`), ["Lines"]],
    ["Merge", endpoint(`Subs: ["Orders"], Merge: "|"`), ["GET", "POST"]],
    ["blank Merge", endpoint(`Subs: ["Orders"], Merge: |, ${GET}`), ["GET", "POST"]],
    ["Subs before its quote", endpoint(`Subs: [Or|]`), ["Orders"]],
    ["Merge before its quote", endpoint(`Subs: ["Orders"], Merge: G|`), ["GET", "POST"]],
    [
      "SQL without Params",
      endpoint(`GET: () => ({ Query: ["SELECT :|"] })`),
      PARAMS.map((name) => `${name}:`),
    ],
    ["blank Params", endpoint(`Params: { | }`), PARAMS],
    [
      "Params leaves out what it has",
      endpoint(`Params: { UID: true, | }`),
      ["Page", "Limit", "Email"],
    ],
    ["a param without a colon yet", endpoint(`Params: { Em| }`), PARAMS],
    ["versions", endpoint(`Params: { Email: ["|"] }`), ["REQUIRED", "LOGIN"]],
    ["headers", endpoint(`Doc: { Headers: { | } }`), ["X-Token"]],
    ["Limits", endpoint(`Limits: ["|"], ${GET}`), ["exports"]],
    [
      "SQL placeholders",
      endpoint(`Params: { Email: true }, GET: () => ({ Query: ["SELECT :|"] })`),
      ["Email:"],
    ],
  ]);

  test("Merge shows the path that each method would give", async () => {
    const items = await complete(endpoint(`Subs: ["Orders"], Merge: "|", ${GET}`));
    expect(items.map(({ label, detail }) => `${label} ${detail}`)).toEqual([
      "GET /api/account/:uid/orders/:oid/edit",
      "POST /api/account/:uid/orders/edit",
    ]);
  });

  test("Subs and Params need no schema", async () => {
    const other = await Client.start({ ...FILES, [SCHEMA_FILE]: "model {" });
    for (const [options, expected] of [
      [`Subs: ["|"]`, ["Orders"]],
      ["Params: { | }", PARAMS],
    ] as const) {
      const items = await other.request(
        "textDocument/completion",
        await other.at(endpoint(options)),
      );
      expect(items.map((item) => item.label)).toEqual(expected);
    }
  });

  test("Links offers the GET routes of every kind", async () => {
    const labels = (await complete(endpoint(`Links: ["|"], ${GET}`))).map((item) => item.label);
    expect(labels).toEqual(expect.arrayContaining(["/account/:uid", "/notes/:id", "/users/me"]));
    expect(labels).not.toContain("/auth/login");
  });
});

describe("half-typed text", () => {
  cases([
    ["an unclosed string", config(`models: { Note: { allow: "@note.| } },`), NOTE],
    ["an unclosed string on its own line", note(`\n    allow: "@req_user.|\n  `), CALLER],
    [
      "missing braces above what is needed",
      config(`models: { Note: { allow: "@req_user.|"`),
      CALLER,
    ],
    ["both", config(`models: { Note: { allow: "@req_user.|`), CALLER],
    ["a missing brace after a key", config("models: { No|"), MODELS],
    ["an open Subs above its parent", endpoints(`Edit: new RouteDB({ Subs: ["|`), ["Orders"]],
    ["an open list", endpoints(`Edit: new RouteDB({ Subs: ["Orders", |`), ["Lines"]],
    [
      "open Params above __DEFAULTS",
      endpoints(`Edit: new RouteDB({\n          Params: { Em|`),
      PARAMS,
    ],
    [
      "the end of the file",
      `${IMPORTS}\nexport default defineRoutes({ models: { Note: { hidden: ["|`,
      NOTE,
    ],
    ["a spread that cannot be read", note(`...load(), allow: "@note.|"`), NOTE],
    ["a key that cannot be read", config(`[name()]: 1, models: { | },`), MODELS],
    [
      "CRLF",
      config(`models: {\n    Note: { allow: "@req_user.|\n  },`).replaceAll("\n", "\r\n"),
      CALLER,
    ],
  ]);
});

describe("nothing", () => {
  cases([
    ["in a comment", endpoint(`Params: { /* | */ }`), []],
    ["in a line comment", config(`models: { // a, |\n  },`), []],
    ["in code", endpoint(`GET: () => ({ Query: () => ({ a: "|" }) })`), []],
    ["after a string", note(`allow: "@note.public=true"|`), []],
    ["where an option's name goes", note("|"), []],
  ]);

  test("for a trigger character outside a string", async () => {
    const context = { triggerKind: 2, triggerCharacter: "," };
    expect(await complete(endpoint(`Params: { UID: true,| }`), context)).toEqual([]);
  });
});

test.each([
  [rule("@note.ti|tel=x"), "title", `"@note.title=x"`],
  [rule("@note.public |"), "!=", `"@note.public !="`],
  [config("models: { No| },"), "Note", "models: { Note: {} },"],
  [config("models: { No|: {} },"), "Note", "models: { Note: {} },"],
  [endpoint("Params: { | }"), "Email", "Params: { Email: true }"],
  [endpoint(`Params: { "|": true }`), "Email", `Params: { "Email": true }`],
  [endpoint("Doc: { Headers: { X| } }"), "X-Token", `Headers: { "X-Token": true }`],
  [config(`resources: { "/teams(T|": {} },`), "Team", `"/teams(Team)"`],
  [config(`resources: { ${TEAMS} "|": {} },`), "teams", `"/teams": {}`],
  [rule("@note.id=in|"), "=in=", `"@note.id=in="`],
  [endpoint("Subs: [Or|]"), "Orders", `Subs: ["Orders"]`],
  [endpoint("Subs: [|]"), "Orders", `Subs: ["Orders"]`],
  [endpoint(`Subs: [|"Lines"]`), "Orders", `Subs: ["Orders","Lines"]`],
  [endpoint("Params: {\n|\nUID: true }"), "Email", "Email: true,\nUID: true"],
  [config("models: {\nNo|\nTeam: {} },"), "Note", "Note: {},\nTeam: {}"],
])("choosing an item writes valid text: %#", async (marked, label, expected) => {
  const { textEdit } = (await complete(marked)).find((item) => item.label === label);
  await client.apply({ changes: { [client.uri(CONFIG)]: [textEdit] } });
  expect(client.text()).toContain(expected);
});

test("a client with snippets has its cursor put inside the new value", async () => {
  const capabilities = {
    textDocument: { completion: { completionItem: { snippetSupport: true } } },
  };
  const other = await Client.start(FILES, { capabilities });
  const [item] = await other.request(
    "textDocument/completion",
    await other.at(config("models: { | },")),
  );
  expect(item).toMatchObject({ insertTextFormat: 2, textEdit: { newText: "User: {$0}" } });
});

test.each([
  [rule("@note.au|"), true],
  [rule("@note.title=free|"), false],
  [config(`prefix: "/ap|",`), false],
])("a typed letter opens a list only where it starts a name: %#", async (marked, expected) => {
  expect(await client.request("createRoutes/isInName", await client.at(marked))).toBe(expected);
});
