import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, type Reply, type Server, testDatabase } from "../harness/index.js";

const schema = `
enum Mood {
  calm
  busy
}
model User {
  id       Int    @id @default(autoincrement())
  email    String @unique
  password String
  roomId   Int?
  room     Room?  @relation(fields: [roomId], references: [id])
}
model Room {
  id       Int       @id
  users    User[]
  lamps    Lamp[]
  bookings Booking[]
  signs    Sign[]
}
model Desk {
  floor    Int
  number   Int
  bookings Booking[]
  signs    Sign[]

  @@id([floor, number])
}
model Booking {
  id     Int     @id @default(autoincrement())
  hour   Int     @default(0)
  mood   Mood    @default(calm)
  note   String?
  roomId Int?    @map("place")
  room   Room?   @relation(fields: [roomId], references: [id], onDelete: Restrict)
  floor  Int?
  number Int?
  desk   Desk?   @relation(fields: [floor, number], references: [floor, number])
}
model Lamp {
  id     Int  @id @default(autoincrement())
  roomId Int
  room   Room @relation(fields: [roomId], references: [id])
}
model Sign {
  id     Int   @id @default(autoincrement())
  roomId Int?  @map("place")
  room   Room? @relation(fields: [roomId], references: [id])
  floor  Int   @default(9)
  number Int   @default(9)
  desk   Desk  @relation(fields: [floor, number], references: [floor, number])
}`;

const quoted = (sql: string) => (testDatabase === "mysql" ? sql.replaceAll('"', "`") : sql);
const endpoint = (method: string, sql: string, params = "") =>
  `new RouteDB({ ${method}: () => ({ Params: { ${params} }, Query: ${JSON.stringify(quoted(sql))} }) })`;
const value = `Value: new GNParam({ Name: "Value", Desc: { type: PT.Text, to: "query" } })`;

const config = `
import { defineRoutes, GNParam, PT, RouteDB } from "create-routes/config";

export default defineRoutes({
  auth: { signup: ["roomId"] },
  defaults: { authentication: false },
  models: { Lamp: { set: { roomId: 9 } }, Booking: { createOne: {}, createMany: {}, updateOne: {}, updateMany: {}, findOne: {} } },
  resources: { "/rooms(Room)": { param: "id", r: { authentication: false }, d: { authentication: false } }, "/rooms/bookings(Booking)": { c: { authentication: false } } },
  endpoints: { Reports: { Actions: {
    ratio: ${endpoint("POST", `UPDATE "Booking" SET hour = 1 / (id - id)`)},
    stored: ${endpoint("GET", `SELECT CAST(note AS INTEGER) AS n FROM "Booking"`)},
    sent: ${endpoint("GET", "SELECT CAST(:VALUE: AS INTEGER) AS n", value)},
    unlucky: ${endpoint("POST", `INSERT INTO "Booking" (hour) VALUES (13)`)},
  } } },
});`;

const files = {
  "src/modules/booking/booking.interceptors.ts": `
import type { BookingInterceptors as On } from "../../generated/booking/booking.types.js";

export const beforeCreateOne: On["beforeCreateOne"] = (req, _res, next) => {
  if (req.body.note === "moved") req.body.roomId = 9;
  next();
};`,
};

const SET_UP = {
  postgresql: [
    `CREATE FUNCTION lucky() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      IF NEW.hour = 13 THEN RAISE EXCEPTION 'inside knowledge'; END IF;
      IF NEW.hour = 14 THEN RAISE EXCEPTION 'inside knowledge' USING ERRCODE = 'U0014'; END IF;
      RETURN NEW; END $$`,
    `CREATE TRIGGER lucky BEFORE INSERT ON "Booking" FOR EACH ROW EXECUTE FUNCTION lucky()`,
    `ALTER TABLE "Booking" ADD EXCLUDE USING gist (int4range(hour, hour + 2) WITH &&) WHERE (hour > 99)`,
    `ALTER TABLE "Booking" ADD CHECK (60 / (hour - 15) < 99)`,
    `ALTER TYPE "Mood" ADD VALUE 'newer'`,
  ],
  mysql: [
    `CREATE TRIGGER lucky BEFORE INSERT ON Booking FOR EACH ROW
      IF NEW.hour = 13 THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'inside knowledge';
      ELSEIF NEW.hour = 14 THEN SIGNAL SQLSTATE '45000' SET MYSQL_ERRNO = 30014; END IF`,
    `ALTER TABLE Booking ADD CHECK (60 / (hour - 15) < 99)`,
    `ALTER TABLE Booking MODIFY mood ENUM('calm', 'busy', 'newer') NOT NULL DEFAULT 'calm'`,
  ],
  sqlite: [
    `CREATE TRIGGER lucky BEFORE INSERT ON Booking WHEN NEW.hour BETWEEN 13 AND 15
      BEGIN SELECT RAISE(ABORT, 'inside knowledge'); END`,
  ],
};

let app: App;
let api: Server;
let prisma: any;
const post = (path: string, body?: unknown) => api.post(`/api${path}`, { body });
const named = ({ status, body }: Reply) => [
  status,
  ...(body.issues ?? []).map((it: any) => it.path),
];

