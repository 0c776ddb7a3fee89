import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, hasDatabase, type Server, wholeSchema } from "../harness/index.js";

const withSource = (models: string, line: string) =>
  wholeSchema(models, "postgresql").replace('provider = "postgresql"', `$&\n  ${line}`);

const schema = withSource(
  `
enum Level {
  LOW  @map("z")
  MID
  HIGH @map("a")

  @@schema("public")
}

model Item {
  id     String    @id @default(uuid()) @db.Uuid
  code   String?   @unique @db.VarChar(4)
  price  Decimal?  @db.Decimal(6, 2)
  small  Int?      @db.SmallInt
  real   Float?    @db.Real
  day    DateTime? @db.Date
  time   DateTime? @db.Time(3)
  at     DateTime? @db.Timestamptz(6)
  ip     String?   @db.Inet
  bits   String?   @db.Bit(3)
  meta   Json?
  plain  Json?     @db.Json
  level  Level?
  tags   String[]
  sizes  Int[]
  wide   BigInt[]
  levels Level[]
  dates  DateTime[]
  entries Entry[]

  @@schema("public")
}

// Prisma puts a link table in the schema of the model whose name comes first.
model Book {
  id    Int    @id
  zones Zone[]

  @@schema("ledger")
}

model Zone {
  id    Int    @id
  books Book[]

  @@schema("public")
}

model Entry {
  id     Int    @id @default(autoincrement())
  amount Int
  itemId String @db.Uuid
  item   Item   @relation(fields: [itemId], references: [id])

  @@map("entries")
  @@schema("ledger")
}`,
  'schemas = ["public", "ledger"]',
);

const key = (n: number) => `00000000-0000-4000-8000-00000000000${n}`;

