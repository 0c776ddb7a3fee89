import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { type App, checksTypes, createApp, type Server } from "../harness/index.js";

const schema = `
model User {
  id      Int      @id
  tenant  Int
  notes   Note[]
  ballots Ballot[]
}

model Sheet {
  id     Int    @id
  tenant Int
  status String @default("draft")
}

model Note {
  id       Int  @id
  authorId Int
  author   User @relation(fields: [authorId], references: [id])
}

model Poll {
  id      Int      @id
  votes   Vote[]
  ballots Ballot[]
  seats   Seat[]
}

model Vote {
  id     Int  @id
  userId Int
  pollId Int
  poll   Poll @relation(fields: [pollId], references: [id])
}

model Ballot {
  id     Int  @id
  userId Int
  user   User @relation(fields: [userId], references: [id])
  pollId Int
  poll   Poll @relation(fields: [pollId], references: [id])
}

model Seat {
  id     Int     @id
  chair  Boolean @default(false)
  pollId Int
  poll   Poll    @relation(fields: [pollId], references: [id])
}

model Claim {
  id      Int    @id
  ownerId Int
  status  String @default("open")
}`;

const config = `{
  auth: { model: "User", admin: false, resolve: (req) => Number(req.get("x-user")) },
  models: {
    Sheet: {
      allow: true,
      filter: { and: ["@sheet.tenant=@req_user.tenant", "@sheet.status=draft"] },
      allowAfter: "@sheet.status=in=draft,review",
    },
    Note: { set: { authorId: "@req_user.id" } },
    Poll: { findOne: { allow: true } },
    Vote: {
      set: { userId: "@req_user.id" },
      createOne: { allow: { not: "@req_user.id=in=@vote.poll.votes.userId" } },
    },
    Ballot: {
      set: { userId: "@req_user.id" },
      writable: ["pollId"],
      createOne: { allow: { not: "@ballot.pollId=in=@req_user.ballots.pollId" } },
    },
    Seat: {
      updateOne: { allow: { not: "true=in=@seat.poll.seats.chair" }, allowAfter: true },
      deleteOne: { allow: "true=in=@seat.poll.seats.chair" },
    },
    Claim: {
      allow: "@claim.ownerId=@req_user.id",
      updateOne: { allowAfter: "@claim.status!=approved" },
      updateMany: { allow: "@claim.ownerId=@req_user.id" },
    },
  },
  resources: { "/people(User)": { r: true }, "/people/notes(Note)": { c: true } },
}`;

let app: App;
let api: Server;
let prisma: any;

beforeAll(async () => {
  app = await createApp({ schema, config, compilerOptions: { noUnusedLocals: true } });
  [api, prisma] = await Promise.all([app.start(), app.prisma()]);
  await prisma.user.createMany({ data: [1, 2].map((id) => ({ id, tenant: id })) });
  await prisma.poll.createMany({ data: [1, 2].map((id) => ({ id })) });
});

beforeEach(async () => {
  for (const model of ["sheet", "note", "vote", "ballot", "seat", "claim"])
    await prisma[model].deleteMany();
});

/** The status of a request by user 2. */
async function send(line: string, body?: unknown) {
  const [method, path] = line.split(" ") as [string, string];
  return (await api.request(method, `/api/${path}`, { body, headers: { "x-user": "2" } })).status;
}

if (checksTypes) test("the output passes strict tsc", () => app.typecheck());

test("allowAfter lifts a filter, but not its part that reads the caller", async () => {
  await prisma.sheet.createMany({ data: [1, 2].map((id) => ({ id, tenant: 2 })) });
  expect([
    await send("POST sheets", { id: 3, tenant: 1 }),
    await send("POST sheets/many", [{ id: 3, tenant: 1 }]),
    await send("PATCH sheets/1", { tenant: 1 }),
    await send("PATCH sheets/many?id=1", { tenant: 1 }),
  ]).toEqual([403, 403, 403, 403]);
  expect(await prisma.sheet.count({ where: { tenant: 1 } })).toBe(0);
  expect([
    await send("POST sheets", { id: 3, tenant: 2, status: "review" }),
    await send("PATCH sheets/1", { status: "review" }),
    await send("PATCH sheets/many?id=2", { status: "review" }),
  ]).toEqual([201, 200, 200]);
});

test("a parent in the URL must agree with set", async () => {
  expect(await send("POST people/1/notes", { id: 1 })).toBe(403);
  expect(await send("POST people/2/notes", { id: 2 })).toBe(200);
  expect(await prisma.note.findMany()).toEqual([{ id: 2, authorId: 2 }]);
});

describe("a bulk write allows only what its rows would in turn", () => {
  test.each(["vote", "ballot"])("one %s for each poll", async (model) => {
    const rows = (...polls: number[]) => polls.map((pollId, id) => ({ id, pollId }));
    expect(await send(`POST ${model}s/many`, rows(1, 1, 1))).toBe(403);
    expect(await prisma[model].count()).toBe(0);
    expect(await send(`POST ${model}s/many`, rows(1, 2))).toBe(201);
    expect(await prisma[model].count()).toBe(2);
  });

  test("one chair for each poll, who is the last to leave", async () => {
    await prisma.seat.createMany({ data: [1, 1, 2].map((pollId, id) => ({ id, pollId })) });
    expect(await send("PATCH seats/many?pollId=1", { chair: true })).toBe(403);
    expect(await prisma.seat.count({ where: { chair: true } })).toBe(0);
    expect(await send("PATCH seats/many?id__in=0,2", { chair: true })).toBe(200);
    expect(await send("DELETE seats/many?pollId=1")).toBe(403);
    expect(await prisma.seat.count()).toBe(3);
    expect(await send("DELETE seats/many?id__in=1,2")).toBe(200);
    expect(await prisma.seat.count()).toBe(1);
  });
});

test("a bulk update with a rule of its own keeps that and its twin's allowAfter", async () => {
  await prisma.claim.create({ data: { id: 1, ownerId: 2 } });
  expect([
    await send("PATCH claims/many?id=1", { status: "approved" }),
    await send("PATCH claims/many?id=1", { ownerId: 1 }),
    await send("PATCH claims/many?id=1", { status: "sent" }),
  ]).toEqual([403, 403, 200]);
  expect(await prisma.claim.findMany()).toEqual([{ id: 1, ownerId: 2, status: "sent" }]);
});
