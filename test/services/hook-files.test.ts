import { expect, test, vi } from "vitest";
import { bin, createProject, succeeded, wholeSchema, writeApp } from "../harness/index.js";

const schema = ["Note", "Log"]
  .map((name) => `model ${name} {\n id Int @id @default(autoincrement())\n text String\n}`)
  .join("\n");
const NOTE_HOOKS = "src/modules/note/note.hooks.ts";
const project = () => createProject({ "prisma/schema.prisma": wholeSchema(schema) });

test("a misspelt hook is reported", async () => {
  const folder = project();
  folder.write(
    NOTE_HOOKS,
    "export const craeted = () => {};\nexport const beforeCreate = () => {};",
  );
  const { output } = await folder.routes("check");
  expect(output.match(/unknown-interceptor/g)).toHaveLength(2);
  expect(output).toMatch(/craeted.*created/s);
});

test.each([
  ["note/note.interceptors.ts", "Move it to note.hooks.ts"],
  ["notes/note.hooks.ts", "Move it to note/note.hooks.ts"],
])("a hook in %s is reported", async (path, hint) => {
  const folder = project();
  folder.write(`src/modules/${path}`, "export const created = () => {};");
  expect((await folder.routes("check")).output).toContain(hint);
});

test("a required field that only code can write needs something to fill it", async () => {
  const config = 'export default { models: { Note: { readOnly: ["text"] } } };';
  const app = writeApp({ schema, config });
  const { output } = await app.routes("check");
  expect(output.match(/always fails: text is required/g)).toHaveLength(1);

  app.write(
    NOTE_HOOKS,
    `import type { NoteHooks } from "../../generated/note/note.types.js";
export const creating: NoteHooks["creating"] = ({ data }) => { data.text = "filled"; };`,
  );
  app.write(
    "src/job.ts",
    `import * as notes from "./generated/note/note.service.js";
await notes.createOne({ system: true }, { data: {} });`,
  );
  expect((await app.routes("check")).output).not.toContain("always fails");
  await app.prepare();
  await app.typecheck();
});

test("--watch follows a file of hooks as it comes, grows and goes", async () => {
  const folder = project();
  const child = folder.spawn(process.execPath, [bin("routes"), "gen", "--watch"]);
  const called = () =>
    folder.read("src/generated/note/note.service.ts").match(/(?<=hooks\.)\w+ed\b/g);
  const until = (hooks: string[] | null) =>
    vi.waitFor(() => expect(called()).toEqual(hooks), { timeout: 60_000 });
  await until(null);
  folder.write(NOTE_HOOKS, "export function created() {}");
  await until(["created"]);
  folder.write(NOTE_HOOKS, "export function created() {}\nexport { created as deleted };");
  await until(["created", "deleted"]);
  folder.remove(NOTE_HOOKS);
  await until(null);
  child.kill();
});

const HOOKS = `import { prisma } from "../../db.js";
import * as logs from "../../generated/log/log.service.js";
import * as notes from "../../generated/note/note.service.js";
import type { NoteHooks } from "../../generated/note/note.types.js";
import { HttpError } from "../../generated/service-context.js";

export const created: NoteHooks["created"] = async ({ tx, row, afterCommit }) => {
  await prisma.log.add("by prisma");
  await prisma.$executeRaw\`INSERT INTO Log (text) VALUES ('by SQL')\`;
  await logs.createOne({ system: true, tx }, { data: { text: \`of \${await notes.count({ system: true })}\` } });
  afterCommit(() => prisma.log.add("after"));
  if (row.text === "bad") throw new HttpError(422, "Bad", "No.");
};
`;

const EXTENSION = `
export const prisma = base.$extends({
  query: {
    log: {
      create: ({ args, query }) => query({ ...args, data: { text: args.data.text.toUpperCase() } }),
    },
  },
  model: {
    log: {
      async add(text: string): Promise<void> {
        await prisma.log.create({ data: { text } });
      },
    },
  },
});`;

test.each(["module", "commonjs"])(
  "hooks on an extended client, in a package of type %s",
  async (type) => {
    const app = writeApp({ schema, config: "{}", files: { [NOTE_HOOKS]: HOOKS } });
    app.write("package.json", JSON.stringify({ ...JSON.parse(app.read("package.json")), type }));
    app.write(
      "src/db.ts",
      app.read("src/db.ts").replace("export const prisma", "const base") + EXTENSION,
    );
    // The starter's other files are ES modules only.
    for (const name of app.list("src").filter((path) => !/^(db|env)\.ts$|\//.test(path)))
      app.remove(`src/${name}`);
    app.write(
      "src/server.ts",
      `import "./modules/note/note.hooks.js";
import express from "express";
import { errorHandler, routes } from "./generated/index.js";

const server = express().use(routes, errorHandler).listen(0, "127.0.0.1", () => {
  console.log("Listening on http://127.0.0.1:" + (server.address() as { port: number }).port);
});`,
    );
    await app.prepare();
    await app.typecheck();

    const api = await app.start({ contract: false });
    expect((await api.post("/api/notes", { body: { text: "bad" } })).status).toBe(422);
    expect((await api.post("/api/notes", { body: { text: "good" } })).status).toBe(201);
    const logs = (await api.get("/api/logs")).body.data.map(({ text }: any) => text);
    expect(logs).toEqual(["BY PRISMA", "by SQL", "OF 1", "AFTER"]);

    // A hook that is newer than its service must not be skipped in silence.
    succeeded(await app.routes("gen", "--check"));
    app.write(NOTE_HOOKS, `${HOOKS}export const deleted = () => {};`);
    app.write("src/modules/log/log.hooks.ts", "export const updating = () => {};");
    const check = await app.routes("gen", "--check");
    expect(check.exitCode).toBe(1);
    expect(check.output).toMatch(/hooks\.updating.*hooks\.deleted/s);
    await expect(app.typecheck()).rejects.toThrow(
      /^(?=.*"deleted".*routes gen)(?=.*"updating".*routes gen)/s,
    );
  },
);
