import { beforeAll, describe, expect, test } from "vitest";
import { Client, CONFIG } from "./client.js";
import { config, endpoint, endpoints, FILES, GET, note, rule, SCHEMA } from "./project.js";
import { SCHEMA_FILE } from "./project.js";

const RESOURCES = `resources: {
    "/teams(Team)": { rA: true, r: { allow: "@team.ownerId=@req_user.id" } },
    "/teams/tasks(Task)": { c: true },
  },`;
const TREE = endpoints("");
const WHOLE = { start: { line: 0, character: 0 }, end: { line: 999, character: 0 } };

/** Puts the cursor into a text: `cursor(text, "Ord|ers:")`. */
const cursor = (text: string, marked: string) => text.replace(marked.replace("|", ""), marked);

let client: Client;
beforeAll(async () => {
  client = await Client.start({
    ...FILES,
    "src/modules/account/get-saved.query.ts": "export const query = (cls) => cls.Email;\n",
  });
});

async function ask(method: string, marked: string, more = {}) {
  return client.request(`textDocument/${method}`, { ...(await client.at(marked)), ...more });
}

async function askOfFile(method: string, text: string, more = {}) {
  await client.set(CONFIG, text);
  return client.request(`textDocument/${method}`, {
    textDocument: { uri: client.uri(CONFIG) },
    ...more,
  });
}

describe("hover", () => {
  test.each([
    ["a method", cursor(TREE, "PO|ST"), ["POST /api/account/:uid/orders  admins"]],
    [
      "an endpoint",
      cursor(TREE, "Ord|ers:"),
      ["GET  /api/account/:uid/orders/:oid", "POST /api/account/:uid/orders "],
    ],
    ["a name in Subs", cursor(TREE, `["Ord|ers"]`), ["/api/account/:uid/orders/:oid"]],
    [
      "a param",
      cursor(TREE, "U|ID: true"),
      ["**UID**: User id", "PT.Int({ min: 1 }), in the path"],
    ],
    ["a placeholder", cursor(TREE, ":U|ID:"), ["**UID**: User id"]],
    ["a link", endpoint(`Links: ["/no|tes"], ${GET}`), ["text\nGET /api/notes  admins\n`"]],
    [
      "a rule's const",
      note("allow: o|wn", `const own = "@note.public=true";`),
      ["{ public: true }"],
    ],
    [
      "the key of a rule",
      note(`al|low: { and: ["@note.public=true", "@note.id=1"] }`),
      ["public: true", "id: 1"],
    ],
    ["a base", cursor(TREE, "Acc|ount:"), ["/api/account/orders/lines"]],
    [
      "a connective",
      note(`allow: { a|nd: ["@note.public=true", "@note.id=1"] }`),
      ["public: true", "id: 1"],
    ],
    ["Merge: true", cursor(TREE, "Merge: tr|ue"), ["POST /api/account/:uid/orders\n"]],
    ["a version", endpoint(`Params: { Email: ["LO|GIN"] }, ${GET}`), [`by default ""`]],
    ["a resource's model", cursor(config(RESOURCES), "(Te|am)"), ["GET /api/teams/:teamId"]],
    ["a limit", note(`limits: ["exp|orts"]`), ["exports: 3 in 60 s"]],
    [
      "a model",
      config("models: { No|te: { authentication: false } },"),
      ["/api/notes/:id   anyone"],
    ],
    [
      "a resource",
      cursor(config(RESOURCES), "tas|ks("),
      ["POST /api/teams/:teamId/tasks  logged in"],
    ],
    [
      "a rule",
      rule("@note.auth|orId=@req_user.id"),
      ["authorId: Int", "Holds when", "{ authorId: user.id }"],
    ],
    [
      "a custom route",
      config(`routes: { "GET /pi|ng": { allow: true } },`),
      ["GET /api/ping  logged in"],
    ],
  ])("on %s", async (_, marked, parts) => {
    const { contents } = await ask("hover", marked);
    for (const part of parts) expect(contents.value).toContain(part);
  });

  test("is silent elsewhere", async () => {
    expect(await ask("hover", cursor(TREE, "Que|ry"))).toBeNull();
  });
});

