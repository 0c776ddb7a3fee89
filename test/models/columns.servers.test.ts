import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import type { App, Server } from "../harness/index.js";
import { type Columns, columnsApp, isMysql } from "./columns.js";

let api: Server;
let sql: Columns["sql"];
let app: App;

beforeAll(async () => {
  ({ app, api, sql } = await columnsApp());
});

async function rows(path: string): Promise<any[]> {
  const reply = await api.get(`/api/${path}`, { contract: !path.startsWith("legacies") });
  expect(reply.status, reply.text).toBe(200);
  return reply.body.data;
}

const ids = async (path: string) => (await rows(path)).map((row) => row.id ?? row.name);

async function create(path: string, body: object) {
  const reply = await api.post(`/api/${path}`, { body });
  expect(reply.status, reply.text).toBe(201);
  return reply.body.data;
}

/** The ids on all pages. `between` runs after each. */
async function walk(path: string, between?: (page: number[]) => Promise<void>, cursor = "") {
  const seen: number[] = [];
  for (let next: string | null = cursor; next !== null;) {
    const { status, text, body } = await api.get(`/api/${path}&fields=id&cursor=${next}`);
    expect(status, text).toBe(200);
    const page = body.data.map((row: { id: number }) => row.id);
    expect(seen.push(...page)).toBeLessThan(2000);
    await between?.(page);
    next = body.next;
  }
  return seen;
}

const range = (length: number) => Array.from({ length }, (_, index) => index + 1);

test("the app compiles", () => app.typecheck());

describe("dates and times", () => {
  const EIGHTH = "2025-04-08T00:00:00.000Z";

  test.each([
    "2025-04-08",
    "2025-04-08T00:00:00+02:00",
    "2025-04-08T23:00:00-05:00",
    "2025-04-08T12:00:00",
  ])("%s is the eighth in a body, a filter and a key", async (day) => {
    const shift = await create("shifts", { day });
    expect(shift.day).toBe(EIGHTH);
    expect(await ids(`shifts?day=${day}`)).toContain(shift.id);
    expect(await ids(`shifts?day[lt]=${day}`)).toEqual([]);
    await create("holidays", { day });
    expect(await rows(`holidays/${day}`)).toEqual({ day: EIGHTH });
    expect((await api.delete(`/api/holidays/${day}`)).status).toBe(204);
  });

  test("the day survives a validator that makes a Date", async () => {
    const [shift] = await create("shifts/many", [{ day: "2025-04-08T00:00:00+02:00" }]);
    expect(shift.day).toBe(EIGHTH);
  });

  test.each([
    ["09:30", "09:30:00.000"],
    ["09:30:15.25", "09:30:15.250"],
    ["09:30:00Z", "09:30:00.000"],
    ["01:00:00+02:00", "23:00:00.000"],
    ["1970-01-01T09:30:00.000Z", "09:30:00.000"],
  ])("the time %s is %s", async (starts, stored) => {
    const shift = await create("shifts", { starts });
    expect(shift.starts).toBe(`1970-01-01T${stored}Z`);
    expect(await ids(`shifts?starts=${starts}`)).toContain(shift.id);
  });

  test.each([{ day: "2025-02-30" }, { day: "09:30" }, { starts: "25:00" }, { starts: "9" }])(
    "%j is refused",
    async (body) => {
      const reply = await api.post("/api/shifts", { body });
      expect(reply.body.issues).toMatchObject([{ path: Object.keys(body)[0] }]);
    },
  );

  test("rules read them in the same way", async () => {
    const early = await create("shifts", { day: "2025-04-07", starts: "09:30" });
    const meant = await create("shifts", { day: "2025-04-08", starts: "09:30" });
    expect((await api.delete(`/api/shifts/${early.id}`)).status).toBe(404);
    expect((await api.delete(`/api/shifts/${meant.id}`)).status).toBe(204);
  });
});

