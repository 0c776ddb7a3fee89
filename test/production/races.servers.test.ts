import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { type App, createApp, type Reply, type Server } from "../harness/index.js";

const schema = `
model User {
  id        Int      @id @default(autoincrement())
  name      String   @unique
  password  String   @default("")
  projectId Int?
  project   Project? @relation(fields: [projectId], references: [id])
  members   Member[]
}

model Post {
  id      Int     @id
  title   String  @default("old")
  ownerId Int
  labels  Label[]
}

model Label {
  id    Int    @id
  posts Post[]
}

model Ticket {
  id     Int    @id
  status String @default("open")
  note   String @default("")
}

model Team {
  id      Int      @id
  members Member[]
  tasks   Task[]
}

model Member {
  userId Int  @id
  teamId Int
  user   User @relation(fields: [userId], references: [id])
  team   Team @relation(fields: [teamId], references: [id])
}

model Task {
  id     Int    @id
  title  String @default("old")
  teamId Int
  team   Team   @relation(fields: [teamId], references: [id])
}

model Project {
  id     Int     @id
  public Boolean @default(true)
  users  User[]
  pages  Page[]
  pins   Pin[]
  boards Board[]
}

model Page {
  id        Int     @id
  projectId Int
  project   Project @relation(fields: [projectId], references: [id])
  lines     Line[]
}

model Line {
  id     Int    @id
  title  String @default("old")
  pageId Int
  page   Page   @relation(fields: [pageId], references: [id])
}

model Pin {
  id        Int      @id
  projectId Int?
  project   Project? @relation(fields: [projectId], references: [id])
}

model Board {
  id       Int       @id
  projects Project[]
}

model Room {
  id       Int       @id
  open     Boolean   @default(true)
  bookings Booking[]
  visits   Visit[]
}

model Booking {
  id     Int     @id
  active Boolean @default(true)
  roomId Int
  room   Room    @relation(fields: [roomId], references: [id])
}

model Visit {
  id     Int     @id
  active Boolean @default(true)
  roomId Int
  room   Room    @relation(fields: [roomId], references: [id])
}

model Note {
  id       Int @id
  authorId Int
}`;

const config = `{
  rateLimit: false,
  auth: { model: "User", username: "name", password: "password", signup: ["projectId"] },
  defaults: { allow: true },
  models: {
    Post: { allow: "@post.ownerId=@req_user.id" },
    Ticket: { allow: "@ticket.status=open", updateOne: { allow: "@ticket.status=open", allowAfter: true } },
    Task: { allow: "@req_user.id=in=@task.team.members.userId" },
    Member: { allow: "@req_user.id=in=@member.team.members.userId" },
    Booking: { createOne: { allow: { not: "true=in=@booking.room.bookings.active" } } },
    Visit: { createOne: { allow: "@visit.room.open=true" } },
    Room: { updateOne: { allow: { not: "true=in=@room.visits.active" } } },
    Note: { allow: "@note.authorId=@req_user.id", set: { authorId: "@req_user.id" } },
  },
  resources: {
    "/projects(Project)": { r: { authentication: false, allow: "@project.public=true" } },
    "/projects/pages(Page)": { c: true, r: true },
    "/projects/pages/lines(Line)": { c: { allow: "@line.title=new" }, d: true },
  },
}`;

let app: App;
let api: Server;
let prisma: any;
let token: string;

const password = "a long enough password";

beforeAll(async () => {
  app = await createApp({ schema, config, recordSql: true });
  [api, prisma] = await Promise.all([app.start(), app.prisma()]);
  await api.post("/api/auth/signup", { body: { name: "caller", password } });
  const login = await api.post("/api/auth/login", { body: { name: "caller", password } });
  token = login.body.accessToken;
  const others = Array.from({ length: 100 }, (_, n) => ({ id: n + 1002, name: `user${n}` }));
  await prisma.user.createMany({ data: others });
  await prisma.label.createMany({ data: [{ id: 1 }, { id: 2 }] });
  await prisma.team.createMany({ data: [{ id: 1 }, { id: 2 }] });
});