describe("definition", () => {
  test.each([
    [rule("@note.ti|tle=x"), "prisma/schema.prisma: «title»    String"],
    [rule("@no|te.title=x"), "prisma/schema.prisma: model «Note» {"],
    [rule("@req_user.role=ad|min"), "prisma/schema.prisma: «admin»"],
    [config("models: { Te|am: {} },"), "prisma/schema.prisma: model «Team» {"],
    [endpoint(`Subs: ["ord|ers"]`), "routes.config.ts: «Orders»: new RouteDB({"],
    [endpoint(`Subs: ["Orders"], Merge: "PO|ST"`), "routes.config.ts: «POST»: () =>"],
    [endpoint(`Params: { Em|ail: true }`), "routes.config.ts: «Email»: new GNParam("],
    [endpoint(`Params: { Email: ["LO|GIN"] }`), `.AddVersion("«LOGIN»"`],
    [endpoint(`Links: ["/no|tes"], ${GET}`), "prisma/schema.prisma: model «Note» {"],
    [note(`limits: ["ex|ports"]`), "routes.config.ts: limits: { «exports»:"],
    [cursor(config(RESOURCES), "/tea|ms/tasks"), `routes.config.ts: "/«teams»(Team)"`],
  ])("leads to the declaration: %#", async (marked, expected) => {
    const found = (await ask("definition", marked)).map((location) => client.show(location));
    expect(found).toEqual([expect.stringContaining(expected)]);
  });

  test.each([
    ["@note.pub|lic=true", "«public»   Boolean"],
    ["@no|te.public=true", "model «Note» {"],
    ["@note.i|d=1", "«id»       Int     @id"],
  ])("follows %s into a schema that is broken", async (text, expected) => {
    await client.set(SCHEMA_FILE, `// a\n// b\n\n${SCHEMA.replace("title    String", "title")}`);
    const found = (await ask("definition", rule(text))).map((location) => client.show(location));
    await client.close(SCHEMA_FILE);
    expect(found).toEqual([expect.stringContaining(expected)]);
  });
});

describe("references", () => {
  const marks = (locations: any[]) =>
    locations.map((location) => /.{2}«.*»./.exec(client.show(location))?.[0]).sort();

  test("of a default param are its uses in Params, paths and SQL", async () => {
    const context = { includeDeclaration: false };
    const found = await ask("references", cursor(TREE, "U|ID: new"), { context });
    expect(marks(found)).toEqual([" :«UID»:", "/:«uid»/", "{ «UID»:"]);
  });

  test("of a field, asked in the schema, are its uses in the config", async () => {
    await client.set(CONFIG, note(`allow: "@note.title=x", hidden: ["title"]`));
    const at = client.position(SCHEMA.indexOf("title"), SCHEMA_FILE);
    const context = { includeDeclaration: true };
    const found = await client.request("textDocument/references", { ...at, context });
    expect(marks(found)).toEqual([": «title» ", `["«title»"`, "e.«title»="]);
  });
});

test("inlay hints give the URL of each endpoint method and resource", async () => {
  const hints = await askOfFile("inlayHint", TREE.replace("limits:", `${RESOURCES}\n  limits:`), {
    range: WHOLE,
  });
  const lines = client.text().split("\n");
  const shown = hints.map(({ position, label }) => {
    return `${lines[position.line]?.slice(0, position.character).split(" ").at(-1)} ${label}`;
  });
  expect(shown).toEqual([
    "GET: /api/account/:uid",
    "GET: /api/account/:uid/orders/:oid",
    "POST: /api/account/:uid/orders",
    "GET: /api/account/orders/lines",
    `"/teams(Team)": /api/teams/:teamId`,
    `"/teams/tasks(Task)": /api/teams/:teamId/tasks`,
  ]);
});

