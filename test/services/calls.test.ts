import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, succeeded } from "../harness/index.js";
import { type Account, inProcess, type Running } from "./in-process.js";
import { library } from "./library.js";

const system = { system: true };

async function open(denyAs: 403 | 404) {
  const app = await createApp(library(denyAs));
  const running = await inProcess(app);
  const { prisma, account } = running;
  const writer = await account({ email: "writer@example.com" });
  const reader = await account({ email: "reader@example.com" });
  const admin = await account({ email: "admin@example.com", role: "admin" });
  await prisma.post.create({
    data: {
      title: "public",
      isPublic: true,
      authorId: 1,
      comments: { create: [{}, { isShown: false }] },
      tags: { create: [{ name: "open" }, { name: "closed", isOpen: false }] },
      votes: { create: [1, 2].map((voter) => ({ voter, score: 1 })) },
    },
  });
  await prisma.post.create({ data: { title: "private", authorId: 1, comments: { create: {} } } });
  await prisma.$executeRaw`CREATE VIEW Headline AS SELECT title, isPublic FROM Post`;
  return { app, running, writer, reader, admin };
}

let app: App;
let running: Running;
let writer: Account, reader: Account, admin: Account;
let posts: any;

beforeAll(async () => {
  ({ app, running, writer, reader, admin } = await open(403));
  posts = running.service("post");
});

const as = ({ user }: Account) => ({ user });
const refusal = (status: number) => expect.objectContaining({ status });

test.each([403, 404] as const)(
  "a call gets what its route answers, with denyAs %i",
  async (denyAs) => {
    const opened = denyAs === 403 ? { running, writer, reader } : await open(denyAs);
    const { api, service } = opened.running;
    const taken = { title: "public" };
    const cases: [request: string, operation: string, args: any][] = [
      ["GET /posts", "findMany", {}],
      ["POST /posts", "createOne", { data: taken }],
      ["POST /posts/many", "createMany", { data: [taken] }],
      ["PATCH /posts/many?id=2", "updateMany", { where: { id: 2 }, data: taken }],
      ["GET /comments", "findMany", {}],
      ["POST /comments", "createOne", { data: { postId: 1, isShown: false } }],
      ["POST /comments", "createOne", { data: { postId: 99 } }],
      ["GET /users", "findMany", {}],
      ["GET /headlines", "findMany", {}],
      ["GET /votes", "findMany", {}],
      ["DELETE /users/1", "deleteOne", { where: { id: 1 } }],
      ["DELETE /posts/99", "deleteOne", { where: { id: 99 } }],
      ...[1, 2, 99].flatMap((id): [string, string, object][] => [
        [`GET /posts/${id}`, "findOne", { where: { id } }],
        [`PATCH /posts/${id}`, "updateOne", { where: { id }, data: taken }],
        [`GET /comments/${id}`, "findOne", { where: { id } }],
        [`GET /votes/1/${id}`, "findOne", { where: { postId_voter: { postId: 1, voter: id } } }],
      ]),
    ];
    const statuses = new Set<number>();
    for (const caller of [undefined, opened.writer, opened.reader]) {
      for (const [request, operation, args] of cases) {
        const [method, path] = request.split(" ") as [string, string];
        const options = { token: caller?.token, body: args.data };
        const { status, body } = await api.request(method, `/api${path}`, options);
        statuses.add(status);
        const model = service(/\w+(?=s\b)/.exec(path)![0]);
        const outcome = await model[operation]({ user: caller?.user }, args).then(
          (data: unknown) => ({ data }),
          (error: any) => ({ status: error.status, code: error.code, message: error.message }),
        );
        const expected =
          status < 300 ? { data: body.data } : { status, code: body.code, message: body.message };
        expect.soft(outcome, `${request} as ${caller?.user.email}`).toEqual(expected);
      }
    }
    expect([...statuses].sort()).toEqual([200, 401, 403, 404, 409]);
  },
);

