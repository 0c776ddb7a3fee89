import { createRequire } from "node:module";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyse, memoryHost, SchemaCache, scanBlocks } from "../src/index.js";

const SCHEMA = "prisma/schema.prisma";
const source = (provider = "postgresql", more = "") =>
  `datasource db {\n  provider = "${provider}"\n${more}}\n`;
const note = "model Note {\n  id Int @id\n}\n";

function load(input: string | Record<string, string>, schema?: SchemaCache) {
  const entries = Object.entries(typeof input === "string" ? { [SCHEMA]: input } : input);
  const files = Object.fromEntries(entries.map(([path, text]) => [`/app/${path}`, text]));
  const { table, findings } = analyse("/app", memoryHost(files), { schema });
  const textOf = (span: any) => files[span.file]?.slice(span.start, span.end);
  const errors = findings.diagnostics
    .filter(({ code }) => code === "schema")
    .map((error) => ({ ...error, file: error.span.file, text: textOf(error.span) }));
  const model = (name: string): any => table!.schema.models.find((item) => item.name === name);
  const field = (path: string) =>
    model(path.split(".")[0]!).fields.find(({ name }: any) => name === path.split(".")[1]);
  const names = table?.schema.models.map(({ name }) => name);
  return { schema: table?.schema, names, errors, model, field, textOf };
}

describe("the data model", () => {
  const { schema, model, field, textOf, errors } = load(
    `// é 😀 model Fake {
${source()}
/// Someone who writes.
model User {
  id      BigInt  @id @default(autoincrement())
  /// Größe 😀
  name    String? @default("} // no") @db.VarChar(80) @map("full_name")
  role    Role    @default(Reader)
  secret  String? @ignore
  shape   Unsupported("circle")?
  bossId  BigInt?
  boss    User?   @relation("chain", fields: [bossId], references: [id])
  staff   User[]  @relation("chain")
  maps    Map[]
  seats   Seat[]
  logs    Log[]   @ignore
}
view Total {
  amount Int
}
model Tag {
  note  String? @unique
  label String  @unique
}
model Seat {
  userId BigInt
  row    Int
  code   String
  gone   Int?   @ignore
  user   User   @relation(fields: [userId], references: [id], onDelete: Cascade)
  @@id([userId, row])
  @@unique([row, code], name: "place")
  @@unique([code], name: "alone")
  @@unique([row, gone])
}
model Log {
  userId BigInt
  user   User @relation(fields: [userId], references: [id])
  @@ignore
}
model Map {
  id   Int @id
  area Unsupported("geometry(Point, 4326)")
  users User[]
}
model Search {
  id    Int @id
  words Unsupported("tsvector") @default(dbgenerated("''"))
}
enum Role {
  Reader @map("reader")
  Writer
}
`.replaceAll("\n", "\r\n"),
  );

  test("keeps the order of the source, without what the client lacks", () => {
    expect(errors).toEqual([]);
    expect(schema!.models.map(({ name }) => name).join()).toBe("User,Total,Tag,Seat,Map,Search");
    expect(
      model("User")
        .fields.map(({ name }: any) => name)
        .join(),
    ).toBe("id,name,role,bossId,boss,staff,maps,seats");
  });

  test("puts each name's span on that name", () => {
    const members = [...schema!.models.flatMap((m) => m.fields), ...schema!.enums[0]!.values];
    const all = [...schema!.models, ...schema!.enums, ...members];
    expect(all.map(({ span }) => textOf(span))).toEqual(all.map(({ name }) => name));
  });

  test("describes fields", () => {
    expect(model("User").documentation).toBe("Someone who writes.");
    expect(field("User.name")).toMatchObject({
      type: "String",
      isOptional: true,
      detail: "String?",
      documentation: "Größe 😀",
      storedAs: "full_name",
      default: { kind: "value", value: "} // no" },
      nativeType: { name: "VarChar", args: ["80"] },
    });
    expect(field("User.id").default).toEqual({ kind: "function", name: "autoincrement" });
    expect(field("User.role").enum.values[0].storedAs).toBe("reader");
  });

  test("links relations", () => {
    expect(field("User.boss").opposite).toBe(field("User.staff"));
    expect(field("User.boss").from[0]).toBe(field("User.bossId"));
    expect(field("Seat.user").to[0]).toBe(field("User.id"));
    const relations = ["User.boss", "User.staff", "Seat.user", "User.maps"].map(field);
    expect(relations.map((item) => [item.onDelete, item.isManyToMany])).toEqual([
      ["SetNull", false],
      [undefined, false],
      ["Cascade", false],
      [undefined, true],
    ]);
  });

  test("names keys as the client does", () => {
    const keys = (name: string) => model(name).uniques.map((key: any) => key.name);
    expect(keys("Seat")).toEqual(["userId_row", "code", "place"]);
    expect(keys("Tag")).toEqual(["label", "note"]);
    expect(model("Tag").key.name).toBe("label");
    expect(model("Total")).toMatchObject({ isView: true, key: undefined });
  });

  test("knows what cannot be created", () => {
    const closed = schema!.models.filter(({ isCreatable }) => !isCreatable);
    expect(closed.map(({ name }) => name)).toEqual(["Total", "Map"]);
  });
});

