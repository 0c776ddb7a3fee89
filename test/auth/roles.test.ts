import { beforeAll, describe, expect, test } from "vitest";
import {
  type App,
  createApp,
  hasDatabase,
  type Server,
  succeeded,
  writeApp,
} from "../harness/index.js";

const GRANT = `{ resource: "page", action: "Read" }`;

/** A model for each way to say who may call, with the statuses for nobody, a user, an editor and an admin. */
const ROWS = {
  Unsaid: ["", [401, 403, 403, 200]],
  Open: ["authentication: false", [200, 200, 200, 200]],
  Known: ["authentication: true", [401, 200, 200, 200]],
  Allowed: ["allow: true", [401, 200, 200, 200]],
  Listed: [`authentication: { ...${GRANT}, rule: ["editor"] }`, [401, 403, 200, 403]],
  Described: [
    `authentication: { ...${GRANT}, rule: { roles: ["editor", "admin"] } }`,
    [401, 403, 200, 200],
  ],
  Granted: [`authentication: ${GRANT}`, [401, 403, 200, 403]],
  Ruled: [`allow: "@req_user.name=user"`, [401, 200, 403, 403]],
  Invited: [`authentication: false, allow: "@req_user.name=user"`, [401, 200, 403, 403]],
  Related: [`allow: "Red=in=@req_user.teams.name"`, [401, 200, 403, 403]],
  Closed: ["allow: false", [401, 403, 403, 403]],
  Sealed: ["authentication: false, allow: false", [403, 403, 403, 403]],
} as const;

const NAMES = ["user", "editor", "admin"];
const ID = (index: number) => `00000000-0000-4000-8000-00000000000${index}`;

function options(role: string, grantedTo: string) {
  const names = Object.keys(ROWS);
  const models = Object.entries(ROWS).map(([name, [said]]) => {
    const off = "createMany updateOne updateMany deleteOne deleteMany".split(" ");
    return `${name}: { path: "${name}", ${off.map((it) => `${it}: off,`).join(" ")} ${said} }`;
  });
  return {
    schema: `
enum Role {\n user\n editor\n admin\n}
model Member {
  id    String @id @default(uuid())
  name  String
  role  ${role}
  teams Team[]
}
model Team {\n id Int @id @default(autoincrement())\n name String\n members Member[]\n}
model Grant {\n role ${grantedTo}\n resource String\n action String\n @@id([role, resource, action])\n}
${names.map((name) => `model ${name} {\n id Int @id @default(autoincrement())\n}`).join("\n")}`,
    config: `import { defineRoutes } from "create-routes/config";
const off = { disabled: true };
export default defineRoutes({
  auth: {
    model: "Member",
    permissions: "Grant",
    resolve: async (req) => JSON.parse(req.get("x-user") ?? "null"),
  },
  models: { ${models.join(",\n")} },
});`,
    recordSql: true,
  };
}

const as = (user: unknown) => ({ headers: { "x-user": JSON.stringify(user) } });
const CALLERS = [null, ID(0), ID(1), ID(2)];