describe("a script", () => {
  const script = (first: string) => `
    import { createRequire } from "node:module";
    await import("./dist/${first}.js");
    const { loadCaller } = await import("./dist/generated/auth/caller.js");
    const posts = await import("./dist/generated/post/post.service.js");
    const comments = await import("./dist/generated/comment/comment.service.js");
    const titles = async (id) => (await posts.findMany({ user: await loadCaller({ id }) })).map((it) => it.title);
    const hooked = await comments.createOne({ system: true }, { data: { id: 13, postId: 1 } }).catch((error) => error.message);
    const http = Object.keys(createRequire(import.meta.url).cache).filter((path) => /[\\\\/]express[\\\\/]/.test(path));
    console.log(JSON.stringify([await titles(1), await titles(2), await titles(99), hooked, http]));`;

  test.each(["generated/comment/comment.service", "modules/comment/comment.hooks"])(
    "that starts from %s acts as a user, without Express or a token secret",
    async (first) => {
      app.write("script.js", script(first));
      const { stdout } = succeeded(
        await app.run(process.execPath, ["script.js"], { JWT_SECRET: undefined }),
      );
      expect(JSON.parse(stdout)).toEqual([
        ["public", "private"],
        ["public"],
        ["public"],
        "0 events",
        [],
      ]);
    },
  );
});

describe("rules", () => {
  test("system skips them, and an admin does not", async () => {
    expect([await posts.count(system), await posts.count(as(admin))]).toEqual([2, 1]);
  });

  test("an operation without a route has the model's allow, or else is for nobody", async () => {
    const [comments, events] = ["comment", "event"].map(running.service);
    await expect(comments.deleteOne(as(reader), { where: { id: 2 } })).rejects.toEqual(
      refusal(403),
    );
    const { id } = await comments.createOne(as(reader), { data: { postId: 1 } });
    expect(await comments.deleteOne(as(reader), { where: { id } })).toMatchObject({ id });
    await expect(running.service("desk").createOne(as(admin), { data: {} })).rejects.toEqual(
      refusal(403),
    );
    await expect(events.findMany(as(reader))).rejects.toEqual(refusal(403));
    await expect(events.findMany({ user: undefined })).rejects.toEqual(refusal(401));
  });

  test("a bulk write whose route is closed still has the rule of the single one", async () => {
    await running.prisma.memo.createMany({ data: [{ ownerId: 1 }, { ownerId: 2 }] });
    const claim = (ownerId: number) =>
      running.service("memo").updateMany(as(reader), { where: {}, data: { ownerId } });
    expect([...(await claim(2))]).toEqual([{ id: 2, ownerId: 2 }]);
    await expect(claim(1)).rejects.toEqual(refusal(403));
  });

  test("several routes are ORed, each with its own rule for after the write", async () => {
    const tickets = running.service("ticket");
    const desk = await running.prisma.desk.create({ data: {} });
    const { id } = await tickets.createOne(system, {
      data: { openerId: 1, agentId: 2, deskId: desk.id },
    });
    const update = (caller: Account, data: object) =>
      tickets.updateOne(as(caller), { where: { id }, data });
    await expect(update(admin, { status: "stale" })).rejects.toEqual(refusal(403));
    await expect(update(writer, { status: "solved" })).rejects.toEqual(refusal(403));
    // Beginning by one route and ending by the other is no way.
    await expect(update(writer, { status: "solved", agentId: 1 })).rejects.toEqual(refusal(403));
    await expect(update(reader, { agentId: 3 })).rejects.toEqual(refusal(403));
    expect(await update(writer, { status: "urgent" })).toMatchObject({ status: "urgent" });
    expect(await update(reader, { status: "solved" })).toMatchObject({ status: "solved" });
  });

  test("a row with a compound key is written under its rule", async () => {
    const votes = running.service("vote");
    const args = (voter: number) => ({
      where: { postId_voter: { postId: 1, voter } },
      data: { score: 5 },
    });
    await expect(votes.updateOne(as(reader), args(1))).rejects.toEqual(refusal(403));
    expect(await votes.updateOne(as(reader), args(2))).toEqual({ postId: 1, voter: 2, score: 5 });
    const rows = await votes.updateMany(as(reader), {
      where: {},
      data: { score: 6 },
      select: { score: true },
    });
    expect([rows.count, ...rows]).toEqual([1, { score: 6 }]);
  });
});