beforeEach(async () => {
  await prisma.user.updateMany({ data: { projectId: null } });
  const models = "post ticket task member line page pin board project booking visit room note";
  for (const model of models.split(" ")) await prisma[model].deleteMany();
  await prisma.project.create({ data: { id: 2 } });
  await prisma.project.create({
    data: { id: 1, pages: { create: { id: 1, lines: { create: { id: 1 } } } } },
  });
  for (const model of ["pin", "board", "room"]) await prisma[model].create({ data: { id: 1 } });
  await prisma.post.create({ data: { id: 1, ownerId: 1, labels: { connect: { id: 1 } } } });
  await prisma.ticket.create({ data: { id: 1 } });
  await prisma.member.create({ data: { userId: 1, teamId: 1 } });
  await prisma.task.create({ data: { id: 1, teamId: 1 } });
});

/** On PostgreSQL, a first attempt gives up on a lock at once, so only a lasting wait counts. */
const WAITING: Record<string, string> = {
  postgresql: `SELECT 1 AS one FROM pg_stat_activity
    WHERE datname = current_database() AND wait_event_type = 'Lock'
    AND query_start < now() - interval '100 ms'`,
  mysql: `SELECT 1 FROM information_schema.innodb_trx
    JOIN information_schema.processlist ON id = trx_mysql_thread_id
    WHERE db = DATABASE() AND trx_state = 'LOCK WAIT'`,
};

/** Resolves when so many statements wait for a lock, or when `isOver` says so. */
async function untilWaiting(count: number, isOver = () => false) {
  const waiting = async () => (await prisma.$queryRawUnsafe(WAITING[app.database])).length;
  // InnoDB refreshes its table of transactions only after 100 ms without a reader.
  const options = { interval: 150, timeout: 30_000 };
  await sleep(options.interval);
  await vi.waitUntil(async () => isOver() || (await waiting()) >= count, options);
}

const PATIENT = { timeout: 60_000, maxWait: 60_000 };

const lock = (table: string) => (tx: any) =>
  tx.$queryRawUnsafe(
    `SELECT id FROM ${app.database === "mysql" ? table : `"${table}"`} FOR UPDATE`,
  );

/** Locks a table's rows, sends a request, and commits `change` once that waits for the lock. */
async function race(table: string, change: (tx: any) => unknown, send: () => Promise<Reply>) {
  const hold = async (tx: any) => {
    await lock(table)(tx);
    const reply = send();
    await untilWaiting(1);
    await change(tx);
    return { reply };
  };
  return (await prisma.$transaction(hold, PATIENT)).reply;
}

/** Runs `meanwhile` while a transaction that did `block` is open, and then rolls that back. */
async function whileBlocked(block: (tx: any) => unknown, meanwhile: () => Promise<unknown>) {
  const undo = new Error("Undo");
  const hold = async (tx: any) => {
    await block(tx);
    await meanwhile();
    throw undo;
  };
  await expect(prisma.$transaction(hold, PATIENT)).rejects.toBe(undo);
}

/** An insert waits for an uncommitted row with the same key. */
const occupy = (model: string, data: object) => (tx: any) => tx[model].createMany({ data });

const title = "new";
const send = (line: string, body?: object) => () =>
  api.request(line.split(" ")[0]!, `/api/${line.split(" ")[1]}`, { body, token });

function expectRefusal(line: string, { status, body }: Reply) {
  if (line.includes("/many")) expect([status, body.total, body.data]).toEqual([200, 0, []]);
  else expect(status).toBe(403);
}

const POST_WRITES: [string, object?][] = [
  ["PATCH posts/1", { title }],
  ["PATCH posts/1", { title, ownerId: 1 }],
  ["PATCH posts/1?fields=+labels", { title }],
  ["PATCH posts/1?fields=+labels", { title, ownerId: 1 }],
  ["PATCH posts/1", { title, labels: { set: [{ id: 2 }] } }],
  ["PATCH posts/1", { labels: { connect: [{ id: 2 }] } }],
  ["PATCH posts/many?id=1", { title }],
  ["PATCH posts/many?id=1&fields=+labels", { title, ownerId: 1 }],
  ["DELETE posts/1"],
  ["DELETE posts/1?fields=+labels"],
  ["DELETE posts/many?id=1"],
  ["DELETE posts/many?id=1&fields=+labels"],
];

describe("a row that is given away while a write waits for it", () => {
  test.for(POST_WRITES)("%s %j is refused", async ([line, body]) => {
    const giveAway = (tx: any) => tx.post.updateMany({ data: { ownerId: 2 } });
    expectRefusal(line, await race("Post", giveAway, send(line, body)));
    expect(await prisma.post.findMany({ include: { labels: true } })).toEqual([
      { id: 1, title: "old", ownerId: 2, labels: [{ id: 1 }] },
    ]);
  });
});

