import { createRequire } from "node:module";
import { readdirSync, statSync } from "node:fs";
import Database from "libsql";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type App, type Server, writeApp } from "../harness/index.js";

const schema = `
model Note {
  id    Int    @id @default(autoincrement())
  title String
}

model Group {
  id      Int      @id
  code    String?  @unique
  members Member[]
}

model Member {
  id    Int    @id
  code  String
  group Group  @relation(fields: [code], references: [code])
}`;

const interceptors = `
import { setTimeout as sleep } from "node:timers/promises";
import { prisma } from "../../db.js";

export async function beforeCreateOne(req, _res, next) {
  if (req.body.title === "undone") {
    await prisma.$transaction(async (tx) => {
      await tx.note.create({ data: req.body });
      await sleep(20);
      throw new Error("Undone.");
    });
  }
  if (req.body.title === "late") {
    await prisma.$transaction(async (tx) => {
      await tx.note.create({ data: req.body });
      await sleep(100);
      await tx.note.create({ data: req.body });
    }, { timeout: 20 });
  }
  next();
}`;

let app: App;
let api: Server;
/** Stands for another process on the same file, such as a backup or a migration. */
let other: Database.Database;

beforeAll(async () => {
  const files = { "src/modules/note/note.interceptors.ts": interceptors };
  app = writeApp({ schema, config: "{ rateLimit: false }", files, database: "sqlite" });
  app.write("src/db.ts", app.read("src/db.ts").replace("{ url:", "{ timeout: 100, url:"));
  api = await (await app.prepare()).start({ contract: false, env: { LOG_LEVEL: "silent" } });
  other = new Database(app.path("dev.db"));
});
afterAll(() => other.close());

const create = (title: string) => api.post("/api/notes", { body: { title } });
const stored = (title: string) =>
  other.prepare("SELECT id FROM Note WHERE title = ?").all(title).length;

test.each([
  ["a write", "BEGIN IMMEDIATE", () => create("refused")],
  ["a read", "BEGIN EXCLUSIVE", () => api.get("/api/notes?title=refused")],
  ["a transaction", "BEGIN IMMEDIATE", () => api.delete("/api/notes/many?title=kept")],
  ["a commit", "BEGIN; SELECT * FROM Note", () => api.delete("/api/notes/many?title=kept")],
])("after %s has given up on a lock, the next write is stored", async (_name, lock, send) => {
  await create("kept");
  const before = stored("kept");
  other.exec(lock);
  const { status } = await send().finally(() => other.exec("ROLLBACK"));
  expect(status).toBe(503);

  expect((await create("kept")).status).toBe(201);
  expect([stored("kept"), stored("refused")]).toEqual([before + 1, 0]);
  // It throws if the app still holds a lock.
  other.exec("BEGIN EXCLUSIVE; COMMIT");
});

test("a transaction that fails or times out undoes its own writes, and no others", async () => {
  const titles = ["undone", "beside", "late", "beside"].flatMap((title) => Array(3).fill(title));
  const replies = await Promise.all([...titles, ...titles].map(create));
  expect(replies.filter(({ status }) => status === 201)).toHaveLength(12);
  expect(["beside", "undone", "late"].map(stored)).toEqual([12, 0, 0]);
});

test.runIf(process.platform === "linux")("transactions leave no connection open", async () => {
  const folder = `/proc/${api.child.pid}/fd`;
  const { ino } = statSync(app.path("dev.db"));
  const isDatabase = (fd: string) =>
    statSync(`${folder}/${fd}`, { throwIfNoEntry: false })?.ino === ino;
  const connections = () => readdirSync(folder).filter(isDatabase).length;
  const before = connections();
  for (let n = 0; n < 20; n++) await api.delete("/api/notes/many?title=none");
  expect(connections()).toBeLessThanOrEqual(before);
});

test("a failed CHECK is the client's error", async () => {
  other.exec("ALTER TABLE Note ADD COLUMN checked INTEGER CHECK (title <> 'unfit')");
  expect((await create("unfit")).status).toBe(400);
});

test('a row whose referenced field is null does not get the list of "null"', async () => {
  other.exec(
    `INSERT INTO "Group" VALUES (1, 'null'), (2, NULL); INSERT INTO Member VALUES (7, 'null')`,
  );
  const { body } = await api.get("/api/groups?fields=members.id");
  expect(body.data).toEqual([{ members: [{ id: 7 }] }, { members: [] }]);
});

test("the adapter encrypts when asked to, refuses NaN and forgets arguments", async () => {
  const { SqliteAdapter } = createRequire(import.meta.url)(
    app.path("dist/generated/lib/database/sqlite.js"),
  );
  const url = `file:${app.path("secret.db")}`;
  const connection = await new SqliteAdapter({ url, encryptionKey: "a key" }).connect();
  const rows = async (sql: string, ...args: unknown[]) =>
    (await connection.queryRaw({ sql, args, argTypes: args.map(() => ({})) })).rows;
  await rows("CREATE TABLE secrets AS SELECT 'plain words'");
  expect([await rows("SELECT ?", "first"), await rows("SELECT ?")]).toEqual([
    [["first"]],
    [[null]],
  ]);
  await expect(rows("SELECT ?", NaN)).rejects.toThrow("NaN cannot be stored");
  await connection.dispose();
  expect(app.read("secret.db")).not.toContain("plain words");
});
