import { beforeAll, expect, test } from "vitest";
import { blocks } from "../doc-pages.js";
import { execute } from "../harness/database.js";
import { type Server, succeeded, testDatabase } from "../harness/index.js";
import { releasedApp } from "./stored-app.js";

const isPostgresql = testDatabase === "postgresql";

const MEETING = `model Meeting {
  id        Int       @id @default(autoincrement())
  startsAt  DateTime? ${isPostgresql ? "@db.Timestamptz(3)" : "@db.Timestamp(3)"}
  ${isPostgresql ? "opensAt DateTime? @db.Timetz(3)" : ""}
  plainAt   DateTime?
  createdAt DateTime  @default(now()) ${isPostgresql ? "@db.Timestamptz(3)" : "@db.Timestamp(3)"}
  loggedAt  DateTime  @default(dbgenerated("now()"))
}`;

const TABLE = isPostgresql
  ? `CREATE TABLE "Meeting" (id serial PRIMARY KEY, "startsAt" timestamptz(3), "opensAt" timetz(3),
      "plainAt" timestamp(3), "createdAt" timestamptz(3) NOT NULL DEFAULT now(),
      "loggedAt" timestamp(3) NOT NULL DEFAULT now())`
  : `CREATE TABLE Meeting (id int AUTO_INCREMENT PRIMARY KEY, startsAt timestamp(3) NULL,
      plainAt datetime(3), createdAt timestamp(3) NOT NULL DEFAULT now(3),
      loggedAt datetime(3) NOT NULL DEFAULT now(3))`;

const SKIPPED_HOUR = "2025-03-09T02:30:00.000Z";
const OPENS_AT = "1970-01-01T09:00:00.000Z";
/** Winter, summer, and both sides of each change of New York's clocks, by UTC and by local time. */
const INSTANTS = [
  "2025-01-15T12:00:00.000Z",
  "2025-07-15T12:00:00.000Z",
  ...["01:59", "03:00", "06:30", "07:30"].map((time) => `2025-03-09T${time}:00.000Z`),
  ...["00:30", "01:30", "02:30", "05:30", "06:30"].map((time) => `2025-11-02T${time}:00.000Z`),
  SKIPPED_HOUR,
];

let api: Server;
let url: string;

const meetings = async (query = "") => (await api.get(`/api/meetings?${query}`)).body.data;
const hoursAgo = (time: string) =>
  Math.abs(Math.round((Date.now() - Date.parse(time)) / 3_600_000));

beforeAll(async () => {
  const app = releasedApp("0.1.0", "starter");
  app.write("prisma/schema.prisma", `${app.read("prisma/schema.prisma")}\n${MEETING}\n`);
  const open = "models: { Meeting: { authentication: false },";
  app.write("routes.config.ts", app.read("routes.config.ts").replace("models: {", open));
  await app.generateClient();
  await app.restoreDatabase();
  url = app.env.DATABASE_URL!;
  await execute(testDatabase, url, [TABLE]);
  if (isPostgresql) {
    const name = new URL(url).pathname.slice(1);
    await execute(testDatabase, url, [`ALTER DATABASE ${name} SET timezone = 'America/New_York'`]);
  } else {
    // MySQL has no zone for one database. The released db.ts would turn a space into a plus.
    app.env.DATABASE_URL += `?initSql=${encodeURIComponent("SET/**/time_zone='-05:00'")}`;
  }

  const rows = INSTANTS.map((at) => ({
    startsAt: at,
    plainAt: at,
    ...(isPostgresql && { opensAt: OPENS_AT }),
  }));
  app.write(
    "seed.ts",
    `import { prisma } from "./src/db.js";
    await prisma.meeting.createMany({ data: ${JSON.stringify(rows)} });
    await prisma.$disconnect();`,
  );
  const patience = { DATABASE_CONNECT_TIMEOUT_MS: "120000", DATABASE_TIMEOUT_MS: "0" };
  succeeded(await app.run(process.execPath, ["--import", "tsx", "seed.ts"], patience));

  expect(succeeded(await app.routes("upgrade")).stderr).toContain("Shifted instants");
  api = await app.start();
});

test("what the released app stored is shifted, and the SQL of the docs corrects it", async () => {
  const [winter, summer] = await meetings();
  expect(winter).toMatchObject({ startsAt: "2025-01-15T17:00:00.000Z", plainAt: INSTANTS[0] });
  expect(summer.startsAt).toBe(`2025-07-15T${isPostgresql ? 16 : 17}:00:00.000Z`);
  expect(hoursAgo(winter.createdAt)).toBeGreaterThan(3);
  expect(hoursAgo(winter.loggedAt)).toBeGreaterThan(3);

  const sql = blocks("upgrade#shifted-instants", "sql")[isPostgresql ? 0 : 1]!;
  const statements = sql.replaceAll("@@global.time_zone", "'-05:00'").split(";\n").filter(Boolean);
  await execute(testDatabase, isPostgresql ? url : `${url}?connectionLimit=1`, statements);

  const corrected = await meetings();
  const recoverable = (at: string) =>
    isPostgresql && at === SKIPPED_HOUR ? "2025-03-09T03:30:00.000Z" : at;
  expect(corrected.map((row: any) => row.startsAt)).toEqual(INSTANTS.map(recoverable));
  expect(hoursAgo(corrected[0].loggedAt)).toBe(0);
  if (isPostgresql) expect(corrected[0].opensAt).toBe(OPENS_AT);
});

test("the upgraded app stores, finds and shows the instants that other programs do", async () => {
  const at = "2030-07-01T12:00:00.000Z";
  const { data } = (await api.post("/api/meetings", { body: { startsAt: at } })).body;
  expect(data.startsAt).toBe(at);
  expect([data.createdAt, data.loggedAt].map(hoursAgo)).toEqual([0, 0]);

  const seconds = Date.parse(at) / 1000;
  await execute(testDatabase, url, [
    isPostgresql
      ? `INSERT INTO "Meeting" ("startsAt") VALUES (to_timestamp(${seconds}))`
      : `INSERT INTO Meeting (startsAt) VALUES (from_unixtime(${seconds}))`,
  ]);
  expect(await meetings(`startsAt=${at}&fields=startsAt`)).toEqual([
    { startsAt: at },
    { startsAt: at },
  ]);
});