describe("a cursor over microseconds", () => {
  const clock = (micros: number) => `12:00:00.${String(micros).padStart(6, "0")}`;

  async function fill(times: (number | null)[]) {
    const values = times.map((micros, index) =>
      micros === null
        ? `(${index + 1}, ${index % 2}, NULL, NULL)`
        : `(${index + 1}, ${index % 2}, '2025-01-01 ${clock(micros)}', '${clock(micros)}')`,
    );
    await sql('DELETE FROM "Event"', `INSERT INTO "Event" (id, kind, at, clock) VALUES ${values}`);
  }

  const remove = (page: number[]) => sql(`DELETE FROM "Event" WHERE id IN (${page})`);

  test("gives the rows of one long page, whatever the sort and the limit", async () => {
    const time = fc.option(fc.nat(30).map((step) => step * 100));
    const sort = fc.constantFrom(
      "at",
      "-at",
      "clock",
      "-clock",
      "kind,-at",
      "at,-kind",
      "-at,clock",
    );
    const times = fc.array(time, { minLength: 20, maxLength: 40 });
    await fc.assert(
      fc.asyncProperty(times, sort, fc.integer({ min: 2, max: 9 }), async (all, by, limit) => {
        await fill(all);
        const whole = await ids(`events?sort=${by}&limit=100`);
        expect(await walk(`events?sort=${by}&limit=${limit}`)).toEqual(whole);
      }),
      { seed: 7, numRuns: 25 },
    );
  });

  test("keeps its place while each page is deleted", async () => {
    await fill(range(60).map((id) => id * 100));
    expect(await walk("events?sort=-at&limit=7", remove)).toEqual(range(60).reverse());
  });

  test("keeps its place in a tie of more rows than it can list", async () => {
    await fill(range(700).map(() => 123));
    expect(await walk("events?sort=at&limit=100", remove)).toEqual(range(700));
  });

  test("passes a millisecond of more rows than it can list", async () => {
    await fill(range(1100).map((id) => 1100 - id));
    expect(await walk("events?sort=at&limit=100")).toEqual(range(1100).reverse());
  });

  test("passes the last millisecond that a column can hold", async () => {
    await fill([1, 2, 3]);
    await sql(`UPDATE "Event" SET at = '9999-12-31 23:59:59.999999', clock = '23:59:59.999999'`);
    expect(await walk("events?sort=at&limit=1")).toEqual([1, 2, 3]);
    expect(await walk("events?sort=clock&limit=1")).toEqual([1, 2, 3]);
  });

  test("works where the time is part of the key", async () => {
    const values = range(40).map((id) => `(${id % 2}, '2025-01-01 ${clock(id * 100)}', ${id})`);
    await sql(`INSERT INTO "Reading" (sensor, at, id) VALUES ${values}`);
    for (const sort of ["sensor", "at", "-at"]) {
      const whole = await ids(`readings?sort=${sort}&limit=100`);
      expect(await walk(`readings?sort=${sort}&limit=3`)).toEqual(whole);
    }
  });

  test("goes on from a cursor that holds only the sort values", async () => {
    await fill([0, 0, 0, 1000, 2000]);
    const cursor = Buffer.from('["at,id","2025-01-01T12:00:00.000Z","2"]').toString("base64url");
    expect(await walk("events?sort=at&limit=1", undefined, cursor)).toEqual([3, 4, 5]);
  });

  test.each(["-1", "1.5", '"some"', '["x"]', "[[1]]", "{}"])(
    "refuses the ending %s",
    async (end) => {
      const text = `["at,id","2025-01-01T12:00:00.000Z","2",${end}]`;
      const reply = await api.get(
        `/api/events?sort=at&cursor=${Buffer.from(text).toString("base64url")}`,
      );
      expect(reply.body.issues).toMatchObject([{ path: "cursor" }]);
    },
  );
});

describe("a foreign key in another spelling than its key", () => {
  const SPELLINGS = isMysql ? ["no", "NO", "Nö", "NO ", "se"] : ["no", "NO", "No", "nO", "se"];

  beforeAll(async () => {
    const others = range(20).map((number) => ({ code: `X${number}` }));
    await create("countries/many", [{ code: "NO" }, { code: "SE" }, ...others]);
    await create(
      "cities/many",
      SPELLINGS.map((code, index) => ({ id: index + 1, code })),
    );
    await create("flags/many", [{ id: 1, code: "no" }, { id: 2 }]);
  });

  test("leads to the row", async () => {
    const cities = await rows("cities?fields=country.code");
    expect(cities).toEqual(["NO", "NO", "NO", "NO", "SE"].map((code) => ({ country: { code } })));
    expect(await rows("flags?fields=country")).toEqual([
      { country: { code: "NO" } },
      { country: null },
    ]);
    expect(await rows("cities/5?fields=country.cities.id")).toEqual({
      country: { cities: [{ id: 5 }] },
    });
  });

  test("is found from the row", async () => {
    const countries = await rows("countries?fields=cities.id,flag.id");
    expect(countries.slice(0, 3)).toEqual([
      { cities: range(4).map((id) => ({ id })), flag: { id: 1 } },
      { cities: [{ id: 5 }], flag: null },
      { cities: [], flag: null },
    ]);
    expect(await rows("countries/se?fields=cities.id")).toEqual({ cities: [{ id: 5 }] });
  });

  test("does not lead to a row that the caller may not read", async () => {
    await sql(
      `INSERT INTO "Country" VALUES ('ZZ')`,
      `INSERT INTO "City" VALUES (9, 'zz')`,
      `INSERT INTO "Flag" VALUES (9, 'zz')`,
    );
    for (const path of ["cities", "flags"]) {
      const { body } = await api.get(`/api/${path}/9?fields=country`, { contract: false });
      expect(body.data).toEqual({ country: null });
    }
  });

  test("is followed in the answer to a write", async () => {
    const city = await create("cities?fields=country", { id: 6, code: "x1" });
    expect(city).toEqual({ country: { code: "X1" } });
  });
});

