import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { Client, CONFIG } from "./client.js";
import { config, endpoints, FILES, IMPORTS, note, rule, SCHEMA, SCHEMA_FILE } from "./project.js";

const SOON = { timeout: 60_000 };
const WITH_COLOUR = SCHEMA.replace("title    String", "title String\n  colour String");
const below = (folder: string, files: Record<string, string>) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));

async function labels(client: Client, marked: string, file?: string) {
  const items = await client.request("textDocument/completion", await client.at(marked, file));
  return items?.map((item) => item.label);
}

test("an unsaved buffer counts until it is closed", async () => {
  const client = await Client.start(FILES);
  await client.set(CONFIG, rule("@note.colour=red"));
  expect(await client.problems()).toEqual(["policy-unknown-field «colour»"]);
  await client.set(SCHEMA_FILE, WITH_COLOUR);
  expect(await client.problems()).toEqual([]);
  await client.close(SCHEMA_FILE);
  expect(await client.problems()).toEqual(["policy-unknown-field «colour»"]);
  await client.set("prisma/new.prisma", "model Tag {\n  id Int @id\n}\n");
  expect(await labels(client, config("models: { | },"))).toContain("Tag");
});

test("changes on the disk are followed for a client that watches nothing", async () => {
  const client = await Client.start({ ...FILES, [CONFIG]: rule("@note.colour=red") });
  const count = (file: string) => expect.poll(() => client.published.get(file)?.length, SOON);
  await count(CONFIG).toBe(1);
  client.project.write(SCHEMA_FILE, WITH_COLOUR);
  await count(CONFIG).toBe(0);

  client.project.write("prisma/more/tag.prisma", "model Tag {\n  id Strng @id\n}\n");
  await count("prisma/more/tag.prisma").toBe(1);
  expect(await labels(client, rule("@note.|")), "the last good schema").toContain("colour");
  await client.close(CONFIG);
  client.project.remove(CONFIG);
  await count("prisma/more/tag.prisma").toBe(0);
});

test("a client that watches files is asked to, and a new project is picked up", async () => {
  const capabilities = { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } };
  const client = await Client.start({}, { capabilities });
  expect(await client.problems()).toEqual([]);
  expect(client.asked).toEqual(["client/registerCapability"]);
  client.project.writeAll(below("api", { ...FILES, [CONFIG]: note("hiden: []") }));
  const changes = [{ uri: client.uri(`api/${CONFIG}`), type: 1 }];
  await client.notify("workspace/didChangeWatchedFiles", { changes });
  expect(await client.problems()).toEqual(["unknown-option «hiden»"]);
});

describe("several projects", () => {
  const coloured = { [SCHEMA_FILE]: WITH_COLOUR, [CONFIG]: rule("@note.colour=red") };
  const files = {
    ...below("apps/é one", coloured),
    ...below("apps/two", { ...coloured, [SCHEMA_FILE]: SCHEMA }),
    ...below("node_modules/three", { [CONFIG]: "not a config" }),
  };

  test("each have their own schema", async () => {
    const client = await Client.start(files);
    expect(await client.diagnostics()).toMatchObject([{ file: `apps/two/${CONFIG}` }]);
    expect(await labels(client, rule("@note.|"), `apps/é one/${CONFIG}`)).toContain("colour");
    expect(await labels(client, rule("@note.|"), `apps/two/${CONFIG}`)).not.toContain("colour");
  });

  test("come and go with their folders and their open files", async () => {
    const capabilities = { workspace: { workspaceFolders: true } };
    const client = await Client.start(files, { capabilities, folders: [] });
    const change = (event: object) =>
      client.notify("workspace/didChangeWorkspaceFolders", {
        event: { added: [], removed: [], ...event },
      });
    const folders = [{ name: "apps", uri: client.uri("apps") }];
    await change({ added: folders });
    expect(await client.problems()).toHaveLength(1);
    await change({ removed: folders });
    expect(await client.problems()).toEqual([]);
    await client.set(`apps/two/${SCHEMA_FILE}`, SCHEMA);
    expect(await client.problems()).toHaveLength(1);
  });
});

