import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { type App, checksTypes, createApp, type Server } from "../harness/index.js";
import { testDatabase, wholeSchema } from "../harness/index.js";

const MADE_KEYS = `
model Ticket {
  id    String @id @default(dbgenerated("uuid()")) @db.Char(36)
  title String
}

model Stub {
  id    BigInt @id @default(dbgenerated("(floor(rand() * 1000000000000))"))
  title String
}`;

const schema = wholeSchema(`
model Group {
  name String @id
  tags Tag[]
}

model Tag {
  name      String  @id
  groupName String?
  group     Group?  @relation(fields: [groupName], references: [name], onDelete: Cascade)
  posts     Post[]
  clubs     Club[]
}

model Club {
  id     Int     @id
  isOpen Boolean @default(true)
  tags   Tag[]
}

model Price {
  amount Decimal @id
}

model Post {
  id   Int   @id
  tags Tag[]
}
${testDatabase === "mysql" ? MADE_KEYS : ""}`).replace(
  "datasource db {",
  '$&\n  relationMode = "prisma"',
);

const config = `{ models: { Club: { allow: "@club.isOpen=true" } } }`;

const files = {
  "src/modules/club/club.hooks.ts": `
import type { ClubHooks } from "../../generated/club/club.types.js";

export const deleting: ClubHooks["deleting"] = ({ tx, old }) =>
  tx.club.update({ where: { id: old.id }, data: { isOpen: false } });`,
};

let app: App;
let api: Server;
let prisma: any;

beforeAll(async () => {
  app = await createApp({ schema, config, files, compilerOptions: { noUnusedLocals: true } });
  [api, prisma] = await Promise.all([app.start(), app.prisma()]);
});

if (checksTypes) test("the output passes strict tsc", () => app.typecheck());

async function send(line: string, body?: unknown) {
  const [method, path] = line.split(" ") as [string, string];
  const reply = await api.request(method, `/api/${path}`, { body });
  expect(reply.status, reply.text).toBeLessThan(300);
  return reply;
}

describe("links that the database does not keep in step", () => {
  const links = async () => {
    const table = testDatabase === "mysql" ? "_PostToTag" : '"_PostToTag"';
    const rows = await prisma.$queryRawUnsafe(`SELECT * FROM ${table}`);
    return rows.map(({ A, B }: any) => `${A} ${B}`).sort();
  };

  beforeEach(async () => {
    await send("DELETE posts/many?id__gt=0");
    await send("DELETE tags/many?name__not=x");
    await send("DELETE groups/many?name=g");
    await send("POST groups", { name: "g" });
    await send("POST tags/many", [{ name: "a", groupName: "g" }, { name: "b" }, { name: "c" }]);
    await send("POST posts", { id: 1, tags: { connect: ["a", "b"] } });
  });

  test.each([
    "DELETE tags/a",
    "DELETE tags/many?name=a",
    "DELETE tags/many?name=a&posts[some][id]=1",
    "DELETE groups/g",
    "DELETE groups/many?name=g",
  ])("go with their row on %s", async (line) => {
    await send(line);
    expect(await links()).toEqual(["1 b"]);
    expect((await send("POST tags?fields=posts", { name: "a" })).body.data.posts).toEqual([]);
  });

  test.each(["DELETE posts/1", "DELETE posts/many?id=1"])(
    "are still in the answer to %s",
    async (line) => {
      const { body } = await send(`${line}${line.includes("?") ? "&" : "?"}fields=tags.name`);
      if (body) expect(body.data).toEqual([{ tags: [{ name: "a" }, { name: "b" }] }]);
      expect(await links()).toEqual([]);
    },
  );

  test.each(["DELETE clubs/1", "DELETE clubs/many?id=1"])(
    "go on %s, though a hook has changed what the rule reads",
    async (line) => {
      await send("POST clubs", { id: 1, tags: { connect: ["a"] } });
      await send(line);
      const again = await send("POST clubs?fields=tags", { id: 1 });
      await prisma.club.deleteMany();
      expect(again.body.data.tags).toEqual([]);
    },
  );

  test("follow a key that changes", async () => {
    await send("PATCH tags/a", { name: "d" });
    await send("PATCH tags/many?name=b", { name: "e" });
    expect(await links()).toEqual(["1 d", "1 e"]);
    await send("PATCH posts/1", { id: 2, tags: { connect: ["c"], disconnect: ["d"] } });
    expect(await links()).toEqual(["2 c", "2 e"]);
  });
});

test("a bulk write answers with rows whose keys the database spells otherwise", async () => {
  const created = await send("POST prices/many", [{ amount: "1.50" }, { amount: "2" }]);
  expect(created.body.data).toEqual([{ amount: "1.5" }, { amount: "2" }]);
  const updated = await send("PATCH prices/many?amount=2", { amount: "3.10" });
  expect(updated.body.data).toEqual([{ amount: "3.1" }]);
});

describe.runIf(testDatabase === "mysql")("a key that MySQL makes by an expression", () => {
  test.each(["ticket", "stub"])("is told for a new %s", async (model) => {
    const one = await send(`POST ${model}s`, { title: "a" });
    expect((await api.get(one.headers.get("location")!)).body.data).toEqual(one.body.data);
    const many = await send(`POST ${model}s/many`, [{ title: "b" }, { title: "c" }]);
    expect(many.body.data.map(({ title }: any) => title)).toEqual(["b", "c"]);
    expect(await prisma[model].count()).toBe(3);
  });
});
