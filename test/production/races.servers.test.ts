import { beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { type App, createApp, type Reply, type Server } from "../harness/index.js";

const schema = `
model User {
  id      Int      @id
  members Member[]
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
}`;

const config = `{
  rateLimit: false,
  auth: { model: "User", resolve: () => ({ id: 1 }) },
  defaults: { allow: true },
  models: {
    Post: { allow: "@post.ownerId=@req_user.id" },
    Ticket: { allow: "@ticket.status=open", updateOne: { allow: "@ticket.status=open", allowAfter: true } },
    Task: { allow: "@req_user.id=in=@task.team.members.userId" },
  },
}`;

let app: App;
let api: Server;
let prisma: any;

beforeAll(async () => {
  app = await createApp({ schema, config });
  [api, prisma] = await Promise.all([app.start(), app.prisma()]);
  await prisma.user.create({ data: { id: 1 } });
  await prisma.label.createMany({ data: [{ id: 1 }, { id: 2 }] });
  await prisma.team.createMany({ data: [{ id: 1 }, { id: 2 }] });
});

beforeEach(async () => {
  for (const model of ["post", "ticket", "task", "member"]) await prisma[model].deleteMany();
  await prisma.post.create({ data: { id: 1, ownerId: 1, labels: { connect: { id: 1 } } } });
  await prisma.ticket.create({ data: { id: 1 } });
  await prisma.member.create({ data: { userId: 1, teamId: 1 } });
  await prisma.task.create({ data: { id: 1, teamId: 1 } });
});

const WAITING: Record<string, string> = {
  postgresql: `SELECT 1 AS one FROM pg_stat_activity
    WHERE datname = current_database() AND wait_event_type = 'Lock'`,
  mysql: `SELECT 1 FROM information_schema.innodb_trx
    JOIN information_schema.processlist ON id = trx_mysql_thread_id
    WHERE db = DATABASE() AND trx_state = 'LOCK WAIT'`,
};

/** Locks a table's rows, sends a request, and commits `change` once that waits for the lock. */
async function race(table: string, change: (tx: any) => unknown, send: () => Promise<Reply>) {
  const name = app.database === "mysql" ? table : `"${table}"`;
  const hold = async (tx: any) => {
    await tx.$queryRawUnsafe(`SELECT id FROM ${name} FOR UPDATE`);
    const reply = send();
    // InnoDB refreshes its table of transactions only after 100 ms without a reader.
    await vi.waitUntil(async () => (await prisma.$queryRawUnsafe(WAITING[app.database])).length, {
      interval: 150,
      timeout: 30_000,
    });
    await change(tx);
    return { reply };
  };
  return (await prisma.$transaction(hold, { timeout: 60_000, maxWait: 60_000 })).reply;
}

const title = "new";
const send = (line: string, body?: object) => () =>
  api.request(line.split(" ")[0]!, `/api/${line.split(" ")[1]}`, { body });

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

describe("of 30 requests at once", () => {
  const statuses = async (request: (n: number) => Promise<Reply>) =>
    (await Promise.all(Array.from({ length: 30 }, (_, n) => request(n)))).map((r) => r.status);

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
