import { beforeAll, describe, expect, test } from "vitest";
import { type Caller, signUp } from "../access/callers.js";
import { type App, checksTypes, type Server, testDatabase, writeApp } from "../harness/index.js";

const on = (postgresql: string, mysql = "") => ({ postgresql, mysql, sqlite: "" })[testDatabase];

/** Models with a key of each type, all linked to `Hub`, and the key of their nth row. */
const KEYED: Record<string, [type: string, key: (n: number) => unknown]> = {
  Big: ["BigInt", (n) => 2n ** 60n - BigInt(n)],
  Blob: [`Bytes ${on("", "@db.VarBinary(8)")}`, (n) => Uint8Array.of(255 - n, 0, n)],
  Day: ["DateTime", (n) => new Date(Date.UTC(2030, 0, 1) - n * 1000)],
  Price: ["Decimal", (n) => `${n}.5`],
  Token: [
    `String ${on("@db.Uuid")}`,
    (n) => `${String(999 - n).padStart(8, "a")}-0000-4000-8000-000000000000`,
  ],
  Word: ["String", (n) => `${["a", "B", "é", "'"][n % 4]}${n}`],
};

const schema = `
model User {
  id          Int      @id @default(autoincrement())
  email       String   @unique
  password    String
  role        String   @default("user")
  memberships Member[]
}
model Team {
  id      Int      @id @default(autoincrement())
  members Member[]
  boards  Board[]
}
model Member {
  teamId Int
  team   Team @relation(fields: [teamId], references: [id])
  userId Int
  user   User @relation(fields: [userId], references: [id])
  @@id([teamId, userId])
}
model Board {
  id     Int    @id @default(autoincrement())
  teamId Int
  team   Team   @relation(fields: [teamId], references: [id])
  cards  Card[]
}
model Card {
  id      Int   @id @default(autoincrement())
  boardId Int
  board   Board @relation(fields: [boardId], references: [id])
}
model Note {
  id    Int    @id @default(autoincrement())
  title String
}
model Shelf {
  id   Int   @id
  tags Tag[]
}
model Tag {
  id        Int       @id @map("tag_id")
  tasks     Task[]
  shelfId   Int?
  shelf     Shelf?    @relation(fields: [shelfId], references: [id])
  remarks   Remark[]
  broader   Tag[]     @relation("Tree")
  narrower  Tag[]     @relation("Tree")
  secrets   Secret[]  @relation("Kept")
  @@map("z_tags")
}
model Crate {
  id      Int      @id
  tasks   Task[]
  remarks Remark[]
}
model Task {
  id   Int   @id
  crates Crate[]
  tags Tag[]
}
model Remark {
  id    Int @id
  tagId Int
  tag   Tag @relation(fields: [tagId], references: [id], onDelete: Cascade)
  crateId Int?
  crate Crate? @relation(fields: [crateId], references: [id])
}
model Secret {
  id     Int     @id
  isOpen Boolean
  tags   Tag[]   @relation("Kept")
}
model Hub {
  id Int @id
  ${Object.keys(KEYED)
    .map((name) => `${name.toLowerCase()}s ${name}[]`)
    .join("\n")}
}
${Object.entries(KEYED)
  .map(([name, [type]]) => `model ${name} {\n id ${type} @id\n hubs Hub[]\n}`)
  .join("\n")}
`;

const open = ["Note", "Shelf", "Tag", "Task", "Remark", "Hub", ...Object.keys(KEYED)];
const config = `{
  auth: { model: "User", username: "email", password: "password", role: "role", signup: [] },
  query: { maxLimit: 10, defaultLimit: 10 },
  models: {
    ${open.map((name) => `${name}: { authentication: false, allow: true },`).join("\n")}
    Secret: { authentication: false, allow: "@secret.isOpen=true" },
  },
  resources: {
    "/crates(Crate)": { d: { authentication: false, allow: true } },
    "/teams(Team)": { r: { allow: "@req_user.id=in=@team.members.userId" } },
    "/teams/boards(Board)": { rA: true, r: true },
    "/boards/cards(Card)": { rA: true },
  },
}`;

/** Notes how many rows the driver returns for each statement. */
const countRows = `
const factory = (prisma as any)._engineConfig.adapter;
const after = (target: any, method: string, see: (result: any) => unknown) => {
  const original = target[method].bind(target);
  target[method] = (...args: unknown[]) => original(...args).then((it: any) => (see(it), it));
};
const count = (queryable: any) =>
  after(queryable, "queryRaw", ({ rows }) => appendFileSync("rows.log", rows.length + " "));
after(factory, "connect", (adapter) => (count(adapter), after(adapter, "startTransaction", count)));
`;