test("symbols are the routes by URL", async () => {
  const symbols = await askOfFile("documentSymbol", TREE);
  expect(symbols.slice(0, 3).map(({ name, detail }) => `${name}, ${detail}`)).toEqual([
    "GET /api/account/:uid, admins",
    "GET /api/account/:uid/orders/:oid, admins",
    "POST /api/account/:uid/orders, admins",
  ]);
  const found = await client.request("workspace/symbol", { query: "get lines" });
  expect(found.map(({ name }) => name)).toEqual(["GET /api/account/orders/lines"]);
});

test("semantic tokens mark the parts of a policy string", async () => {
  const text = note(
    `allow: { or: [own, "'😀'=@note.title"] }`,
    `const own = "@req_user.role=admin";`,
  );
  const { data } = await askOfFile("semanticTokens/full", text);
  const types = ["root", "field", "operator", "literal"];
  const tokens: string[] = [];
  for (let i = 0, line = 0, column = 0; i < data.length; i += 5) {
    column = data[i] === 0 ? column + data[i + 1] : data[i + 1];
    line += data[i];
    tokens.push(`${types[data[i + 3]]} ${text.split("\n")[line]?.substr(column, data[i + 2])}`);
  }
  expect(tokens).toEqual([
    ...["root @req_user", "field role", "operator =", "literal admin"],
    ...["literal '😀'", "operator =", "root @note", "field title"],
  ]);
});

test("the routes of the view are those of routes list", async () => {
  client.project.write(CONFIG, TREE);
  await client.close(CONFIG);
  const [{ routes }] = await client.request("createRoutes/projects");
  const shown = routes.map(({ method, path, access, location }) => {
    const source = `${client.fileOf(location.uri)}:${location.range.start.line + 1}`;
    return { method, path, access, source };
  });
  expect(shown).toEqual(JSON.parse((await client.project.routes("list", "--json")).stdout));
});