describe.runIf(hasDatabase("postgresql"))("what only PostgreSQL has", () => {
  let app: App;
  let api: Server;
  let prisma: any;

  beforeAll(async () => {
    app = await createApp({
      schema,
      config: "{ rateLimit: false }",
      database: "postgresql",
      recordSql: true,
    });
    [api, prisma] = await Promise.all([app.start(), app.prisma()]);
    const day = new Date("2025-01-02");
    const data = [
      { level: "HIGH", tags: ["a", "b"], sizes: [1], meta: { n: 1, list: [1, 2] }, code: "ab" },
      { level: "LOW", tags: ["b"], levels: ["MID"], meta: { n: 5 }, ip: "192.0.2.1", day },
      { level: "MID", wide: [9007199254740993n], price: "1.50", small: 7 },
      {},
      { level: "LOW" },
    ];
    await prisma.item.createMany({ data: data.map((row, n) => ({ id: key(n + 1), ...row })) });
    // Times that a Date cannot hold, some of them equal.
    for (const [n, micros] of ["002300", "000100", "002300", "001999", "000100"].entries()) {
      await prisma.$executeRawUnsafe(
        `UPDATE "Item" SET at = '2025-01-01 00:00:00.${micros}+00' WHERE id = '${key(n + 1)}'`,
      );
    }
    await prisma.$executeRaw`ALTER TABLE ledger.entries ADD CHECK (amount > 0)`;
  });

  const digits = (rows: any[]) => rows.map(({ id }) => id.at(-1)).join("");
  async function found(query: string) {
    const { status, body, text } = await api.get(`/api/items?${query}`);
    expect(status, text).toBe(200);
    return digits(body.data);
  }

  test("links between two schemas are read from their table, from both ends", async () => {
    await prisma.book.create({ data: { id: 1, zones: { create: [{ id: 2 }, { id: 3 }] } } });
    const sql = await app.sqlDuring(async () => {
      const book = await api.get("/api/books/1?fields=zones");
      expect(book.body.data).toEqual({ zones: [{ id: 2 }, { id: 3 }] });
      const zone = await api.get("/api/zones/3?fields=books");
      expect(zone.body.data).toEqual({ books: [{ id: 1 }] });
    });
    const direct = sql.filter((text) => text.includes('AS linked FROM "ledger"."_BookToZone"'));
    expect(direct).toHaveLength(2);
  });

  test("the output passes strict tsc", () => app.typecheck());

  test.each([
    ["tags__has=b", "12"],
    ["tags__hasEvery=a,b", "1"],
    ["tags__hasSome=a,c", "1"],
    ["tags__isEmpty=false", "12"],
    ["sizes__has=1", "1"],
    ["levels__has=MID", "2"],
    ["wide__has=9007199254740993", "3"],
    ["meta[path]=n&meta[gt]=1", "2"],
    ["meta[path]=list&meta[array_contains]=[2]", "1"],
    ["meta=null", "345"],
    [`id__in=${key(2)},${key(4)}`, "24"],
    ["ip=192.0.2.1", "2"],
    ["day=2025-01-02", "2"],
    ["price=1.5", "3"],
    ["small__gte=7", "3"],
    ["level=LOW", "25"],
    ["code__icontains=AB", "1"],
    ["search=AB", "1"],
  ])("?%s", async (query, expected) => {
    expect(await found(query)).toBe(expected);
  });

  test.each(["level", "-level", "at", "-at", "-at,level", "day,-price", "ip"])(
    "a cursor on sort=%s gives each row once",
    async (sort) => {
      for (const limit of [1, 2, 3]) {
        let seen = "";
        for (let cursor = ""; cursor !== null && seen.length < 10;) {
          const { body } = await api.get(`/api/items?sort=${sort}&limit=${limit}&cursor=${cursor}`);
          seen += digits(body.data);
          cursor = body.next;
        }
        expect(seen, `limit=${limit}`).toBe(await found(`sort=${sort}`));
      }
    },
  );

  test("native types and lists survive a round trip", async () => {
    const body = {
      code: "😀😀😀😀",
      price: "9999.99",
      small: -32_768,
      day: "2025-03-04T00:00:00.000Z",
      time: "1970-01-01T12:34:56.789Z",
      at: "2025-03-04T05:06:07.891Z",
      ip: "2001:db8::1",
      bits: "101",
      plain: { a: [null] },
      tags: ['a,"b"', "NULL", "{}"],
      wide: ["-9223372036854775808"],
      levels: ["HIGH", "LOW"],
      dates: ["2025-03-04T05:06:07.891Z"],
    };
    const made = await api.post("/api/items", { body });
    expect(made.body).toMatchObject({ data: body });
    const path = made.headers.get("location")!;
    expect((await api.patch(path, { body: { tags: [] } })).body.data).toEqual({
      ...made.body.data,
      tags: [],
    });
    expect((await api.delete(path)).status).toBe(204);
  });

  test.each([
    { code: "abcde" },
    { price: "10000" },
    { price: "9999.999" },
    { small: 32_768 },
    { real: 1e300 },
    { ip: "nowhere" },
    { bits: "1" },
    { tags: "a" },
    { tags: [null] },
    { sizes: [2 ** 31] },
    { levels: ["z"] },
    { meta: "\0" },
  ])("%j is a 400", async (body) => {
    expect((await api.post("/api/items", { body })).status).toBe(400);
  });

  test("a malformed UUID is a 400", async () => {
    for (const path of ["items/1", "items?id=1", "entries?itemId__contains=0"]) {
      expect((await api.get(`/api/${path}`)).status).toBe(400);
    }
  });

  test("constraints hold across schemas, and each is the client's error", async () => {
    const post = (body: object) => api.post("/api/entries?fields=+item", { body });
    expect((await post({ amount: 1, itemId: key(1) })).body.data.item.code).toBe("ab");
    expect(await found("entries__some__amount=1")).toBe("1");
    expect((await post({ amount: 0, itemId: key(1) })).status).toBe(400);
    const conflicts = [
      await post({ amount: 1, itemId: key(9) }),
      await api.delete(`/api/items/${key(1)}`),
      await api.post("/api/items", { body: { code: "ab" } }),
    ];
    expect(conflicts.map(({ status, body }) => `${status} ${body.issues[0].path}`)).toEqual([
      "409 itemId",
      "409 entries",
      "409 code",
    ]);
  });

  const FIELDS =
    "id code price small real day time at ip bits meta plain level tags sizes wide levels dates";
  const field = fc.constantFrom(...FIELDS.split(" "));
  const TEXTS = ["", "null", "true", "1", "-1e99", "101", "LOW", "a,b", "[]", "{}", "\\", key(1)];
  const text = fc.constantFrom(...TEXTS, "0001-01-01", "9999-12-31T23:59:59Z", "::1", "1e-320");
  const runs = { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };

  test("no filter or sort causes a 500", async () => {
    const operator = fc.constantFrom(
      ..."equals not in notIn lt gte contains icontains has hasEvery hasSome isEmpty".split(" "),
      ..."array_contains array_starts_with string_contains".split(" "),
    );
    const property = fc.asyncProperty(field, operator, text, field, async (name, op, value, by) => {
      for (const query of [{ [`${name}__${op}`]: value }, { sort: by, cursor: "", limit: "1" }]) {
        const { status } = await api.get(`/api/items?${new URLSearchParams(query)}`);
        expect([200, 400]).toContain(status);
      }
    });
    await fc.assert(property, runs);
  });

  test("no body causes a 500", async () => {
    const value = fc.oneof(
      text,
      fc.double(),
      fc.jsonValue({ maxDepth: 1 }),
      fc.array(text, { maxLength: 2 }),
    );
    const property = fc.asyncProperty(field, value, async (name, sent) => {
      const { status } = await api.post("/api/items", { body: { [name]: sent } });
      expect([201, 400, 409]).toContain(status);
    });
    await fc.assert(property, runs);
  });
});

test.runIf(hasDatabase("postgresql"))(
  'relationMode = "prisma" leaves no dangling key',
  async () => {
    const models = `
model Author {
  id    Int    @id
  books Book[]
}

model Book {
  id       Int    @id
  authorId Int
  author   Author @relation(fields: [authorId], references: [id])

  @@index([authorId])
}`;
    const schema = withSource(models, 'relationMode = "prisma"');
    const api = await (await createApp({ schema, database: "postgresql" })).start();
    await api.post("/api/authors", { body: { id: 1 } });
    expect((await api.post("/api/books", { body: { id: 1, authorId: 1 } })).status).toBe(201);
    const refused = [
      await api.post("/api/books", { body: { id: 2, authorId: 2 } }),
      await api.post("/api/books/many", { body: [{ id: 2, authorId: 2 }] }),
      await api.patch("/api/books/1", { body: { authorId: 2 } }),
      await api.patch("/api/books/many?id=1", { body: { authorId: 2 } }),
      await api.delete("/api/authors/1"),
      await api.delete("/api/authors/many?id=1"),
    ];
    expect(refused.map(({ body }) => body.code)).toEqual(Array(6).fill("ForeignKeyConflict"));
    expect((await api.get("/api/books?fields=+author")).body.data).toEqual([
      { id: 1, authorId: 1, author: { id: 1 } },
    ]);
  },
);