describe("a change that leaves the rule true", () => {
  test.for(POST_WRITES)("does not stop %s %j", async ([line, body]) => {
    const edit = (tx: any) => tx.post.updateMany({ data: { title: "edited" } });
    const { status, text } = await race("Post", edit, send(line, body));
    expect(status, text).toBeLessThan(300);
    const titles = !body ? [] : "title" in body ? [{ title }] : [{ title: "edited" }];
    expect(await prisma.post.findMany({ select: { title: true } })).toEqual(titles);
  });
});

describe.each([
  ["the row moves to another team", (tx: any) => tx.task.updateMany({ data: { teamId: 2 } })],
  [
    "the caller leaves the team, and the row changes with it",
    async (tx: any) => {
      await tx.member.deleteMany();
      await tx.task.updateMany({ data: { title: "old" } });
    },
  ],
])("under a rule through a relation, when %s", (_name, change) => {
  test.for<[string, object?]>([
    ["PATCH tasks/1", { title }],
    ["PATCH tasks/1?fields=+team", { title }],
    ["PATCH tasks/many?id=1", { title }],
    ["DELETE tasks/1"],
    ["DELETE tasks/many?id=1"],
  ])("%s is refused", async ([line, body]) => {
    expectRefusal(line, await race("Task", change, send(line, body)));
    expect(await prisma.task.findMany()).toMatchObject([{ title: "old" }]);
  });
});

describe("a write that is held up while its right is revoked", () => {
  const leave = () => prisma.member.deleteMany({ where: { userId: 1 } });
  const hide = () => prisma.project.updateMany({ data: { public: false } });
  const task = { id: 2, teamId: 1 };
  const pin = { id: 2, projectId: 1 };
  const projects = { connect: [{ id: 1 }] };
  const newcomer = { name: "newcomer", password, projectId: 1 };

  const WRITES: [string, object | undefined, (tx: any) => unknown, () => Promise<unknown>][] = [
    ["POST tasks", task, occupy("task", { id: 2, teamId: 2 }), leave],
    ["POST tasks/many", [task], occupy("task", { id: 2, teamId: 2 }), leave],
    ["PATCH tasks/1", { title }, lock("Task"), leave],
    ["PATCH tasks/many?id=1", { title }, lock("Task"), leave],
    ["DELETE tasks/1", undefined, lock("Task"), leave],
    ["DELETE tasks/many?id=1", undefined, lock("Task"), leave],
    ["POST members", { userId: 1002, teamId: 1 }, lock("User"), leave],
    ["POST projects/1/pages", { id: 2 }, occupy("page", { id: 2, projectId: 2 }), hide],
    ["POST projects/1/pages/1/lines", { id: 2, title }, lock("Page"), hide],
    ["DELETE projects/1/pages/1/lines/1", undefined, lock("Line"), hide],
    ["POST pins", pin, occupy("pin", { id: 2 }), hide],
    ["POST pins/many", [pin], occupy("pin", { id: 2 }), hide],
    ["PATCH pins/1", { projectId: 1 }, lock("Pin"), hide],
    ["PATCH pins/many?id=1", { projectId: 1 }, lock("Pin"), hide],
    ["POST boards", { id: 2, projects }, occupy("board", { id: 2 }), hide],
    ["PATCH boards/1", { projects }, lock("Board"), hide],
    ["POST auth/signup", newcomer, occupy("user", { id: 999, name: "newcomer" }), hide],
    ["PATCH users/me", { projectId: 1 }, lock("User"), hide],
  ];

  const stored = () =>
    Promise.all([
      ...["task", "page", "line", "pin", "user"].map((model) =>
        prisma[model].findMany({ orderBy: { id: "asc" } }),
      ),
      prisma.member.findMany({ where: { userId: 1002 } }),
      prisma.board.findMany({ include: { projects: true } }),
    ]);

  test.for(WRITES)(
    "%s does not commit after the revocation",
    async ([line, body, block, revoke]) => {
      const before = await stored();
      let reply!: Promise<Reply>;
      let revocation!: Promise<unknown>;
      let isRevoked = false;
      let wasRevokedFirst = false;
      await whileBlocked(block, async () => {
        reply = send(line, body)();
        await untilWaiting(1);
        revocation = revoke().then(() => (isRevoked = true));
        await untilWaiting(2, () => isRevoked);
        wasRevokedFirst = isRevoked;
      });
      const [answer] = await Promise.all([reply, revocation]);
      if (wasRevokedFirst) {
        if (line.includes("tasks/many?")) expectRefusal(line, answer);
        else expect(answer.status).toBe(403);
        expect(await stored()).toEqual(before);
      } else {
        // The write's locks made the revocation wait.
        expect(answer.status, answer.text).toBeLessThan(300);
        expect(await stored()).not.toEqual(before);
      }
    },
  );
});

