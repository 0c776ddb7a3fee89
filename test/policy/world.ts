import fc from "fast-check";
import { testDatabase } from "../harness/index.js";

/** Only PostgreSQL has list fields. */
export const hasLists = testDatabase === "postgresql";

export const schema = `
enum Level {
  low
  mid
  high
}

model User {
  id          Int      @id
  name        String?
  role        Level
  level       Level?
  rank        Int?
  active      Boolean
  trusted     Boolean?
  budget      Decimal?
  big         BigInt
  since       DateTime
  orgId       Int?
  org         Org?     @relation(fields: [orgId], references: [id])
  memberships Member[]
  notes       Note[]
  cover       Cover?
  ${hasLists ? "words String[]\n  levels Level[]" : ""}
}

model Org {
  id      Int      @id
  name    String?
  level   Level?
  seats   Int
  members Member[]
  notes   Note[]
  users   User[]
}

model Member {
  id     Int     @id
  role   Level?
  score  Int
  userId Int
  user   User    @relation(fields: [userId], references: [id])
  orgId  Int?
  org    Org?    @relation(fields: [orgId], references: [id])
  badges Badge[]
}

model Badge {
  id       Int    @id
  name     String
  memberId Int
  member   Member @relation(fields: [memberId], references: [id])
}

model Note {
  id       Int       @id
  title    String?
  views    Int
  likes    Int?
  level    Level
  shared   Boolean?
  pinned   Boolean
  price    Decimal?
  big      BigInt?
  ratio    Float
  due      DateTime?
  authorId Int
  author   User      @relation(fields: [authorId], references: [id])
  orgId    Int?
  org      Org?      @relation(fields: [orgId], references: [id])
  tags     Tag[]
  cover    Cover?
  ${hasLists ? "words String[]\n  levels Level[]" : ""}
}

model Tag {
  id    Int     @id
  name  String?
  notes Note[]
}

model Cover {
  id     Int     @id
  name   String?
  noteId Int     @unique
  note   Note    @relation(fields: [noteId], references: [id])
  userId Int?    @unique
  user   User?   @relation(fields: [userId], references: [id])
}
`;

/** Few values of each type, as they are written in a rule, so that comparisons often hold. */
export const VALUES = {
  Int: ["1", "2", "3"],
  String: ["a", "b", "c"],
  Level: ["low", "mid", "high"],
  Boolean: ["true", "false"],
  Float: ["0.5", "2", "2.25"],
  Decimal: ["0.5", "2", "10.25"],
  BigInt: ["2", "9007199254740992", "9007199254740993"],
  DateTime: ["2030-01-01", "2030-01-01T00:00:00.001Z", "2031-06-01T12:00:00Z"],
};

export type Type = keyof typeof VALUES;

export const PARSE: Record<Type, (text: string) => unknown> = {
  Int: Number,
  String,
  Level: String,
  Boolean: (text) => text === "true",
  Float: Number,
  Decimal: Number,
  BigInt,
  DateTime: (text) => new Date(text),
};

const value = (type: Type) => fc.constantFrom(...VALUES[type]).map(PARSE[type]);
const maybe = <T>(some: fc.Arbitrary<T>) => fc.option(some, { freq: 3 });
const idUpTo = (max: number) => fc.integer({ min: 1, max });
/** A list that is left out is stored as NULL. */
const list = (type: Type) => fc.option(fc.array(value(type), { maxLength: 2 }), { nil: undefined });
const lists = hasLists ? { words: list("String"), levels: list("Level") } : {};

/** Fills the database, and gives the same rows as objects that are linked to each other. */
export async function populate(prisma: any, seed: number) {
  const create = async (
    model: string,
    count: number,
    fields: object,
    extra = (_id: number) => ({}),
  ) => {
    const drawn = fc.sample(fc.record(fields as any), {
      seed: seed++,
      numRuns: count,
      unbiased: true,
    });
    const rows = drawn.map((row: any, index) => ({ ...row, ...extra(index + 1), id: index + 1 }));
    await prisma[model].createMany({ data: rows });
    return rows;
  };
  const [text, level, int] = [value("String"), value("Level"), value("Int")];
  const orgs = await create("org", 5, { name: maybe(text), level: maybe(level), seats: int });
  const users = await create("user", 6, {
    name: maybe(text),
    role: level,
    level: maybe(level),
    rank: maybe(int),
    active: value("Boolean"),
    trusted: maybe(value("Boolean")),
    budget: maybe(value("Decimal")),
    big: value("BigInt"),
    since: value("DateTime"),
    orgId: maybe(idUpTo(5)),
    ...lists,
  });
  // The last user and the last organization have no members.
  const members = await create("member", 11, {
    role: maybe(level),
    score: int,
    userId: idUpTo(5),
    orgId: maybe(idUpTo(4)),
  });
  const badges = await create("badge", 12, { name: text, memberId: idUpTo(11) });
  const notes = await create("note", 24, {
    title: maybe(text),
    views: int,
    likes: maybe(int),
    level,
    shared: maybe(value("Boolean")),
    pinned: value("Boolean"),
    price: maybe(value("Decimal")),
    big: maybe(value("BigInt")),
    ratio: value("Float"),
    due: maybe(value("DateTime")),
    authorId: idUpTo(6),
    orgId: maybe(idUpTo(5)),
    ...lists,
  });
  const tags = await create("tag", 3, {}, (id) => ({ name: ["a", "b", null][id - 1] }));
  const covers = await create("cover", 10, { name: maybe(text) }, (id) => ({
    noteId: id * 2,
    userId: id <= 3 ? id : null,
  }));

  link(users, "org", orgs, "users");
  link(members, "user", users, "memberships");
  link(members, "org", orgs, "members");
  link(badges, "member", members, "badges");
  link(notes, "author", users, "notes");
  link(notes, "org", orgs, "notes");
  for (const user of users) user.cover = covers.find((cover) => cover.userId === user.id) ?? null;
  for (const row of [...users, ...notes])
    Object.assign(row, { words: row.words ?? [], levels: row.levels ?? [] });
  for (const note of notes) {
    note.cover = covers.find((cover) => cover.noteId === note.id) ?? null;
    note.tags = tags.filter((_, bit) => (note.id >> bit) & 1);
    const connect = note.tags.map(({ id }: any) => ({ id }));
    await prisma.note.update({ where: { id: note.id }, data: { tags: { connect } } });
  }
  return { users, notes };
}

function link(children: any[], name: string, parents: any[], back: string) {
  for (const child of children)
    child[name] = parents.find(({ id }) => id === child[`${name}Id`]) ?? null;
  for (const parent of parents) parent[back] = children.filter((child) => child[name] === parent);
}
