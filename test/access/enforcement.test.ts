import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { type App, createApp, type Server, checksTypes } from "../harness/index.js";
import { type Caller, signUp } from "./callers.js";

const schema = `
model User {
  id       Int       @id @default(autoincrement())
  email    String    @unique
  password String
  name     String?
  role     String    @default("user")
  plan     String    @default("free")
  level    Int       @default(0)
  posts    Post[]
  folders  Folder[]
  members  Member[]
  badges   Badge[]
}

model Badge {
  id    Int    @id @default(autoincrement())
  users User[]
}

model Folder {
  id      Int    @id @default(autoincrement())
  name    String @default("")
  ownerId Int?
  owner   User?  @relation(fields: [ownerId], references: [id])
  posts   Post[]
}

model Post {
  id       Int       @id @default(autoincrement())
  title    String
  archived Boolean   @default(false)
  ownerId  Int
  owner    User      @relation(fields: [ownerId], references: [id])
  folderId Int?
  folder   Folder?   @relation(fields: [folderId], references: [id])
  labels   Label[]
  comments Comment[]
}

model Label {
  id      Int    @id @default(autoincrement())
  ownerId Int
  posts   Post[]
}

model Comment {
  id       Int     @id @default(autoincrement())
  text     String
  status   String  @default("open")
  authorId Int
  postId   Int
  post     Post    @relation(fields: [postId], references: [id], onDelete: Cascade)
  secretId Int?
  secret   Secret? @relation(fields: [secretId], references: [id])
}

model Secret {
  id       Int       @id @default(autoincrement())
  comments Comment[]
}

model Gym {
  id      Int      @id @default(autoincrement())
  name    String   @default("")
  members Member[]
}

model Member {
  id     Int    @id @default(autoincrement())
  role   String @default("plain")
  gymId  Int
  gym    Gym    @relation(fields: [gymId], references: [id], onDelete: Cascade)
  userId Int?
  user   User?  @relation(fields: [userId], references: [id])

  @@unique([gymId, userId])
}

enum Kind {
  note
  memo
}

model Draft {
  id     Int     @id @default(autoincrement())
  status String  @default("draft")
  kind   Kind
  by     String?
}`;

const config = `{
  auth: { model: "User", username: "email", password: "password", role: "role" },
  models: {
    User: {
      hidden: ["email"],
      writable: ["level"],
      findOne: { allow: true },
      updateOne: { allow: { or: ["@user.id=@req_user.id", "@req_user.role=admin"] } },
    },
    Badge: { allow: true, deleteOne: { allow: { or: ["@req_user.plan=pro", "@req_user.level>3"] } } },
    Folder: { allow: "@folder.ownerId=@req_user.id" },
    Post: { allow: "@post.ownerId=@req_user.id", filter: "@post.archived=false" },
    Label: { allow: "@label.ownerId=@req_user.id" },
    Comment: {
      allow: true,
      set: { authorId: "@req_user.id" },
      updateOne: { allow: "@comment.status=open", allowAfter: "@comment.status=in=open,closed" },
    },
    Secret: { disabled: true },
    Draft: {
      allow: "@draft.status=draft",
      allowAfter: "@draft.status=submitted",
      set: { kind: "memo", by: "@req_user.name" },
    },
    Gym: {
      findMany: { authentication: false, allow: "@req_user.id=in=@gym.members.userId" },
      findOne: { authentication: false },
      updateOne: { allow: { and: ["@req_user.id=in=@gym.members.userId", "admin=in=@gym.members.role"] } },
    },
    Member: {
      allow: { and: ["@req_user.id=in=@member.gym.members.userId", "admin=in=@member.gym.members.role"] },
    },
  },
}`;

let app: App;
let api: Server;
let prisma: any;
let a: Caller;
let b: Caller;
let admin: Caller;
let mine: any;
let theirs: any;

