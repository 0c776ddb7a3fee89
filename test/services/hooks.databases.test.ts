import { beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { type App, checksTypes, createApp, testDatabase } from "../harness/index.js";
import { type Account, inProcess, type Running } from "./in-process.js";
import { HOOKS, shop } from "./shop.js";
import { expectExactSales } from "./stock.js";

type Plugs = Record<string, (args: any) => unknown>;

const system = { system: true };

let app: App;
let running: Running;
let api: Running["api"];
let prisma: any, notes: any, logs: any, users: any, HttpError: any;
let plugs: { Note: Plugs; User: Plugs };
let author: Account;
let folderId: number;

beforeAll(async () => {
  app = await createApp(shop());
  running = await inProcess(app);
  ({ api, prisma } = running);
  [notes, logs, users] = ["note", "log", "user"].map(running.service);
  ({ plugs } = running.load("plugs"));
  ({ HttpError } = running.load("generated/service-context"));
  author = await running.account({ email: "author@example.com" });
  folderId = (await prisma.folder.create({ data: {} })).id;
});

beforeEach(async () => {
  Object.assign(plugs, { Note: {}, User: {} });
  await prisma.note.deleteMany();
  await prisma.log.deleteMany();
});

const send = (method: string, path: string, body?: unknown, contract = true) =>
  api.request(method, `/api${path}`, { body, token: author.token, contract });
const note = (title: string) => ({ title, authorId: author.user.id, folderId });
const seed = async (title: string) => (await prisma.note.create({ data: note(title) })).id;
const column = async (model: string, field: string) =>
  (await prisma[model].findMany({ orderBy: { id: "asc" } })).map((row: any) => row[field]);
const log = (db: any, text: string) => db.log.create({ data: { text } });
const refuse = () => {
  throw new HttpError(409, "Refused", "No.");
};
const statusOf = (call: Promise<unknown>) =>
  call.then(
    () => ({ status: 200 }),
    (error) => ({ status: error.status ?? error }),
  );

/** Notes each call of a model's hooks, with a copy of its rows. */
function record(model: "Note" | "User") {
  const calls: any[] = [];
  for (const hook of HOOKS) {
    plugs[model][hook] = ({ user, data, old, row }) =>
      calls.push(structuredClone({ hook, by: user?.id, data, old, row }));
  }
  return calls;
}

test.runIf(checksTypes)("the app compiles", () => app.typecheck());

test("a crowd buys exactly the stock", () => expectExactSales(app));

type Write = (id: number, data: object) => Promise<{ status: number }>;
const as = () => ({ user: author.user });
const WRITES: Record<string, Record<"create" | "update" | "delete", Write>> = {
  "a single route": {
    create: (_, data) => send("POST", "/notes", data),
    update: (id, data) => send("PATCH", `/notes/${id}`, data),
    delete: (id) => send("DELETE", `/notes/${id}`),
  },
  "a bulk route": {
    create: (_, data) => send("POST", "/notes/many", [data]),
    update: (id, data) => send("PATCH", `/notes/many?id=${id}`, data),
    delete: (id) => send("DELETE", `/notes/many?id=${id}`),
  },
  "a resource": {
    create: (_, data) => send("POST", `/folders/${folderId}/notes`, data),
    update: (id, data) => send("PATCH", `/folders/${folderId}/notes/${id}`, data),
    delete: (id) => send("DELETE", `/folders/${folderId}/notes/${id}`),
  },
  "a single call": {
    create: (_, data) => statusOf(notes.createOne(as(), { data })),
    update: (id, data) => statusOf(notes.updateOne(as(), { where: { id }, data })),
    delete: (id) => statusOf(notes.deleteOne(as(), { where: { id } })),
  },
  "a bulk call": {
    create: (_, data) => statusOf(notes.createMany(as(), { data: [data] })),
    update: (id, data) => statusOf(notes.updateMany(as(), { where: { id }, data })),
    delete: (id) => statusOf(notes.deleteMany(as(), { where: { id } })),
  },
};

describe.each(Object.entries(WRITES))("by %s", (_name, write) => {
  test("each hook runs once, with the caller and the rows", async () => {
    const calls = record("Note");
    expect((await write.create(0, { title: "a" })).status).toBeLessThan(300);
    const [id] = await column("note", "id");
    expect((await write.update(id, { title: "b" })).status).toBeLessThan(300);
    expect((await write.delete(id, {})).status).toBeLessThan(300);
    const by = author.user.id;
    const [a, b] = ["a", "b"].map((title) => ({ id, title, status: "draft", authorId: by }));
    expect(calls).toMatchObject([
      { hook: "creating", by, data: { title: "a", authorId: by } },
      { hook: "created", by, row: a },
      { hook: "updating", by, old: a, data: { title: "b" } },
      { hook: "updated", by, old: a, row: b },
      { hook: "deleting", by, old: b },
      { hook: "deleted", by, old: b },
    ]);
  });

  test("a change to data is stored, and not doubled when the write runs again", async () => {
    let attempts = 0;
    const effect = vi.fn();
    plugs.Note.creating = plugs.Note.updating = ({ data, afterCommit }) => {
      data.title += "!";
      afterCommit(effect);
      if (attempts++ % 2 > 0) return;
      throw Object.assign(new Error("Conflict"), {
        name: "PrismaClientKnownRequestError",
        code: "P2034",
      });
    };
    await write.create(0, { title: "a" });
    expect(await column("note", "title")).toEqual(["a!"]);
    await write.update((await column("note", "id"))[0], { title: "b" });
    expect(await column("note", "title")).toEqual(["b!"]);
    expect([attempts, effect.mock.calls.length]).toEqual([4, 2]);
  });

  test("a later denial undoes what a hook wrote", async () => {
    const id = await seed("a");
    plugs.Note.creating = plugs.Note.updating = async ({ tx, afterCommit }) => {
      await log(tx, "trace");
      afterCommit(() => log(prisma, "effect"));
    };
    expect((await write.create(0, { title: "b", status: "banned" })).status).toBe(403);
    expect((await write.update(id, { status: "banned" })).status).toBe(403);
    expect(await column("log", "text")).toEqual([]);
    expect(await column("note", "status")).toEqual(["draft"]);
  });

  test("a throw in the last hook undoes the write", async () => {
    const id = await seed("a");
    plugs.Note = { created: refuse, updated: refuse, deleted: refuse };
    for (const run of Object.values(write))
      expect((await run(id, { title: "b" })).status).toBe(409);
    expect(await column("note", "title")).toEqual(["a"]);
  });

  test("no hook sees a row that the caller may not write", async () => {
    const { id } = await prisma.note.create({ data: { ...note("a"), status: "banned" } });
    const calls = record("Note");
    await write.update(id, { title: "b" });
    await write.delete(id, {});
    expect(calls).toEqual([]);
    expect(await column("note", "title")).toEqual(["a"]);
  });

  test("a hook may delete the row that was just updated", async () => {
    plugs.Note.updated = ({ tx, row }) => tx.note.delete({ where: { id: row.id } });
    expect((await write.update(await seed("a"), { title: "b" })).status).toBe(200);
    expect(await column("note", "title")).toEqual([]);
  });
});

test("data that a hook returns is refused, and not a row that it returns by chance", async () => {
  const create = () => notes.createOne(system, { data: note("a") });
  for (const creating of [({ data }: any) => ({ ...data, title: "b" }), () => ({ status: "b" })]) {
    plugs.Note.creating = creating;
    await expect(create()).rejects.toThrow("Change data in place");
  }
  plugs.Note.creating = ({ tx }) => tx.note.create({ data: note("other") });
  await create();
  expect(await column("note", "title")).toEqual(["other", "a"]);
});

test("a call that names neither a user nor the system is told so", async () => {
  await expect(notes.findMany({ where: {} })).rejects.toThrow("{ user } or { system: true }");
  const { loadCaller } = running.load("generated/auth/caller");
  await expect(loadCaller({ email: "a" })).rejects.toThrow("loadCaller takes the user's id");
});

test("the answer shows the row as its hooks left it", async () => {
  plugs.Note.created = ({ tx, row }) =>
    tx.note.update({ where: { id: row.id }, data: { status: "seen" } });
  expect((await send("POST", "/notes", { title: "a" })).body.data.status).toBe("seen");
  expect((await send("POST", "/notes/many", [{ title: "b" }])).body.data[0].status).toBe("seen");
});

test("the login routes run the user's hooks, which see a password before its hash", async () => {
  const calls = record("User");
  const body = { email: "new@example.com", password: "first password" };
  const logIn = async (password: string) =>
    (await api.post("/api/auth/login", { body: { ...body, password } })).body.accessToken;
  await api.post("/api/auth/signup", { body });
  let token = await logIn(body.password);
  await api.patch("/api/users/me", { token, body: { name: "New" } });
  const change = { currentPassword: body.password, newPassword: "second password" };
  token = (await api.post("/api/auth/update-password", { token, body: change })).body.accessToken;
  await api.request("DELETE", "/api/auth/logout", { token });
  await api.delete("/api/users/me", { token: await logIn(change.newPassword) });

  const hashed = { password: expect.stringMatching(/^\$scrypt\$/) };
  const by = calls[1].row.id;
  expect(calls).toMatchObject([
    { hook: "creating", by: undefined, data: body },
    { hook: "created", row: hashed },
    { hook: "updating", by, data: { name: "New" } },
    { hook: "updated", old: { name: null }, row: { name: "New" } },
    { hook: "updating", by, data: { password: change.newPassword } },
    { hook: "updated", row: hashed },
    { hook: "updating", by, data: { tokenVersion: { increment: 1 } } },
    { hook: "updated", row: { tokenVersion: 1 } },
    { hook: "deleting", by },
    { hook: "deleted", old: { email: body.email } },
  ]);
});

test("a password that a hook sets is hashed, and equal ones get their own salts", async () => {
  plugs.User.creating = ({ data }) => data.name && (data.password = "from the hook");
  const data = ["one", "two", "three"].map((name, index) => ({
    email: `${name}@example.com`,
    password: "from the caller",
    name: index === 0 ? name : null,
  }));
  const rows = await users.createMany(system, { data, select: { password: true } });
  expect(new Set(rows.map((row: any) => row.password)).size).toBe(3);
  for (const [index, password] of ["from the hook", "from the caller"].entries()) {
    const body = { email: data[index]!.email, password };
    expect((await api.post("/api/auth/login", { body })).status).toBe(200);
  }
});

describe("prisma in a hook", () => {
  const table = testDatabase === "mysql" ? "Log" : '"Log"';
  const USES: Record<string, () => unknown> = {
    "a delegate": () => log(prisma, "x"),
    "a delegate that was kept": () =>
      running.load("plugs").earlyLogs.create({ data: { text: "x" } }),
    "raw SQL": () => prisma.$executeRawUnsafe(`INSERT INTO ${table} (text) VALUES ('x')`),
    "a transaction": () => prisma.$transaction((tx: any) => log(tx, "x")),
    "a batch": () => prisma.$transaction([prisma.log.count(), log(prisma, "x")]),
    "a service without tx": () => logs.createOne(system, { data: { text: "x" } }),
    "a service with prisma as tx": () =>
      logs.createOne({ ...system, tx: prisma }, { data: { text: "x" } }),
  };

  test.each(Object.entries(USES))("joins the transaction, as %s", async (_name, use) => {
    plugs.Note.creating = use;
    expect((await send("POST", "/notes", { title: "a", status: "banned" })).status).toBe(403);
    expect(await column("log", "text")).toEqual([]);
    expect((await send("POST", "/notes", { title: "a" })).status).toBe(201);
    expect(await column("log", "text")).toEqual(["x"]);
  });

  test("stands for itself again once the write has ended", async () => {
    let resume = () => {};
    const ended = new Promise<void>((resolve) => (resume = resolve));
    let late: unknown;
    plugs.Note.created = () => void (late = ended.then(() => log(prisma, "late")));
    await send("POST", "/notes", { title: "a" });
    resume();
    await late;
    expect(await column("log", "text")).toEqual(["late"]);
  });
});

describe("a service in a hook", () => {
  test("leaves nothing of a refusal that the hook catches", async () => {
    await seed("taken");
    const refusals: unknown[] = [];
    plugs.Note.creating = async ({ tx, data, afterCommit }) => {
      await log(tx, `in ${data.title}`);
      afterCommit(() => log(prisma, `after ${data.title}`));
    };
    plugs.Note.created = async ({ tx, user }) => {
      for (const data of [{ title: "taken" }, { title: "b", status: "banned" }]) {
        refusals.push((await statusOf(notes.createOne({ user, tx }, { data }))).status);
      }
    };
    expect((await send("POST", "/notes", { title: "a" })).status).toBe(201);
    expect(refusals).toEqual([409, 403]);
    expect(await column("note", "title")).toEqual(["taken", "a"]);
    expect(await column("log", "text")).toEqual(["in a", "after a"]);
  });

  test("may be called several times at once, and each call stands or falls alone", async () => {
    let settled: any[] = [];
    plugs.Note.created = async ({ tx }) => {
      const create = (text: string) => logs.createMany({ ...system, tx }, { data: [{ text }] });
      settled = await Promise.allSettled(["a", "a", "b", "a", "c"].map(create));
    };
    expect((await send("POST", "/notes", { title: "a" })).status).toBe(201);
    expect(settled.map((it) => it.value?.[0].text ?? it.reason.status)).toEqual([
      "a",
      409,
      "b",
      409,
      "c",
    ]);
    expect(await column("log", "text")).toEqual(["a", "b", "c"]);
  });

  test("answers with its own rows, whatever the next call does to them", async () => {
    // It takes several statements to read these back.
    const data = Array.from({ length: 2500 }, (_, n) => ({ text: `${n}` }));
    let written: any[] = [];
    plugs.Note.created = async ({ tx }) => {
      [written] = await Promise.all([
        logs.createMany({ ...system, tx }, { data, select: { text: true } }),
        logs.deleteOne({ ...system, tx }, { where: { text: "2499" } }),
      ]);
    };
    await notes.createOne(system, { data: note("a") });
    expect([written.length, written.at(-1)]).toEqual([2500, { text: "2499" }]);
  });

  test("can be refused and caught far down", async () => {
    plugs.Note.created = ({ tx, row }) => {
      if (row.title.length === 12) refuse();
      return statusOf(notes.createOne({ ...system, tx }, { data: note(`${row.title}a`) }));
    };
    await notes.createOne(system, { data: note("a") });
    expect(await prisma.note.count()).toBe(11);
  });

  test("ends an endless recursion with an error that says so", async () => {
    plugs.Note.created = ({ tx, row }) =>
      notes.createOne({ ...system, tx }, { data: note(`${row.id}`) });
    await expect(notes.createOne(system, { data: note("a") })).rejects.toThrow(
      /32 levels deep.*Note/,
    );
    expect(await column("note", "title")).toEqual([]);
  });
});

test("a failed statement that a hook swallows gives no success for nothing", async () => {
  await log(prisma, "taken");
  const id = await seed("a");
  const swallow = ({ tx }: any) => log(tx, "taken").catch(() => undefined);
  plugs.Note = { created: swallow, deleted: swallow };
  const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
  const statuses = [
    (await send("POST", "/notes", { title: "b" }, false)).status,
    (await send("DELETE", `/notes/${id}`, undefined, false)).status,
  ];
  logged.mockRestore();
  const isEnded = testDatabase === "postgresql";
  expect(statuses).toEqual(isEnded ? [500, 500] : [201, 204]);
  expect(await column("note", "title")).toEqual(isEnded ? ["a"] : ["b"]);
});

describe("afterCommit", () => {
  let done: string[];
  const create = (tx: unknown, title: string) =>
    notes.createOne({ ...system, tx }, { data: note(title) });

  beforeEach(() => {
    done = [];
    plugs.Note.created = ({ row, afterCommit }) => afterCommit(() => done.push(row.title));
  });

  test("waits for the app's own transaction", async () => {
    await prisma.$transaction(async (tx: unknown) => {
      await Promise.all([create(tx, "a"), create(tx, "b")]);
      expect(done).toEqual([]);
    });
    expect(done).toEqual(["a", "b"]);
  });

  test("is dropped when that is undone", async () => {
    const undone = prisma.$transaction((tx: unknown) => create(tx, "a").then(refuse));
    await expect(undone).rejects.toThrow("No.");
    expect([done, await column("note", "title")]).toEqual([[], []]);
  });

  test("runs only for stored rows when the app swallows a failed statement", async () => {
    await log(prisma, "taken");
    await statusOf(
      prisma.$transaction(async (tx: unknown) => {
        await create(tx, "a");
        await log(tx, "taken").catch(() => undefined);
      }),
    );
    expect(done).toEqual(await column("note", "title"));
  });

  test("is dropped with the part of a hook that asked for it", async () => {
    plugs.Note.created = ({ afterCommit }) =>
      statusOf(
        prisma.$transaction(async () => {
          afterCommit(() => done.push("x"));
          refuse();
        }),
      );
    await create(undefined, "a");
    expect([done, await column("note", "title")]).toEqual([[], ["a"]]);
  });

  test("logs a failure, and goes on", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
    plugs.Note.creating = ({ afterCommit }) => afterCommit(refuse);
    expect((await send("POST", "/notes", { title: "a" })).status).toBe(201);
    expect(logged.mock.calls).toMatchObject([
      ["An afterCommit effect failed", { code: "Refused" }],
    ]);
    logged.mockRestore();
    expect(done).toEqual(["a"]);
  });
});

test("a bulk write with hooks is refused beyond 1,000 rows, before any hook runs", async () => {
  const calls = record("Note");
  const data = Array.from({ length: 1001 }, (_, index) => note(`${index}`));
  const tooMany = { status: 400, code: "TooManyRows" };
  await expect(notes.createMany(system, { data })).rejects.toMatchObject(tooMany);
  await prisma.note.createMany({ data });
  const changed = await send("PATCH", "/notes/many?status=draft", { status: "done" });
  expect(changed).toMatchObject({ status: 400, body: { code: "TooManyRows" } });
  await expect(notes.deleteMany(system, { where: {} })).rejects.toMatchObject(tooMany);
  expect(calls).toEqual([]);
  expect(await prisma.note.count({ where: { status: "draft" } })).toBe(1001);
});
