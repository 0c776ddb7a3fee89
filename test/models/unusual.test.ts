import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, hasDatabase, type Server } from "../harness/index.js";

const header = (provider: string) => `generator client {
  provider        = "prisma-client"
  output          = "../src/generated/prisma"
  previewFeatures = ["views"]
}

datasource db {
  provider = "${provider}"
}`;

const ACCOUNT = `
model Account {
  id        Int     @id @default(autoincrement())
  user_name String? @unique
  name      String? @unique
  code      String? @unique(map: "uq1")
}`;

let app: App;
let api: Server;
let prisma: any;

const total = async (url: string) => (await api.get(`/api/${url}`)).body.total;

function testConflicts() {
  test.each(["user_name", "name", "code"])(
    "a conflict on %s names that field alone",
    async (field) => {
      await api.post("/api/accounts", { body: { [field]: "taken" } });
      const body = { user_name: "free", name: "free", code: "free", [field]: "taken" };
      expect((await api.post("/api/accounts", { body })).body.issues).toMatchObject([
        { path: field },
      ]);
    },
  );
}

describe("unusual schemas", () => {
  const schema = `${header("sqlite")}${ACCOUNT}
model Switch {
  on    Boolean @id
  count Int     @default(0)
  extra Json?
}

model Org {
  id      Int      @id @default(autoincrement())
  members Member[]
  profile Profile?
}

model Profile {
  id  Int @id @default(autoincrement())
  org Org @relation(fields: [id], references: [id])
}

model Member {
  orgId Int
  no    Int
  org   Org    @relation(fields: [orgId], references: [id])
  tasks Task[]

  @@id([orgId, no])
}

model Task {
  id     Int     @id @default(autoincrement())
  orgId  Int
  no     Int?
  member Member? @relation(fields: [orgId, no], references: [orgId, no])
}

model Car {
  id          Int     @id @default(autoincrement())
  name        String?
  constructor String?
  toString    String?
  valueOf     Int?
  wheels      Wheel[]
}

model Wheel {
  id    Int @id @default(autoincrement())
  carId Int
  car   Car @relation(fields: [carId], references: [id])
}

view Loose {
  a Int?
}

view Blob {
  j Json?
}`;

  beforeAll(async () => {
    const config = `import { z } from "zod";
export default {
  models: {
    Car: { findMany: {}, createOne: {}, createMany: {}, updateMany: {}, updateOne: { validation: { body: z.looseObject({}) } } },
  },
  resources: { "/garage(Car)": {}, "/garage/wheels(Wheel)": { c: true } },
};`;
    app = await createApp({ schema, config, database: "sqlite" });
    [api, prisma] = await Promise.all([app.start(), app.prisma()]);
    const ids = Array.from({ length: 1000 }, (_, n) => n + 1);
    await prisma.org.createMany({ data: ids.map((id) => ({ id })) });
    await prisma.member.createMany({ data: ids.map((orgId) => ({ orgId, no: 1 })) });
    await prisma.task.createMany({ data: [{ orgId: 1, no: 1 }, { orgId: 1 }, { orgId: 2 }] });
  });

  test("the output passes strict tsc", () => app.typecheck());

  testConflicts();

  test("a Boolean can be listed in a filter, and be a key", async () => {
    const created = await api.post("/api/switches/many", { body: [{ on: true }, { on: false }] });
    expect(created.body).toMatchObject({ total: 2, results: 2 });
    const totals = ["on[in]=true,false", "on=true&on=false", "on[in]=", "on[notIn]=true"].map(
      (query) => total(`switches?${query}`),
    );
    expect(await Promise.all(totals)).toEqual([2, 2, 0, 1]);
  });

  test("Json that Prisma would alter is refused", async () => {
    for (const extra of ['"DbNull"', '{"__proto__": 1}']) {
      expect((await api.patch("/api/switches/true", { body: `{"extra": ${extra}}` })).status).toBe(
        400,
      );
    }
  });

  test("a field may be called what every object inherits", async () => {
    const empty = { id: 1, name: null, constructor: null, toString: null, valueOf: null };
    const data = async (method: string, path: string, body: unknown) =>
      (await api.request(method, `/api/cars${path}`, { body, contract: false })).body.data;
    expect(await data("POST", "", {})).toEqual(empty);
    expect(await data("POST", "/many", [{ constructor: "a" }])).toEqual([
      { ...empty, id: 2, constructor: "a" },
    ]);
    expect(await data("PATCH", "/many?id=1", { valueOf: 1 })).toEqual([{ ...empty, valueOf: 1 }]);
    expect(await data("PATCH", "/1", { name: "b" })).toEqual({ ...empty, name: "b", valueOf: 1 });
    expect((await api.patch("/api/cars/many?id=1", { body: {}, contract: false })).status).toBe(
      400,
    );
  });

  test("one null in a foreign key means no related row", async () => {
    expect([await total("tasks?member=null"), await total("tasks?member[isNot]=null")]).toEqual([
      2, 1,
    ]);
  });

  test("a key that is also a foreign key can be written", async () => {
    expect((await api.post("/api/profiles", { body: { id: 2 } })).body.data).toEqual({ id: 2 });
  });

  test("the longest page takes includes, and a filter as many values", async () => {
    const { body } = await api.get("/api/orgs?limit=1000&fields=+members");
    expect(body.data.at(-1).members).toEqual([{ orgId: 1000, no: 1 }]);
    expect(await total(`orgs?id[in]=${body.data.map((org: any) => org.id)}&id[gt]=1`)).toBe(999);
  });

  test("a view without a unique is a list, if it can be sorted", async () => {
    await prisma.$executeRawUnsafe('CREATE VIEW "Loose" AS SELECT 2 AS a UNION SELECT 1');
    expect((await api.get("/api/looses")).body.data).toEqual([{ a: 1 }, { a: 2 }]);
    expect(await total("looses?search=x")).toBe(0);
    expect((await api.get("/api/blobs")).status).toBe(404);
  });
});

describe.runIf(hasDatabase("postgresql"))("unusual columns of PostgreSQL", () => {
  const schema = `${header("postgresql")}${ACCOUNT}
model Bag {
  id    Int      @id @default(autoincrement())
  words String[]
  blobs Bytes[]
  xml   String?  @db.Xml
  plain Json?    @db.Json
  price Decimal? @db.Money
}`;

  beforeAll(async () => {
    api = await (await createApp({ schema, database: "postgresql" })).start();
    for (const body of [{}, { words: [] }, { words: ["a"], blobs: ["AAE="] }]) {
      await api.post("/api/bags", { body });
    }
  });

  testConflicts();

  test("a list that was never written is empty", async () => {
    const totals = [
      "words[isEmpty]=true",
      "words=",
      "words[isEmpty]=false",
      "blobs[hasSome]=AAE=,AAI=",
    ].map((query) => total(`bags?${query}`));
    expect(await Promise.all(totals)).toEqual([2, 2, 1, 1]);
  });

  test("what a column cannot do is a 400", async () => {
    for (const query of ["xml=a", "sort=xml", "plain[array_contains]=1"]) {
      expect((await api.get(`/api/bags?${query}`)).status, query).toBe(400);
    }
    expect((await api.post("/api/bags", { body: { price: "1.239" } })).status).toBe(400);
  });
});