// SQLite has no list fields.
describe.for([
  { role: "String?", grantedTo: "String", database: undefined },
  { role: "Role", grantedTo: "Role", database: undefined },
  { role: "Role[]", grantedTo: "String", database: "postgresql" as const },
])("with a role of type $role", ({ role, grantedTo, database }) => {
  const isList = role.endsWith("[]");
  const canRun = !database || hasDatabase(database);
  let app: App;
  let api: Server;
  let prisma: any;

  beforeAll(async () => {
    if (!canRun) return;
    app = await createApp({ ...options(role, grantedTo), database });
    [api, prisma] = [await app.start(), await app.prisma()];
    for (const [index, name] of NAMES.entries()) {
      const teams = { create: { name: name === "user" ? "Red" : "Blue" } };
      await prisma.member.create({
        data: { id: ID(index), name, role: isList ? ["user", name] : name, teams },
      });
    }
    await prisma.grant.createMany({
      data: [
        { role: "editor", resource: "page", action: "Read" },
        { role: "user", resource: "page", action: "Write" },
        { role: "user", resource: "post", action: "Read" },
      ],
    });
  });

  test.runIf(canRun).each(Object.entries(ROWS))("%s: %j", async (name, [, expected]) => {
    const lists = await Promise.all(CALLERS.map((id) => api.get(`/api/${name}`, as(id))));
    expect(lists.map(({ status }) => status)).toEqual(expected);
    for (const { headers } of lists) expect(headers.get("cache-control")).toBe("private");
    // A refused caller's body is never parsed.
    const posts = await Promise.all(
      CALLERS.map((id) => api.post(`/api/${name}`, { ...as(id), body: "{" })),
    );
    expect(posts.map(({ status }) => status)).toEqual(
      expected.map((it) => (it === 200 ? 400 : it)),
    );
  });

  test.runIf(canRun)("a grant counts from the next request on", async () => {
    const data = { role: "admin", resource: "page", action: "Read" };
    await prisma.grant.create({ data });
    expect((await api.get("/api/Granted", as(ID(2)))).status).toBe(200);
    await prisma.grant.deleteMany({ where: data });
    expect((await api.get("/api/Granted", as(ID(2)))).status).toBe(403);
  });

  test.runIf(canRun && role !== "Role")("the output passes strict tsc", () => app.typecheck());

  if (role !== "String?") return;

  test("a user without a role has no permission", async () => {
    const { id } = await prisma.member.create({ data: { name: "roleless" } });
    expect((await api.get("/api/Granted", as(id))).status).toBe(403);
  });

  test("resolve may give a key or a row, and rules read the database either way", async () => {
    const status = async (path: string, user: unknown) =>
      (await api.get(`/api/${path}`, as(user))).status;
    expect(await status("Related", { id: ID(0) })).toBe(200);
    expect(await status("Unsaid", { id: ID(0), role: "admin" })).toBe(403);
    for (const nobody of [ID(9), "", false, { id: null }])
      expect(await status("Known", nobody)).toBe(401);
  });

  test("a row without its key is the app's mistake, and lets nobody in", async () => {
    const { status } = await api.get("/api/Known", { ...as({ name: "admin" }), contract: false });
    expect(status).toBe(500);
    await api.waitForLog(/auth.resolve must return the user's id/);
  });

  test("the statements that load a caller do not grow with their rows", async () => {
    const count = async () =>
      (await app.sqlDuring(() => api.get("/api/Related", as(ID(0))))).length;
    const before = await count();
    const create = Array.from({ length: 50 }, (_, n) => ({ name: `Team ${n}` }));
    await prisma.member.update({ where: { id: ID(0) }, data: { teams: { create } } });
    expect(await count()).toBe(before);
  });

  test("with resolve there are no login routes, and none of their code", async () => {
    expect((await api.post("/api/auth/login", { body: {} })).status).toBe(404);
    expect(
      app.list("src/generated").filter((path) => /tokens|password|session/.test(path)),
    ).toEqual([]);
  });
});

test("OpenAPI tells who needs a login, and where a denial can come from", async () => {
  const app = writeApp({
    schema: `model User {\n id Int @id @default(autoincrement())\n email String @unique\n password String\n role String @default("user")\n}
model Page {\n id Int @id\n ownerId Int\n}`,
    config: `{
      auth: {},
      models: { Page: { allow: "@page.ownerId=@req_user.id", findOne: { authentication: false } } },
    }`,
  });
  succeeded(await app.routes("gen"));
  const { paths, components } = app.openapi;
  const told = (path: string) => {
    const { security, responses } = paths[`/api/${path}`].get;
    return [security, ["401", "403"].filter((status) => status in responses)];
  };
  const login = [{ bearerAuth: [] }, { cookieAuth: [] }];
  expect(Object.keys(components.securitySchemes)).toEqual(["bearerAuth", "cookieAuth"]);
  expect(told("users")).toEqual([login, ["401", "403"]]);
  expect(told("pages")).toEqual([login, ["401"]]);
  expect(told("pages/{id}")).toEqual([[{}, ...login], []]);
  expect(paths["/api/auth/login"].post.security).toBeUndefined();
});

test("an app without login can still close a route, or test its path", async () => {
  const app = await createApp({
    schema: "model Page {\n id Int @id\n}",
    config: `{ models: { Page: { findMany: { allow: false }, findOne: { allow: "@params.id=1" } } } }`,
  });
  const api = await app.start();
  await api.post("/api/pages", { body: { id: 1 } });
  const replies = await Promise.all(["", "/1", "/2"].map((path) => api.get(`/api/pages${path}`)));
  expect(replies.map(({ status }) => status)).toEqual([403, 200, 403]);
  expect(app.exists("src/generated/auth")).toBe(false);
});