describe.runIf(isMysql)("MySQL", () => {
  const FINE = "1.000000000000000001";
  const LARGEST = "18446744073709551615";

  test("compares long numbers exactly", async () => {
    await create("ledgers", { amount: "1", serial: "18446744073709551614" });
    expect(await create("ledgers", { amount: FINE, serial: LARGEST })).toEqual({
      id: 2,
      amount: FINE,
      serial: LARGEST,
    });
    for (const [field, value] of [
      ["amount", FINE],
      ["serial", LARGEST],
    ]) {
      expect(await ids(`ledgers?${field}[in]=${value},5`)).toEqual([2]);
      expect(await ids(`ledgers?${field}[notIn]=${value},5`)).toEqual([1]);
      expect(await ids(`ledgers?${field}=${value}`)).toEqual([2]);
      expect(await ids(`ledgers?${field}[lt]=${value}`)).toEqual([1]);
      expect(await walk(`ledgers?sort=-${field}&limit=1`)).toEqual([2, 1]);
    }
    await sql(`INSERT INTO "Coin" VALUES (1, 1), (2, ${FINE})`);
    expect(await ids("coins")).toEqual([2]);
  });

  test.each(["-1", "18446744073709551616"])("refuses %s as unsigned", async (serial) => {
    const reply = await api.post("/api/ledgers", { body: { serial } });
    expect(reply.body.issues).toMatchObject([{ path: "serial" }]);
  });

  test("reads early years and dates of zeros", async () => {
    await sql(`INSERT INTO "Legacy" (id, at, seen, day) VALUES
      (1, '0001-01-01', '0020-06-01 12:00:00', '0001-01-01'),
      (2, '0000-00-00', '0000-00-00', '0000-00-00'),
      (3, '2020-05-00', NULL, '2020-00-00'),
      (4, '0000-00-00', NULL, NULL)`);
    const first = "0001-01-01T00:00:00.000Z";
    expect(await rows("legacies")).toEqual([
      { id: 1, at: first, seen: "0020-06-01T12:00:00.000Z", day: first },
      { id: 2, at: null, seen: null, day: null },
      { id: 3, at: "2020-05-01T00:00:00.000Z", seen: null, day: "2020-01-01T00:00:00.000Z" },
      { id: 4, at: null, seen: null, day: null },
    ]);
    for (const sort of ["at", "seen", "-seen", "day"]) {
      expect(await walk(`legacies?sort=${sort}&limit=1`)).toEqual(
        await ids(`legacies?sort=${sort}`),
      );
    }
    const refused = await api.post("/api/legacies", { body: { id: 5, at: first } });
    expect(refused.body.issues).toEqual([{ path: "at", message: "Expected a year from 0100 on." }]);
  });

  describe("text that a column's character set cannot hold", () => {
    beforeAll(async () => {
      await sql(`ALTER TABLE "Word" MODIFY name VARCHAR(191) CHARSET utf8mb3,
        MODIFY old VARCHAR(191) CHARSET utf8mb3, MODIFY latin VARCHAR(191) CHARSET latin1`);
      await create("words/many", [
        { name: "a", old: "Café", latin: "Café", wide: "Жук 😀" },
        { name: "b", old: "Жук", latin: "?", wide: "plain" },
        { name: "c" },
      ]);
    });

    test.each([
      ["search=😀", ["a"]],
      ["search=жук", ["a", "b"]],
      ["old=😀", []],
      ["latin=Ж", []],
      ["old[startsWith]=😀", []],
      ["old[not]=😀", ["a", "b"]],
      ["old[not][contains]=😀", ["a", "b"]],
      ["old[lt]=😀", ["a", "b"]],
      ["latin[in]=😀,CAFÉ,Ж", ["a"]],
      ["latin[notIn]=😀,CAFÉ", ["b"]],
      ["old=😀&latin=CAFÉ", ["a"]],
      ["old=😀&latin=CAFÉ&filterMode=AND", []],
    ])("%s", async (query, names) => {
      expect(await ids(`words?${query}`)).toEqual(names);
    });

    test("names no row in a URL or a bulk write", async () => {
      expect((await api.get("/api/words/😀")).status).toBe(404);
      expect((await api.delete("/api/words/many?old=😀")).body.total).toBe(0);
      const changed = await api.patch("/api/words/many?latin[in]=😀,?", { body: { wide: "é😀" } });
      expect(changed.body.data).toMatchObject([{ name: "b", wide: "é😀" }]);
    });
  });
});