const job = `
import { Router } from "express";
import * as notes from "./generated/note/note.service.js";

export const job = Router().post("/job/:operation/:id", async (req, res) => {
  const [context, where, data] = [{ user: undefined }, { id: Number(req.params.id) }, { title: "Job" }];
  if (req.params.operation === "create") res.json(await notes.createOne(context, { data }));
  else if (req.params.operation === "update") res.json(await notes.updateOne(context, { where, data }));
  else res.json(await notes.deleteOne(context, { where }));
});
`;

let app: App;
let api: Server;
let prisma: any;
let callers: Record<"member" | "outsider", Caller>;

beforeAll(async () => {
  app = writeApp({ schema, config, recordSql: true, files: { "src/job.ts": job } });
  app.write("src/db.ts", app.read("src/db.ts") + countRows);
  const main = app.read("src/app.ts").replace("app.use(routes)", "app.use(job, routes)");
  app.write("src/app.ts", `import { job } from "./job.js";\n${main}`);
  await app.prepare();
  [api, prisma] = await Promise.all([app.start(), app.prisma()]);
  callers = await signUp(app, api, "member", "outsider");
});

async function cost(request: () => ReturnType<Server["get"]>) {
  app.write("rows.log", "");
  let reply!: Awaited<ReturnType<typeof request>>;
  const sql = await app.sqlDuring(async () => (reply = await request()));
  const rows = app.read("rows.log").split(" ").map(Number);
  const { status, body, text } = reply;
  return { status, body, text, sql, rows: rows.reduce((sum, n) => sum + n) };
}

const range = (length: number, first = 1) => Array.from({ length }, (_, n) => first + n);

if (checksTypes) test("the output passes strict tsc", () => app.typecheck());

describe("a list under a resource", () => {
  let urls: { boards: string; cards: string; noCards: string; noBoards: string };
  const get = (url: string, name: keyof typeof callers = "member") =>
    cost(() => api.get(url, { token: callers[name].token }));

  beforeAll(async () => {
    const members = { create: { userId: callers.member.id } };
    const boards = { create: [{ cards: { create: [{}, {}] } }, {}] };
    const include = { boards: { orderBy: { id: "asc" } } };
    const team = await prisma.team.create({ data: { members, boards }, include });
    const bare = await prisma.team.create({ data: { members } });
    const url = `/api/teams/${team.id}/boards`;
    const [cards, noCards] = team.boards.map(({ id }: any) => `${url}/${id}/cards`);
    urls = { boards: url, cards, noCards, noBoards: `/api/teams/${bare.id}/boards` };
  });

  test.each(["boards", "cards"] as const)("of %s is two statements", async (name) => {
    const { body, sql } = await get(urls[name]);
    expect(body).toMatchObject({ total: 2, results: 2 });
    expect(sql).toHaveLength(2);
  });

  test("that is empty still answers for its parents", async () => {
    for (const url of [urls.noBoards, urls.noCards]) {
      expect((await get(url)).body).toEqual({ total: 0, results: 0, data: [] });
    }
    for (const url of Object.values(urls)) expect((await get(url, "outsider")).status).toBe(403);
    expect((await get("/api/teams/999/boards")).body.code).toBe("TeamNotFound");
    expect((await get(`${urls.boards}/999/cards`)).body.code).toBe("BoardNotFound");
  });
});

describe("a page", () => {
  beforeAll(() => prisma.note.createMany({ data: range(6).map(() => ({ title: "Page" })) }));

  test.each([
    ["limit=10", 6, false],
    ["limit=4&page=2", 2, false],
    ["limit=4", 4, true],
    ["limit=3&page=2", 3, true],
    ["limit=4&page=3", 0, true],
  ])("at %s has %i rows, and counts: %s", async (query, results, counts) => {
    const { body, sql } = await cost(() => api.get(`/api/notes?title=Page&${query}`));
    expect(body).toMatchObject({ total: 6, results });
    expect(sql.map((text) => text.includes("COUNT("))).toEqual(counts ? [false, true] : [false]);
  });
});