describe("kinds of schema", () => {
  test("Prisma 5, with URLs, retired flags and a view that has an id", () => {
    const { errors, model } = load(`generator client {
  provider = "prisma-client-js"
  previewFeatures = ["metrics", "fullTextSearch", "multiSchema", "views"] // all retired but one
}
${source("postgres", 'url = env("A")\ndirectUrl = "postgres://x"\nshadowDatabaseUrl = env("B")\nschemas = ["a"]\n')}
view Summary {
  id Int @id
  @@schema("a")
}`);
    expect(errors).toEqual([]);
    expect(model("Summary")).toMatchObject({
      isView: true,
      isCreatable: false,
      key: { name: "id" },
    });
  });

  test("MongoDB, with composite types that nest", () => {
    const { schema, field } = load(`${source("mongodb")}
type Part {\n name String\n parts Part[]\n}
model Kit {\n id String @id @map("_id") @db.ObjectId\n main Part?\n}`);
    expect(schema).toMatchObject({ provider: "mongodb", emulatesRelations: true });
    expect(field("Kit.main").composite.fields[1].composite).toBe(field("Kit.main").composite);
  });

  test.each([
    ["", { name: "@prisma/client" }],
    ['provider = "prisma-client-js"', { name: "@prisma/client" }],
    ['provider = "prisma-client-js"\noutput = "../gen/"', { path: "/app/gen/index" }],
    ['provider = "prisma-client"\noutput = "./gen"', { path: "/app/prisma/gen/client" }],
    [
      'provider = "prisma-client-js"\noutput = "../node_modules/.prisma/client"',
      { name: "@prisma/client" },
    ],
    ['provider = "prisma-client-js"\noutput = "../node_modules/@app/db"', { name: "@app/db" }],
    ['provider = "zod-prisma"\noutput = "../zod"', { name: "@prisma/client" }],
  ])("finds the client of %j", (generator, client) => {
    const block = generator && `generator client {\n${generator}\n}\n`;
    expect(load(block + source() + note).schema!.client).toMatchObject(client);
  });
});

describe("finding the schema", () => {
  const named = (name: string) => source() + note.replace("Note", name);
  const everywhere = {
    "db/a.prisma": named("InDb"),
    [SCHEMA]: named("InPrisma"),
    "schema.prisma": named("AtRoot"),
  };

  test.each([
    ["InPrisma", {}],
    ["InDb", { "routes.config.ts": 'export default { schema: "./db" };' }],
    ["InDb", { "prisma.config.ts": `// schema: "no",\nexport default { schema: 'db/a.prisma' }` }],
    ["InDb", { "prisma.config.ts": 'export default { schema: path.join("db", "a.prisma") }' }],
    ["InDb", { "package.json": '{ "prisma": { "seed": "x {}", "schema": "db" } }' }],
    ["InPrisma", { "prisma.config.ts": 'export default { schema: "db" + suffix }' }],
    ["InPrisma", { "prisma/client/schema.prisma": named("Copy"), "prisma/client/index.d.ts": "" }],
  ])("takes %s given %j", (name, files) => {
    expect(load({ ...everywhere, ...files }).names).toEqual([name]);
  });

  test("falls back on schema.prisma", () => {
    expect(load({ "schema.prisma": named("AtRoot") }).names).toEqual(["AtRoot"]);
  });

  test("joins nested folders, and knows the file of each name", () => {
    const { errors, field } = load({
      "prisma/schema/b/y.prisma": "model Y {\n id Int @id\n xs X[]\n}",
      "prisma/schema/a/x.prisma": "model X {\n id Int @id\n ys Y[]\n}",
      "prisma/schema/main.prisma": source(),
    });
    expect(errors).toEqual([]);
    expect(field("X.ys").target.span.file).toBe("/app/prisma/schema/b/y.prisma");
  });

  test("says where it looked", () => {
    expect(load({}).errors).toMatchObject([{ message: "No Prisma schema was found." }]);
    expect(load({ "routes.config.ts": 'export default { schema: "gone" }' }).errors).toMatchObject([
      { text: "gone", message: "There is no Prisma schema at gone." },
    ]);
  });
});