describe.runIf(!isMysql)("PostgreSQL", () => {
  test("reads a time with a zone as its instant", async () => {
    await sql(`INSERT INTO "Call" VALUES (1, '12:00:00-05'), (2, '17:00:00+00'), (3, '22:30:00+05:30'),
      (4, '23:00:00.5-05'), (5, NULL), (6, '09:00:00+00')`);
    await create("calls", { id: 7, at: "12:00:00-05:00" });
    const times = (await rows("calls")).map(({ at }) => at?.slice(11, 21));
    const five = "17:00:00.0";
    expect(times).toEqual([five, five, five, "04:00:00.5", undefined, "09:00:00.0", five]);
    expect(await ids("calls?at=17:00:00Z")).toEqual([1, 2, 3, 7]);
    expect(await ids("calls?at[in]=12:00-05,09:00")).toEqual([1, 2, 3, 6, 7]);
    expect(await ids("calls?at[lt]=17:00")).toEqual([4, 6]);
    for (const sort of ["at", "-at"]) {
      expect(await walk(`calls?sort=${sort}&limit=1`)).toEqual(await ids(`calls?sort=${sort}`));
    }
  });

  test("stores and reads lists of every native type", async () => {
    const body = {
      tags: ["Paris,TX", 'a "b" \\ {c}', "NULL", ""],
      calls: ["1970-01-01T17:00:00.000Z"],
      clocks: ["1970-01-01T09:30:00.000Z"],
      days: ["2025-04-08T00:00:00.000Z"],
      prices: ["-1234.5", "7"],
      price: "-1234567.89",
      hosts: ["192.0.2.1"],
      masks: ["101"],
      oids: [7],
      uuids: ["00000000-0000-4000-8000-000000000001"],
      notes: [{ a: 1, b: 2 }],
    };
    expect(await create("bundles", body)).toEqual({ id: 1, ...body });
    expect(await create("bundles/many", [{ tags: ["Paris", "TX"] }])).toMatchObject([
      { tags: ["Paris", "TX"], calls: [] },
    ]);
    expect(await ids("bundles?tags[has]=paris")).toEqual([2]);
    expect(await ids("bundles?tags[hasSome][0]=Paris,TX")).toEqual([1]);
    expect(await ids("bundles?tags[hasEvery][]=Paris,TX")).toEqual([1]);
    expect(await ids("bundles?tags[hasEvery]=Paris,TX")).toEqual([2]);
    expect(await ids("bundles?tags[equals][0]=Paris,TX")).toEqual([]);
    expect(await ids("bundles?days[has]=2025-04-08T00:00:00+02:00")).toEqual([1]);
    expect(await ids("bundles?calls[has]=17:00")).toEqual([1]);
  });

  test("an adapter of one's own is warned of until it is wrapped", async () => {
    const module = (adapter: string) => `
      import { PrismaPg } from "@prisma/adapter-pg";
      import { withPostgresqlValues } from "./generated/lib/database/postgresql-values.js";
      import { PrismaClient } from "./generated/prisma/client.js";

      export const prisma = new PrismaClient({ adapter: ${adapter} });`;
    app.write("src/db.ts", module("new PrismaPg(process.env.DATABASE_URL!)"));
    const { output: warned } = await app.routes("gen");
    expect(warned).toContain("PrismaPg fails to read Bundle.tags.");
    expect(warned).toContain("PrismaPg drops the zone of Call.at.");

    app.write("src/db.ts", module("withPostgresqlValues(new PrismaPg(process.env.DATABASE_URL!))"));
    expect((await app.routes("gen")).output).not.toContain("PrismaPg");
    const { body } = await (await app.start()).get("/api/bundles/2?fields=tags");
    expect(body.data).toEqual({ tags: ["Paris", "TX"] });
  });
});