test("a config may be split across files, JavaScript too", async () => {
  const tree = `const { RouteDB } = require("create-routes/config");
module.exports = { Account: { Actions: { Edit: new RouteDB({ Subs: ["Orders"], Limits: ["exports"] }) } } };`;
  const file = "config/endpoints.cfg.js";
  const main = endpoints("", `import more from "./${file}";`)
    .replace("endpoints: {", "endpoints: [more, {")
    .replace("\n  },\n  auth", "\n  }],\n  auth");
  const client = await Client.start({ ...FILES, [CONFIG]: main, [file]: tree });
  expect(await labels(client, tree.replace('"Orders"', '"Orders", "|"'), file)).toEqual(["Lines"]);

  const at = await client.at(tree.replace("Orders", "Ord|ers"), file);
  const [target] = await client.request("textDocument/definition", at);
  expect(client.show(target)).toBe("routes.config.ts: «Orders»: new RouteDB({");
  await client.apply(await client.request("textDocument/rename", { ...at, newName: "Sales" }));
  expect([client.text(), client.text(file)].join()).not.toContain("Orders");
  expect(await client.problems()).toEqual([]);
});

test("it is silent in unrelated files", async () => {
  const client = await Client.start(FILES);
  for (const file of ["src/app.ts", "../elsewhere.ts"]) {
    const at = await client.at(rule("@note.titel=@note.|"), file);
    for (const method of ["completion", "hover", "definition", "documentSymbol", "prepareRename"]) {
      expect(await client.request(`textDocument/${method}`, at)).toBeNull();
    }
  }
  await client.diagnostics();
  expect([...client.published]).toEqual([]);
});

test("code in a config is never executed", async () => {
  const client = await Client.start(FILES);
  const trap = `require("node:fs").writeFileSync(${JSON.stringify(client.project.path("ran"))}, "")`;
  client.project.writeAll({
    "helper.cjs": `${trap};\nexports.prefix = "/v1";`,
    "prisma.config.ts": `${trap};\nexport default {};`,
    "src/modules/note/note.interceptors.ts": `${trap};`,
  });
  const text = endpoints(
    `Edit: new RouteDB({ GET: () => ({ Query: ["SELECT 1"], Key: String(${trap}) }), get Doc() { ${trap} } }),`,
    `import { prefix } from "./helper.cjs";\n${trap};`,
  ).replace("limits:", "prefix, limits:");
  await client.set(CONFIG, text);
  for (const { index } of text.matchAll(/writeFileSync|Orders|prefix/g)) {
    await client.request("textDocument/hover", client.position(index));
    await client.request("textDocument/completion", client.position(index));
  }
  const [{ routes }] = await client.request("createRoutes/projects");
  expect(routes[0].path, "the helper was read").toMatch(/^\/v1\//);
  expect(client.project.exists("ran")).toBe(false);
});

test("no request ends it, and exit does", async () => {
  const client = await Client.start(FILES);
  await client.set(CONFIG, `${IMPORTS}\nexport default ${"[".repeat(20_000)}`);
  const textDocument = { uri: client.uri(CONFIG) };
  const requests: [string, object][] = [
    ["textDocument/hover", {}],
    ["textDocument/completion", { textDocument }],
    ["textDocument/completion", { textDocument, position: { line: 1e6, character: -1 } }],
    ["textDocument/rename", { textDocument: { uri: "file://%%/\0" }, position: {} }],
    ["textDocument/inlayHint", { textDocument: { uri: "untitled:1" } }],
    ["no/such/method", {}],
  ];
  await Promise.allSettled(requests.map(([method, params]) => client.request(method, params)));
  await client.notify("textDocument/didChange", { textDocument });
  expect(await labels(client, rule("@note.|"))).toContain("title");

  await client.request("shutdown");
  const exited = once(client.process, "exit");
  await client.notify("exit", {});
  expect(await exited).toEqual([0, null]);
});