describe("errors", () => {
  test.each([
    ["// é😀\r\nmodel A {\r\n id Strng @id\r\n}", "Strng", /Did you mean "String"/],
    ["view V {\n id Int @id\n}\nmodel A {\n id Itn @id\n}", "Itn", /neither a built-in/],
    [`model A {\n id Int @id\n name String\n${note}`, "A", /never closed/],
    ["model A {\n id Int @id\n name String\n", "A", /never closed/],
    ["modle A {\n id Int @id\n name String\n}", "modle A {", /keyword/],
    ["model A {\n id Int @id @uniqe\n}", "@uniqe", /not known/],
    ["model A {\n id Int @id @default(\n}", "id Int @id @default(", /not a valid field/],
    ["model A {\n name String\n}", "A", /unique criteria/],
    [note + note, "Note", /already exists/],
  ])("one for %j", (text, marked, message) => {
    const { errors, schema } = load({ [SCHEMA]: source(), "prisma/more/b.prisma": text });
    expect(schema).toBeUndefined();
    expect(errors).toMatchObject([{ file: "/app/prisma/more/b.prisma", text: marked }]);
    expect(errors[0]!.message).toMatch(message);
    expect(errors[0]!.hint).toBeTruthy();
  });

  test("a schema needs a datasource", () => {
    expect(load(note).errors[0]!.message).toMatch(/no datasource/);
  });

  test("a panic in Prisma's parser is an error, and the next parse works", () => {
    const wasm = createRequire(import.meta.url)("@prisma/prisma-schema-wasm");
    wasm.get_datamodel = wasm.debug_panic;
    expect(load(source() + note).errors[0]!.message).toMatch(/could not read.*debug_panic/s);
    expect(load(source() + note).names).toEqual(["Note"]);
  });

  test("damaged text gives a model or an error in range, and never an exception", () => {
    const whole = `${source("sqlite", 'url = "file:x"\n')}/// é😀\n${note}view V {\n id Int @id\n}\nenum E {\n A\n}\n`;
    const scraps = fc.constantFrom("", "{", "}", "(", '"', "/*", "\n", "\r", "@", "\ud83d", "\0");
    const damage = fc.property(fc.nat(whole.length), fc.nat(12), scraps, (at, cut, scrap) => {
      const text = whole.slice(0, at) + scrap + whole.slice(at + cut);
      const { schema, errors } = load(text);
      expect(schema === undefined).toBe(errors.length > 0);
      for (const { span } of errors) expect(span.end).toBeLessThanOrEqual(text.length);
      for (const { name, nameStart } of scanBlocks(text)) {
        if (/^\w+$/.test(name)) expect(text.startsWith(name, nameStart)).toBe(true);
      }
    });
    fc.assert(damage, { seed: 7, numRuns: 500 });
  });
});

test("the cache parses only new text, and keeps the last good model", () => {
  const cache = new SchemaCache();
  const good = load(source() + note, cache).schema;
  expect(load(source() + note, cache).schema).toBe(good);
  expect(cache.parseCount).toBe(1);
  expect(cache.files.map(({ path }) => path)).toEqual([`/app/${SCHEMA}`]);

  for (const text of ["model Note {", "model Note {"]) {
    const broken = load(source() + text, cache);
    expect(broken.schema).toBe(good);
    expect(broken.errors).toHaveLength(1);
  }
  expect(cache.parseCount).toBe(2);
  expect(load(source() + note.replace("Note", "Memo"), cache).names).toEqual(["Memo"]);
});