describe("rename", () => {
  const reads = `Merge: true, allow: "@params.uid=@req_user.id", Params: { UID: true }, Links: ["/account/:uid"]`;
  const code = (query: string) => endpoint(`${reads}, GET: () => ({ Query: ${query} })`);

  test.each([
    [
      "an endpoint, in Subs and Links",
      endpoint(`Subs: ["ord|ers"], Links: ["/account/orders/lines"], ${GET}`),
      "Sales",
      ["Sales: new RouteDB", `Subs: ["sales"]`, `Subs: ["Sales"]`, `"/account/sales/lines"`],
    ],
    [
      "an endpoint, to a key with quotes",
      cursor(TREE, "Ord|ers:"),
      "past-orders",
      [`"past-orders": new`],
    ],
    [
      "an endpoint that is a shorthand",
      endpoints("Ed|it,", `const Edit = new RouteDB({ ${GET} });`),
      "Change",
      ["Change: Edit,", "const Edit"],
    ],
    [
      "a default param, in paths, rules, links, SQL and code",
      cursor(code("(cls) => [cls.UID, other.UID]"), "U|ID: new"),
      "Owner",
      [
        "Owner: new GNParam",
        "/:owner/",
        "@params.owner=",
        `/account/:owner"`,
        "SELECT :Owner:",
        "[cls.Owner, other.UID]",
      ],
    ],
    [
      "a param that code destructures",
      cursor(code("({ UID }) => UID"), ":U|ID:"),
      "Owner",
      ["({ Owner: UID }) => UID"],
    ],
    [
      "a param of a disabled method",
      endpoint(`disabled: true, Params: { Em|ail: true }, POST: () => ({ Query: (c) => c.Email })`),
      "Mail",
      ["(c) => c.Mail", "PT.Email"],
    ],
    [
      "a base, in Links",
      cursor(code("() => []"), "Acc|ount:"),
      "Profile",
      ["Profile: {", `"/profile/:uid"`],
    ],
    [
      "a header",
      endpoint(`Doc: { Headers: { "X-To|ken": true } }, ${GET}`),
      "X-Key",
      [`"X-Key": true`, `"X-Key": new`],
    ],
    [
      "a version",
      endpoint(`Params: { Email: ["LO|GIN"] }, ${GET}`),
      "SIGNIN",
      [`["SIGNIN"]`, `AddVersion("SIGNIN"`],
    ],
    ["a limit", note(`limits: ["ex|ports"]`), "heavy use", [`["heavy use"]`, `{ "heavy use": {`]],
  ])("of %s checks clean", async (_, marked, newName, parts) => {
    expect(await ask("prepareRename", marked)).toHaveProperty("start");
    expect(await client.problems()).toEqual([]);
    await client.apply(await ask("rename", marked, { newName }));
    for (const part of parts) expect(client.text()).toContain(part);
    expect(await client.problems()).toEqual([]);
  });

  test("goes ahead beside a warning that strict made an error", async () => {
    const gap = `strict: true, models: { Note: { allow: false } }, resources: { "/n(Note)": { r: true } },`;
    const marked = cursor(endpoints("").replace("limits:", `${gap} limits:`), "Em|ail: new");
    await client.apply(await ask("rename", marked, { newName: "Mail" }));
    expect(client.text()).toContain("Mail: new");
    expect(await client.diagnostics()).toMatchObject([{ code: "unused-rule", severity: 1 }]);
  });

  test.each([
    [cursor(TREE, "Lin|es:"), "Orders", `"Orders" is taken`],
    [cursor(TREE, "Lin|es:"), "a/b", "cannot be one segment"],
    [cursor(TREE, "U|ID: new"), "Email", `"Email" is taken`],
    [cursor(endpoint(`Params: { Page: true }, ${GET}`), "Em|ail: new"), "Page", `"Page" is taken`],
    [cursor(TREE, "Em|ail: new"), "uid", `"uid" is taken`],
    [cursor(endpoint(`Subs: ["zz"]`), "Em|ail: new"), "Mail", "Mend the errors first"],
    ...["(c) => f(c)", "(c) => c[key]", "({ ...all }) => all.Email", "wrap(f)"].map((query) => [
      endpoint(
        `Params: { Em|ail: true }, GET: () => ({ Query: ${query} })`,
        `const f = (c) => c.Email, key = "Email", wrap = (it) => it;`,
      ),
      "Mail",
      "may read Email in a way that a rename cannot follow",
    ]),
    [
      endpoints(
        `A: new RouteDB({ Params: { Em|ail: true }, GET: () => ({ Query: f }) }),
        B: new RouteDB({ Params: { Email: new GNParam({}) }, GET: () => ({ Query: f }) }),`,
        "const f = (c) => c.Email;",
      ),
      "Mail",
      "also reads another param",
    ],
    [
      endpoints(
        "...acts,",
        `const acts = { Ed|it: new RouteDB({ ${GET} }) }; export const k = acts.Edit;`,
      ),
      "Change",
      "routes.config.ts:2 may read the key Edit",
    ],
    [endpoints("Sa|ved: new RouteDB({ GET: () => ({}) }),"), "Kept", "would no longer run"],
    [
      endpoints("Saved: new RouteDB({ Params: { Em|ail: true }, GET: () => ({}) }),"),
      "Mail",
      "does not edit stubs",
    ],
    [endpoint("Params: { Pa|ge: true }"), "Sheet", "Page is built in"],
    [endpoint(`Subs: ["Ord|ers"] Merge: true`), "Sales", "syntax error"],
  ])("is refused with a reason: %#", async (marked, newName, reason) => {
    await expect(ask("rename", marked, { newName })).rejects.toThrow(reason);
  });

  test("leaves other names to the editor", async () => {
    expect(await ask("prepareRename", rule("@note.ti|tle=x"))).toBeNull();
  });
});