test("a link that is retried still replaces the links as they then are", async () => {
  const link = (tx: any) =>
    tx.board.update({ where: { id: 1 }, data: { projects: { connect: { id: 2 } } } });
  const reply = await race(
    "Board",
    link,
    send("PATCH boards/1", { projects: { set: [{ id: 1 }] } }),
  );
  expect(reply.status, reply.text).toBe(200);
  const { projects } = await prisma.board.findFirst({ include: { projects: true } });
  expect(projects).toMatchObject([{ id: 1 }]);
});

describe("of two writes that each break the other's rule, one is refused", () => {
  test.for<[string, object, string, object]>([
    ["POST bookings", { id: 1, roomId: 1 }, "POST bookings", { id: 2, roomId: 1 }],
    ["PATCH rooms/1", { open: false }, "POST visits", { id: 1, roomId: 1 }],
  ])("%s %j and %s %j", async ([first, firstBody, second, secondBody]) => {
    const replies: Promise<Reply>[] = [];
    await whileBlocked(lock("Room"), async () => {
      replies.push(send(first, firstBody)());
      await untilWaiting(1);
      replies.push(send(second, secondBody)());
      await untilWaiting(2);
    });
    const statuses = (await Promise.all(replies)).map(({ status }) => status).sort();
    expect(statuses).toEqual([expect.toBeOneOf([200, 201]), 403]);
  });
});

const statuses = async (request: (n: number) => Promise<Reply>, length = 30) =>
  (await Promise.all(Array.from({ length }, (_, n) => request(n)))).map((r) => r.status);

test.for<[string, (id: number) => object]>([
  ["tasks", (id) => ({ id, teamId: 1 })],
  ["tasks/many", (id) => [id, id + 100].map((id) => ({ id, teamId: 1 }))],
  ["members", (id) => ({ userId: id + 1000, teamId: 1 })],
  ["visits", (id) => ({ id, roomId: 1 })],
  ["bookings", (id) => ({ id, roomId: 1, active: false })],
  ["projects/1/pages", (id) => ({ id })],
  ["projects/1/pages/1/lines", (id) => ({ id, title })],
  ["pins", (id) => ({ id, projectId: 1 })],
  ["boards", (id) => ({ id, projects: { connect: [{ id: 1 }] } })],
])("100 creates of %s at once all succeed", async ([path, body]) => {
  const seen = await statuses((n) => send(`POST ${path}`, body(n + 2))(), 100);
  expect(seen.filter((status) => status >= 300)).toEqual([]);
});

test.for<[string, object]>([
  ["POST notes", { id: 2 }],
  ["POST labels", { id: 3 }],
  ["POST pins", { id: 2 }],
])("%s %j, which no other row decides, needs no transaction", async ([line, body]) => {
  const sql = await app.sqlDuring(async () => expect((await send(line, body)()).status).toBe(201));
  // Without RETURNING, Prisma itself wraps the INSERT and a SELECT.
  const expected = app.database === "mysql" ? ["INSERT", "SELECT", "COMMIT"] : ["INSERT"];
  // The first statement loads the caller.
  expect(sql.slice(1).map((statement) => /[A-Z]{4,}/.exec(statement)![0])).toEqual(expected);
});

test("the controllers compile", () => app.typecheck());

describe("of 30 requests at once", () => {
  test("one closes an open ticket", async () => {
    const seen = await statuses((n) =>
      send("PATCH tickets/1", { status: "closed", note: `${n}` })(),
    );
    expect(seen.toSorted()).toEqual([200, ...Array(29).fill(403)]);
    expect((await prisma.ticket.findFirst()).note).toBe(`${seen.indexOf(200)}`);
  });

  test("one deletes a row", async () => {
    expect((await statuses(send("DELETE posts/1"))).sort()).toEqual([204, ...Array(29).fill(404)]);
  });

  test.each(["posts", "tasks"])("all update the same row of %s", async (path) => {
    const seen = await statuses((n) => send(`PATCH ${path}/1`, { title: `${n}` })());
    expect(seen).toEqual(Array(30).fill(200));
  });
});