describe("a write with no hook or check", () => {
  const body = { title: "Sent" };
  const verbs = (sql: string[]) =>
    sql.map((text) => (text.startsWith("--") ? "COMMIT" : text.split(" ")[0]));

  test.each([
    ["create", "INSERT", () => api.post("/api/notes", { body })],
    ["update", "UPDATE", (id: number) => api.patch(`/api/notes/${id}`, { body })],
    ["delete", "DELETE", (id: number) => api.delete(`/api/notes/${id}`)],
  ])("is one statement to %s, by route and from code", async (operation, verb, send) => {
    // MySQL has no RETURNING, so Prisma reads the row in a transaction of its own.
    const onMysql = {
      INSERT: ["INSERT", "SELECT", "COMMIT"],
      UPDATE: ["SELECT", "UPDATE", "SELECT", "COMMIT"],
      DELETE: ["SELECT", "DELETE", "COMMIT"],
    }[verb];
    for (const request of [send, (id: number) => api.post(`/job/${operation}/${id}`)]) {
      const { id } = await prisma.note.create({ data: { title: "Old" } });
      const { status, sql } = await cost(() => request(id));
      expect(status).toBeLessThan(300);
      expect(verbs(sql)).toEqual(testDatabase === "mysql" ? onMysql : [verb]);
    }
  });
});