beforeAll(async () => {
  app = await createApp({
    schema,
    config,
    recordSql: true,
    compilerOptions: { noUnusedLocals: true },
  });
  [api, prisma] = await Promise.all([app.start(), app.prisma()]);
  ({ a, b, admin } = await signUp(app, api, "a", "b", "admin"));
});

beforeEach(async () => {
  for (const model of ["post", "folder", "label", "gym"]) await prisma[model].deleteMany();
  mine = await prisma.post.create({ data: { title: "mine", ownerId: a.id } });
  theirs = await prisma.post.create({ data: { title: "theirs", ownerId: b.id } });
});

const as = ({ token }: Caller, body?: unknown) => ({ token, body });
const posts = () => prisma.post.findMany({ orderBy: { id: "asc" } });
const ids = (reply: any) => reply.body.data.map((row: any) => row.id);

if (checksTypes) test("the output passes strict tsc", () => app.typecheck());

describe("an owner rule", () => {
  test.each([
    "title=theirs&title__contains=mi&id__gt=0",
    "OR[0][title]=theirs&OR[1][title]=mine",
    "NOT[title]=x",
    "cursor=",
  ])("is not widened by ?%s", async (query) => {
    const reply = await api.get(`/api/posts?${query}`, as(a));
    expect([ids(reply), reply.body.total ?? 1]).toEqual([[mine.id], 1]);
  });

  test("holds for every verb, single and bulk, and for admins", async () => {
    const before = await posts();
    for (const caller of [a, admin]) {
      const url = `/api/posts/${theirs.id}`;
      expect((await api.get(url, as(caller))).status).toBe(403);
      expect((await api.patch(url, as(caller, { title: "x" }))).status).toBe(403);
      expect((await api.patch(url, as(caller, {}))).status).toBe(403);
      expect((await api.patch(url, as(caller, { ownerId: caller.id }))).status).toBe(403);
      expect((await api.delete(url, as(caller))).status).toBe(403);
      const many = `/api/posts/many?id=${theirs.id}`;
      expect((await api.patch(many, as(caller, { title: "x" }))).body.total).toBe(0);
      expect((await api.delete(many, as(caller))).body.total).toBe(0);
    }
    expect(await posts()).toEqual(before);
    expect((await api.get("/api/posts/999999", as(a))).status).toBe(404);
  });

  test("stops forged and moved ownership, and leaves nothing", async () => {
    const before = await posts();
    const forged = { title: "forged", ownerId: b.id };
    const replies = [
      await api.post("/api/posts", as(a, forged)),
      await api.post("/api/posts/many", as(a, [{ title: "fine", ownerId: a.id }, forged])),
      await api.patch(`/api/posts/${mine.id}`, as(a, forged)),
      await api.patch("/api/posts/many?title=mine", as(a, forged)),
    ];
    expect(replies.map((reply) => reply.status)).toEqual([403, 403, 403, 403]);
    expect(await posts()).toEqual(before);
  });

  test("is checked for a bulk write in a fixed number of statements", async () => {
    const folder = await prisma.folder.create({ data: { ownerId: a.id } });
    const cost = async (length: number) => {
      const rows = Array.from({ length }, () => ({
        title: `n${length}`,
        ownerId: a.id,
        folderId: folder.id,
      }));
      const statements = await app.sqlDuring(async () => {
        const patch = await api
          .post("/api/posts/many", as(a, rows))
          .then(() => api.patch(`/api/posts/many?title=n${length}`, as(a, { ownerId: a.id })));
        expect(patch.body.total).toBe(length);
      });
      // MySQL cannot return the keys of several new rows.
      return statements.filter((sql) => app.database !== "mysql" || /^UPDATE|COUNT/.test(sql))
        .length;
    };
    expect(await cost(50)).toBe(await cost(2));
  });
});

test("a filter makes rows missing, and a write may not leave it", async () => {
  expect((await api.patch(`/api/posts/${mine.id}`, as(a, { archived: true }))).status).toBe(403);
  expect(
    (await api.post("/api/posts", as(a, { title: "x", ownerId: a.id, archived: true }))).status,
  ).toBe(403);
  await prisma.post.updateMany({ data: { archived: true } });
  for (const { id } of [mine, theirs])
    expect((await api.get(`/api/posts/${id}`, as(a))).status).toBe(404);
  expect((await api.get("/api/posts?archived=true", as(a))).body.total).toBe(0);
});