async function expectLogged({ status, body }: Reply, cause: RegExp) {
  expect([status, body.code]).toEqual([500, "InternalError"]);
  await expect
    .poll(() => api.logs.split("\n").find((it) => it.includes(body.requestId)))
    .toMatch(cause);
}

beforeAll(async () => {
  app = await createApp({ schema, config, files });
  prisma = await app.prisma();
  for (const statement of SET_UP[testDatabase]) await prisma.$executeRawUnsafe(statement);
  await prisma.room.create({ data: { id: 1 } });
  await prisma.desk.createMany({ data: [1, 2].map((floor) => ({ floor, number: floor })) });
  await prisma.booking.create({ data: { roomId: 1, floor: 1, number: 1, note: "n/a" } });
  api = await app.start({ contract: false });
});

describe("the database's refusal of a client's data", () => {
  test.each([13, 14, 15])(
    "by a trigger or a check, of hour %i, is a 400 in our own words",
    async (hour) => {
      for (const reply of [
        await post("/bookings", { hour }),
        await post("/bookings/many", [{ hour }]),
      ]) {
        expect([reply.status, reply.body.code]).toEqual([400, "InvalidInput"]);
        expect(reply.text).not.toContain("inside");
      }
    },
  );

  test("by a trigger is a 400 in an endpoint too", async () => {
    expect((await post("/reports/unlucky")).status).toBe(400);
  });

  test.runIf(testDatabase === "postgresql")(
    "by an exclusion constraint is an unlogged 409",
    async () => {
      expect((await post("/bookings", { hour: 7700 })).status).toBe(201);
      const { status, body } = await post("/bookings", { hour: 7701 });
      expect([status, body.code]).toEqual([409, "ExclusionConflict"]);
      expect((await api.patch("/api/bookings/1", { body: { hour: 7701 } })).status).toBe(409);
      expect(api.logs).not.toMatch(/770[01]/);
    },
  );
});

describe("a foreign key that names no row is named", () => {
  const bad = [
    [{ roomId: 9, floor: 1, number: 1 }, ["roomId"]],
    [{ roomId: 1, floor: 1, number: 2 }, ["floor", "number"]],
  ] as const;

  test.each(bad)("in %j, on each kind of write", async (body, fields) => {
    const replies = [
      await post("/bookings", body),
      await post("/bookings/many", [{}, body]),
      await api.patch("/api/bookings/1", { body }),
      await api.patch("/api/bookings/many?id=1", { body }),
    ];
    expect(replies.map(named)).toEqual(replies.map(() => [409, ...fields]));
  });

  test("when a part of it stays as it is, and under a parent", async () => {
    const fields = [409, "floor", "number"];
    expect(named(await api.patch("/api/bookings/1", { body: { roomId: 1, number: 2 } }))).toEqual(
      fields,
    );
    expect(named(await post("/rooms/1/bookings", { floor: 2, number: 1 }))).toEqual(fields);
  });

  test("when an interceptor or the schema's default gives it", async () => {
    expect(named(await post("/signs", { roomId: 1 }))).toEqual([409, "floor", "number"]);
    expect(named(await post("/bookings", { note: "moved" }))).toEqual([409, "roomId"]);
  });

  // SQLite does not say which key failed, and the body does not have it.
  test("when set gives it", async () => {
    expect(named(await post("/lamps", {}))).toEqual([409, "roomId"]);
    expect(named(await post("/lamps/many", [{}]))).toEqual([409, "roomId"]);
  });

  test("at signup, and on one's own account", async () => {
    const account = { email: "member@example.com", password: "a long enough password" };
    expect(named(await post("/auth/signup", { ...account, roomId: 9 }))).toEqual([409, "roomId"]);
    await post("/auth/signup", account);
    const token = (await post("/auth/login", account)).body.accessToken;
    const reply = await api.patch("/api/users/me", { token, body: { roomId: 9 } });
    expect(named(reply)).toEqual([409, "roomId"]);
  });

  test("as are the rows that keep one from being deleted", async () => {
    expect(named(await api.delete("/api/rooms/1"))).toEqual([409, "lamps", "bookings"]);
  });
});

describe("a fault of stored data or of the app's SQL is a logged 500", () => {
  // SQLite divides by zero without complaint.
  test.skipIf(testDatabase === "sqlite")("a division by zero", async () => {
    await expectLogged(await post("/reports/ratio", {}), /division by/i);
  });

  test.runIf(testDatabase === "postgresql")(
    "a cast of stored text, unlike one of a parameter",
    async () => {
      await expectLogged(await api.get("/api/reports/stored"), /invalid input syntax/);
      expect((await api.get("/api/reports/sent?value=n%2Fa")).status).toBe(400);
    },
  );

  test("an enum value that the schema lacks", async () => {
    await prisma.$executeRawUnsafe(quoted(`UPDATE "Booking" SET mood = 'newer' WHERE id = 1`));
    await expectLogged(await api.get("/api/bookings/1"), /not found in enum/);
    await expectLogged(
      await api.patch("/api/bookings/1", { body: { hour: 1 } }),
      /not found in enum/,
    );
  });
});