test("routes: false leaves a model its rule, includes and links, and no URL", async () => {
  const { api, service } = running;
  const { token } = writer;
  expect((await api.get("/api/tags", { token })).status).toBe(404);
  expect(Object.keys(app.openapi.paths).filter((path) => /tags|events/.test(path))).toEqual([]);
  expect(await service("tag").findMany(as(reader))).toMatchObject([{ name: "open" }]);
  const included = await api.get("/api/posts/1?fields=%2Btags", { token });
  expect(included.body.data.tags).toMatchObject([{ name: "open" }]);
  const link = (id: number) =>
    api.patch("/api/posts/2", { token, body: { tags: { connect: [{ id }] } } });
  expect([(await link(1)).status, (await link(2)).status]).toEqual([200, 403]);
  const byName = { where: { id: 2 }, data: { tags: { connect: { name: "closed" } } } };
  await expect(posts.updateOne(as(writer), byName)).rejects.toEqual(refusal(403));
});

describe("fields", () => {
  test("code writes read-only ones, selects hidden ones by name, and set fills the rest", async () => {
    const post = await posts.createOne(as(reader), { data: { title: "new", views: 7 } });
    expect(post).toEqual({ id: post.id, title: "new", isPublic: false, views: 7, authorId: 2 });
    const args = { where: { id: post.id }, select: { secret: true } };
    expect(await posts.deleteOne(as(reader), args)).toEqual({ secret: "hush" });
    const forAnother = { data: { title: "new", authorId: 1 } };
    await expect(posts.createOne(as(reader), forAnother)).rejects.toEqual(refusal(403));
  });

  test("a user cannot write what only admins may", async () => {
    const users = running.service("user");
    for (const data of [{ role: "admin" }, { password: "a long password" }]) {
      await expect(users.updateOne(as(reader), { where: { id: 2 }, data })).rejects.toEqual(
        refusal(403),
      );
    }
    expect(await users.findOne(as(reader), { where: { id: 2 } })).not.toHaveProperty("password");
  });
});

describe("relations obey their own model's rule", () => {
  test("when selected or counted", async () => {
    const select = { author: true, comments: { select: { id: true } }, _count: true };
    expect(await posts.findOne(as(reader), { where: { id: 1 }, select })).toEqual({
      author: null,
      comments: [{ id: 1 }],
      _count: { comments: 1, tags: 1, votes: 1 },
    });
    const all = await posts.findOne(system, { where: { id: 1 }, select });
    expect(all).toMatchObject({ author: { id: 1 }, _count: { comments: 2, tags: 2, votes: 2 } });
    expect(all.author).not.toHaveProperty("password");
    const deep = { select: { post: { select: { title: true } } } };
    expect(await running.service("comment").findMany(as(reader), deep)).toEqual([
      { post: { title: "public" } },
      { post: null },
    ]);
  });

  test.each([
    [{ comments: { some: { isShown: false } } }, 0],
    [{ comments: { every: { isShown: true } } }, 1],
    [{ NOT: { tags: { none: { name: "closed" } } } }, 0],
    [{ author: { email: "writer@example.com" } }, 0],
    [{ OR: [{ author: { is: { role: "member" } } }, { id: 99 }] }, 0],
  ])("in the filter %j", async (where, count) => {
    expect(await posts.count(as(reader), { where })).toBe(count);
    expect(await posts.count(system, { where: { id: 1, AND: where } })).toBe(1 - count);
  });

  test("in a sort", async () => {
    for (const orderBy of [{ author: { email: "asc" } }, [{ comments: { _count: "desc" } }]]) {
      await expect(posts.findMany(as(reader), { orderBy })).rejects.toEqual(refusal(400));
      expect(await posts.findMany(system, { orderBy })).toHaveLength(2);
    }
  });
});