test("set fills a field, and allowAfter lets a row leave its rule", async () => {
  const body = { text: "hello", postId: mine.id };
  expect((await api.post("/api/comments", as(a, { ...body, authorId: b.id }))).status).toBe(400);
  expect((await api.post("/api/comments/many", as(a, [body]))).body.data[0].authorId).toBe(a.id);
  const { data } = (await api.post("/api/comments", as(a, body))).body;
  expect(data.authorId).toBe(a.id);
  const move = async (status: string) =>
    (await api.patch(`/api/comments/${data.id}`, as(a, { status }))).status;
  expect([await move("odd"), await move("closed"), await move("open")]).toEqual([403, 200, 403]);
  // The bulk route takes its twin's rule, not the model's.
  expect(
    (await api.patch(`/api/comments/many?id=${data.id}`, as(a, { status: "open" }))).body.total,
  ).toBe(0);
});

test("a model's allowAfter governs updates, and leaves creates to allow", async () => {
  const { data } = (await api.post("/api/drafts", as(a, {}))).body;
  expect(data).toMatchObject({ status: "draft", kind: "memo" });
  expect((await api.post("/api/drafts", as(a, { status: "submitted" }))).status).toBe(403);
  expect((await api.patch(`/api/drafts/${data.id}`, as(a, { status: "submitted" }))).status).toBe(
    200,
  );
});

describe("through relations", () => {
  beforeEach(async () => {
    const data = [mine, theirs].map(({ id, title }) => ({
      text: title,
      postId: id,
      authorId: a.id,
    }));
    await prisma.comment.createMany({ data });
  });

  const texts = async (query: string) =>
    (await api.get(`/api/comments?${query}`, as(a))).body.data.map((row: any) => row.text);

  test("an unreadable to-one is null, even a required one, and a to-many is filtered", async () => {
    const { body } = await api.get("/api/comments?fields=text,post.title,post.owner.id", as(a));
    expect(body.data).toEqual([
      { text: "mine", post: { title: "mine", owner: { id: a.id } } },
      { text: "theirs", post: null },
    ]);
    expect((await api.get(`/api/users/${b.id}?fields=+posts`, as(a))).body.data.posts).toEqual([]);
    const folder = await prisma.folder.create({ data: { ownerId: b.id } });
    await prisma.post.update({ where: { id: mine.id }, data: { folderId: folder.id } });
    expect(
      (await api.get(`/api/posts/${mine.id}?fields=+folder`, as(a))).body.data.folder,
    ).toBeNull();
  });

  test("a filter cannot tell what an unreadable row holds", async () => {
    expect(await texts("post__title=theirs")).toEqual([]);
    expect(await texts("post__title=mine")).toEqual(["mine"]);
    expect(await texts("post=null")).toEqual(["theirs"]);
    for (const form of [
      "post__isNot__title",
      "NOT__post__title",
      "post__owner__posts__none__title",
      "post__owner__posts__every__title",
    ]) {
      expect(await texts(`${form}=theirs`), form).toEqual(await texts(`${form}=guess`));
    }
  });

  test("nor one whose rule compares a null", async () => {
    const folder = await prisma.folder.create({ data: { name: "right", ownerId: null } });
    await prisma.post.update({ where: { id: mine.id }, data: { folderId: folder.id } });
    for (const name of ["right", "wrong"]) {
      expect(ids(await api.get(`/api/posts?folder__isNot__name=${name}`, as(a)))).toEqual([
        mine.id,
      ]);
    }
  });

  test("sorting needs the right to read all of it", async () => {
    expect((await api.get("/api/comments?sort=post.title", as(a))).status).toBe(400);
    expect((await api.get("/api/posts?sort=owner.name", as(a))).status).toBe(200);
  });

  test("a disabled model cannot be included or filtered on", async () => {
    for (const query of ["fields=+secret", "secret__id=1", "secret=null"]) {
      expect((await api.get(`/api/comments?${query}`, as(admin))).status).toBe(400);
    }
  });

  test("a hidden field has no side door", async () => {
    for (const query of [
      "fields=owner.password",
      "owner__password__startsWith=$",
      "sort=owner.password",
      "owner__email=a",
    ]) {
      expect((await api.get(`/api/posts?${query}`, as(a))).status, query).toBe(400);
    }
    expect((await api.get("/api/posts?fields=+owner", as(a))).text).not.toMatch(/password|email/);
  });
});