describe("an included list", () => {
  const LIMIT = 10;
  const quote = (name: string) => (testDatabase === "mysql" ? `\`${name}\`` : `"${name}"`);
  const ids = (keys: unknown[]) => keys.map((id) => ({ id }));
  const first = (select: object = { id: true }, where?: object) => ({
    select,
    where,
    orderBy: { id: "asc" },
    take: LIMIT,
  });
  const tag = { id: true, shelfId: true };

  async function link(table: string, as: number[], bs: (a: number) => number[]) {
    const pairs = as.flatMap((a) => bs(a).map((b) => `(${a},${b})`));
    const into = `${quote(table)} (${quote("A")}, ${quote("B")})`;
    await prisma.$executeRawUnsafe(`INSERT INTO ${into} VALUES ${pairs.join()}`);
  }

  /** `size` rows of each model. The first ten of each are linked to all of the other. */
  async function seed(size: number, isOpen = (id: number) => id % 10 > 0) {
    for (const model of ["tag", "task", "secret", "shelf"]) await prisma[model].deleteMany();
    const all = range(size);
    await prisma.shelf.createMany({ data: ids([1, 2]) });
    await prisma.tag.createMany({ data: all.map((id) => ({ id, shelfId: 1 + (id % 2) })) });
    await prisma.task.createMany({ data: ids(all) });
    await prisma.secret.createMany({ data: all.map((id) => ({ id, isOpen: isOpen(id) })) });
    await prisma.remark.createMany({ data: all.map((id) => ({ id, tagId: 1 + (id % 3) })) });
    for (const table of ["_TagToTask", "_Kept"]) {
      await link(table, all.toReversed(), (a) => (a <= 10 ? all.toReversed() : range(10)));
    }
    await link("_Tree", range(5), (a) => all.filter((b) => b > a * 2));
  }

  /** The text of the answer's rows must be that of Prisma's own include. */
  async function expectLike(model: string, fields: string, select: object, query = "") {
    const path = model === "shelf" ? "shelves" : `${model}s`;
    const got = await cost(() => api.get(`/api/${path}?fields=${fields}${query}`));
    const rows = await prisma[model].findMany(first(select));
    const wire = (_: string, value: unknown) =>
      typeof value === "bigint"
        ? String(value)
        : value instanceof Uint8Array
          ? Buffer.from(value).toString("base64")
          : value;
    expect(JSON.stringify(got.body.data ?? got.body)).toBe(JSON.stringify(rows, wire));
    return got;
  }

  const secrets = first({ id: true }, { isOpen: true });
  const READS: [string, string, object][] = [
    ["tag", "id,tasks,shelf", { id: true, tasks: first(), shelf: true }],
    ["task", "id,tags", { id: true, tags: first(tag) }],
    ["tag", "id,broader.id,narrower.id", { id: true, broader: first(), narrower: first() }],
    ["tag", "secrets.id", { secrets }],
    ["task", "tags.tasks", { tags: first({ tasks: first() }) }],
    ["remark", "tag.tasks", { tag: { select: { tasks: first() } } }],
  ];

  test("takes no more rows or statements for ten times the links", async () => {
    const measure = async (size: number) => {
      await seed(size);
      const costs = [];
      for (const read of READS) {
        const { rows, sql, body } = await expectLike(...read);
        expect(body.truncated).toBeDefined();
        costs.push({ fields: read[1], rows, statements: sql.length });
      }
      return costs;
    };
    const [few, many] = [await measure(120), await measure(1200)];
    for (const [index, { fields, rows, statements }] of few.entries()) {
      expect(many[index]!.rows, fields).toBeLessThanOrEqual(rows);
      expect(many[index]!.statements, fields).toBeLessThanOrEqual(statements);
    }
  });

  test("is right when a few rows at the other end have most of the links", async () => {
    await seed(2500);
    await expectLike("task", "id,tags", { id: true, tags: first(tag) });
  });

  test("takes as many statements for ten parents as for two", async () => {
    await seed(120);
    for (const path of ["tags?fields=tasks", "tasks?fields=tags", "tags?fields=secrets"]) {
      const get = (limit: number) => cost(() => api.get(`/api/${path}&limit=${limit}`));
      expect((await get(10)).sql).toHaveLength((await get(2)).sql.length);
    }
  });

  test("is right below a one-to-many list, and when it is short", async () => {
    await seed(12);
    await expectLike("shelf", "tags.tasks", { tags: first({ tasks: first() }) });
    for (const read of READS) await expectLike(...read);
    await prisma.task.deleteMany({ where: { id: { gt: LIMIT } } });
    expect((await expectLike(...READS[0]!)).body.truncated).toBeUndefined();
  });

  test.each([
    ["few", (id: number) => id % 30 === 0],
    ["late", (id: number) => id > 40],
    ["no", () => false],
  ])("is right and small when its rule lets %s rows through", async (_, isOpen) => {
    await seed(400, isOpen);
    const { rows, sql } = await expectLike("tag", "secrets.id", { secrets });
    expect(rows).toBeLessThan(700);
    expect(sql.length).toBeLessThan(11);
  });

  test("is right when each parent's readable rows come after those of the last", async () => {
    await seed(1000, (id) => id % 5 === 0);
    await prisma.$executeRawUnsafe(`DELETE FROM ${quote("_Kept")}`);
    await link("_Kept", range(1000), (secret) => [Math.ceil(secret / 100)]);
    await expectLike("tag", "secrets.id", { secrets });
  });

  test.each(Object.entries(KEYED))("follows a key like that of %s", async (name, [, key]) => {
    const [model, keys] = [name.toLowerCase(), range(40).map(key)];
    await prisma.hub.createMany({ data: ids(range(40).filter(() => name === "Big")) });
    for (const [n, id] of keys.entries()) {
      await prisma[model].create({ data: { id, hubs: { connect: ids(range(40 - (n % 3))) } } });
    }
    for (const size of [40, 3]) {
      await prisma[model].deleteMany({ where: { id: { in: keys.slice(size) } } });
      await expectLike("hub", `${model}s`, { [`${model}s`]: first() });
      await expectLike(model, "hubs", { hubs: first() });
    }
  });

  test("in the answer to a delete is read first, and bounded", async () => {
    const fields = "fields=id,remarks.id,tasks.id";
    const select = { id: true, remarks: first(), tasks: first(), shelf: { select: { id: true } } };
    const measure = async (size: number) => {
      await seed(size);
      const all = { connect: ids(range(size)) };
      await prisma.crate.create({ data: { id: 1, remarks: all }, select: { id: true } });
      await link("_CrateToTask", [1], () => range(size));
      const one = await prisma.crate.findFirst({
        select: { id: true, remarks: first(), tasks: first() },
      });
      const others = await prisma.tag.findMany({ ...first(select), take: 2 });
      const single = await cost(() => api.delete(`/api/crates/1?${fields}`));
      const truncated = ["remarks", "tasks"];
      expect(single.text).toBe(JSON.stringify({ data: one, truncated }));
      const bulk = await cost(() => api.delete(`/api/tags/many?id__lte=2&${fields},shelf.id`));
      expect(bulk.text).toBe(JSON.stringify({ total: 2, results: 2, data: others, truncated }));
      expect(await prisma.tag.count()).toBe(size - 2);
      expect((await api.delete(`/api/crates/1?${fields}`)).status).toBe(404);
      return single.rows;
    };
    expect(await measure(600)).toBe(await measure(60));
  });

  test.runIf(testDatabase === "postgresql")("is read from the schema in the URL", async () => {
    await seed(120);
    const expected = await api.get("/api/tags?fields=tasks");
    await prisma.$executeRawUnsafe(`ALTER SCHEMA public RENAME TO "Other"`);
    const other = await app.start({
      env: { DATABASE_URL: `${app.env.DATABASE_URL}?schema=Other` },
    });
    const { text, sql } = await cost(() => other.get("/api/tags?fields=tasks"));
    expect(text).toBe(expected.text);
    expect(sql.join()).toContain("UNION ALL");
  });
});