describe("a nested write", () => {
  const update = (context: object, data: object) =>
    posts.updateOne(context, { where: { id: 2 }, data });

  test("is refused where it would skip rules", async () => {
    for (const data of [
      { comments: { create: {} } },
      { author: { connect: { id: 2 } } },
      { tags: { create: { name: "x" } } },
    ]) {
      await expect(update(as(writer), data)).rejects.toThrow(/would skip the rules/);
    }
  });

  test("is refused where it would skip hooks, at any depth", async () => {
    await expect(update(system, { comments: { deleteMany: {} } })).rejects.toThrow(
      /hooks of Comment/,
    );
    const post = { title: "x", authorId: 1, comments: { create: {} } };
    const where = { id: 1 };
    for (const nested of [
      { create: [post] },
      { update: { where, data: post } },
      { connectOrCreate: [{ where, create: post }] },
    ]) {
      const call = running.service("tag").updateOne(system, { where, data: { posts: nested } });
      await expect(call).rejects.toThrow(/Tag.posts.comments .* hooks of Comment/);
    }
    expect(await update(system, { tags: { create: { name: "x", isOpen: false } } })).toMatchObject({
      id: 2,
    });
  });

  test("is refused where it would store a password as it is", async () => {
    const desks = running.service("desk");
    const { id } = await desks.createOne(system, { data: {} });
    const staff = (nested: object) =>
      desks.updateOne(system, { where: { id }, data: { staff: nested } });
    const [where, data] = [{ id: 1 }, { email: "new@example.com", password: "a long password" }];
    for (const nested of [
      { create: data },
      { createMany: { data: [data] } },
      { connectOrCreate: { where, create: data } },
      { update: { where, data: { password: { set: data.password } } } },
      { updateMany: [{ where, data }] },
      { upsert: { where, create: data, update: {} } },
    ]) {
      await expect(staff(nested)).rejects.toThrow(/Desk.staff .* password hashing of User/);
    }
    expect(await staff({ updateMany: { where, data: { role: "member" } } })).toEqual({ id });
  });

  test("is not seen in JSON that only looks like one", async () => {
    const data = { data: { user: { id: 1 } } };
    expect(await running.service("event").createOne(system, { data })).toMatchObject(data);
  });
});

test("an argument that would be ignored is refused", async () => {
  await expect(posts.deleteMany(system, { where: {}, take: 1 })).rejects.toThrow(/but no take/);
  await expect(posts.deleteMany(system, {})).rejects.toThrow(/needs a where/);
  await expect(posts.deleteOne(system, { where: { id: undefined } })).rejects.toThrow(
    /unique field/,
  );
});

test("the types follow the context, the select and the config", async () => {
  app.write(
    "src/typed.ts",
    `import { prisma } from "./db.js";
import { loadCaller } from "./generated/auth/caller.js";
import * as posts from "./generated/post/post.service.js";

const user = await loadCaller({ id: 1 });
const where = { id: 1 };
await prisma.$transaction((tx) => posts.createOne({ user, tx }, { data: { title: "a", views: 1 } }));
const whole = await posts.findOne({ system: true }, { where });
const part = await posts.findOne({ user }, { where, select: { secret: true, author: true, _count: true } });
export const read: [string, string, string | undefined, number] = [whole.title, part.secret, part.author?.email, part._count.tags];

const deep = await posts.findMany({ user }, { select: { comments: { take: 1, select: { post: { select: { id: true } } } } } });
export const id: number | undefined = deep[0]?.comments[0]?.post?.id;

// @ts-expect-error Neither a user nor the system.
await posts.findMany({});
// @ts-expect-error Both.
await posts.findMany({ user, system: true });
// @ts-expect-error Misspelt.
await posts.findMany({ user }, { where: { titel: "a" } });
// @ts-expect-error Misspelt.
await posts.findMany({ user }, { select: { id: true, titel: true } });
// @ts-expect-error Misspelt, in a relation.
await posts.findMany({ user }, { select: { author: { select: { id: true, emial: true } } } });
// @ts-expect-error Misspelt.
await posts.updateOne({ user }, { where, data: { titel: "a" } });
// @ts-expect-error Hidden.
void whole.secret;
// @ts-expect-error Hidden.
void part.author?.password;
// @ts-expect-error Not selected.
void part.title;
// @ts-expect-error It may be unreadable.
void part.author.email;
`,
  );
  await app.typecheck();
});