describe("foreign keys and links", () => {
  test("must point at readable rows, and a missing row looks the same", async () => {
    const folder = await prisma.folder.create({ data: { ownerId: b.id } });
    const answers = new Set();
    for (const folderId of [folder.id, 999_999]) {
      const body = { title: "x", ownerId: a.id, folderId };
      for (const reply of [
        await api.post("/api/posts", as(a, body)),
        await api.post("/api/posts/many", as(a, [body])),
        await api.patch(`/api/posts/${mine.id}`, as(a, { folderId })),
        await api.patch("/api/posts/many?title=mine", as(a, { folderId })),
      ]) {
        answers.add(`${reply.status} ${reply.body.message}`);
      }
    }
    expect([...answers]).toEqual(["403 folderId must point at a Folder that you may read."]);
    expect(await prisma.post.count({ where: { folderId: { not: null } } })).toBe(0);
    expect((await api.patch(`/api/posts/${mine.id}`, as(a, { folderId: null }))).status).toBe(200);
  });

  test("set and disconnect touch only readable rows", async () => {
    const label = async (ownerId: number, linked: boolean) =>
      (
        await prisma.label.create({
          data: { ownerId, posts: { connect: linked ? [{ id: mine.id }] : [] } },
        })
      ).id;
    const [kept, dropped, foreign, fresh, denied] = [
      await label(a.id, true),
      await label(a.id, true),
      await label(b.id, true),
      await label(a.id, false),
      await label(b.id, false),
    ];
    const change = async (labels: object) =>
      (await api.patch(`/api/posts/${mine.id}`, as(a, { labels }))).status;
    const linked = async () =>
      (await prisma.label.findMany({ where: { posts: { some: {} } }, orderBy: { id: "asc" } })).map(
        (row: any) => row.id,
      );
    expect([await change({ connect: [denied] }), await change({ set: [denied] })]).toEqual([
      403, 403,
    ]);
    expect(await change({ disconnect: [foreign] })).toBe(200);
    expect(await linked()).toEqual([kept, dropped, foreign]);
    expect(await change({ set: [kept, fresh] })).toBe(200);
    expect(await linked()).toEqual([kept, foreign, fresh]);
  });

  test("cannot be changed on another's row", async () => {
    const label = await prisma.label.create({ data: { ownerId: a.id } });
    const reply = await api.patch(
      `/api/posts/${theirs.id}`,
      as(a, { labels: { connect: [label.id] } }),
    );
    expect(reply.status).toBe(403);
    expect(await prisma.label.count({ where: { posts: { some: {} } } })).toBe(0);
  });
});

describe("rules through a list", () => {
  const gym = (...members: [Caller | undefined, string][]) =>
    prisma.gym.create({
      data: {
        members: { create: members.map(([caller, role]) => ({ userId: caller?.id, role })) },
      },
      include: { members: true },
    });

  test("an anonymous caller matches nothing", async () => {
    const { id } = await gym([a, "plain"], [undefined, "plain"]);
    expect((await api.get("/api/gyms")).body).toMatchObject({ total: 0, data: [] });
    expect(ids(await api.get("/api/gyms", as(a)))).toEqual([id]);
  });

  test("two conditions speak of one row", async () => {
    const { id } = await gym([a, "plain"], [b, "admin"]);
    expect((await api.patch(`/api/gyms/${id}`, as(a, { name: "x" }))).status).toBe(403);
    expect((await api.patch(`/api/gyms/${id}`, as(b, { name: "x" }))).status).toBe(200);
  });

  test("a written row cannot vouch for itself", async () => {
    const [own, other] = [await gym([a, "admin"]), await gym([b, "admin"])];
    const row = { gymId: other.id, userId: a.id, role: "admin" };
    const statuses = [
      await api.post("/api/members", as(a, row)),
      await api.post("/api/members/many", as(a, [row])),
      await api.patch(`/api/members/${own.members[0].id}`, as(a, { gymId: other.id })),
      await api.patch(`/api/members/many?gymId=${own.id}`, as(a, { gymId: other.id })),
    ].map((reply) => reply.status);
    expect(statuses).toEqual([403, 403, 403, 403]);
    expect(await prisma.member.count({ where: { gymId: other.id } })).toBe(1);
    expect((await api.post("/api/members", as(b, row))).status).toBe(201);
  });

  test("the rule must still hold after an update", async () => {
    const { members } = await gym([a, "admin"], [b, "plain"]);
    const setRole = async (index: number, role: string) =>
      (await api.patch(`/api/members/${members[index].id}`, as(a, { role }))).status;
    expect([await setRole(0, "plain"), await setRole(1, "admin")]).toEqual([403, 200]);
  });

  test("a denied write does not tell by a 409 what is there", async () => {
    const { id } = await gym([b, "admin"]);
    const taken = { gymId: id, userId: b.id };
    expect((await api.post("/api/members", as(a, taken))).status).toBe(403);
    expect((await api.post("/api/members/many", as(a, [taken]))).status).toBe(403);
    expect((await api.post("/api/members", as(b, taken))).status).toBe(409);
  });

  test("a rule that comes back to its own table holds for every write", async () => {
    const { id, members } = await gym([a, "admin"], [b, "plain"]);
    const one = `/api/members/${members.find((member: any) => member.userId === b.id).id}`;
    const many = `/api/members/many?gymId=${id}`;
    const body = { role: "admin" };
    expect((await api.patch(one, as(b, body))).status).toBe(403);
    expect((await api.delete(one, as(b))).status).toBe(403);
    expect((await api.patch(many, as(b, body))).body.total).toBe(0);
    expect((await api.delete(many, as(b))).body.total).toBe(0);
    expect((await api.patch(many, as(a, body))).body.total).toBe(2);
    expect((await api.delete(one, as(a))).status).toBe(204);
    expect((await api.delete(many, as(a))).body).toMatchObject({ total: 1, results: 1 });
  });
});

describe("promotion through the body", () => {
  test.each([
    { role: "admin" },
    { password: "another long one" },
    { plan: "pro" },
    { badges: { set: [] } },
  ])("only an admin may write %j", async (body) => {
    expect((await api.patch(`/api/users/${a.id}`, as(a, body))).status).toBe(403);
    expect(
      (await api.patch(`/api/users/many?id=${a.id}`, as(a, body))).status,
    ).toBeGreaterThanOrEqual(400);
    const spare = await prisma.user.create({ data: { email: JSON.stringify(body), password: "" } });
    expect((await api.patch(`/api/users/${spare.id}`, as(admin, body))).status).toBe(200);
  });

  test("nor from the other end of a link, nor by a nested write", async () => {
    expect((await api.post("/api/badges", as(a, { users: { connect: [a.id] } }))).status).toBe(403);
    const nested = { owner: { update: { role: "admin" } } };
    expect((await api.patch(`/api/posts/${mine.id}`, as(a, nested))).status).toBe(400);
  });

  test("other fields are free, and so is one listed as writable", async () => {
    const { body } = await api.patch(`/api/users/${a.id}`, as(a, { name: "New", level: 2 }));
    expect(body.data).toMatchObject({ name: "New", level: 2, role: "user" });
  });
});
