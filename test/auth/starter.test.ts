import { execa } from "execa";
import { expect, test } from "vitest";
import { appOf, docText, filesOf } from "../doc-pages.js";
import { type App, createApp, createProject, Project, type Server } from "../harness/index.js";
import { scaffoldApp, succeeded, wholeSchema } from "../harness/index.js";
import { newAccount, PASSWORD, statusOfMe, tokenOf } from "./accounts.js";

const ADMIN_PASSWORD = "the password of the admin";

/** As in production: the built script, with no development tool. */
function makeAdmin(app: App, input: string, ...args: string[]) {
  const env = { ...app.env, NODE_ENV: "production" };
  return execa(process.execPath, ["dist/make-admin.js", ...args], {
    cwd: app.root,
    env,
    input,
    reject: false,
  });
}

test("the default starter has login, passes its own tests, and can make an admin", async () => {
  const app = await (await scaffoldApp()).prepare();
  expect(JSON.parse((await app.routes("check", "--json")).stdout)).toEqual([]);
  const { dependencies, scripts } = JSON.parse(app.read("package.json"));
  expect(Object.keys(dependencies)).toEqual(expect.arrayContaining(["bcryptjs", "cookie", "jose"]));
  expect(scripts["make-admin"]).toBe("tsx src/make-admin.ts");
  await app.build();
  succeeded(await app.run("npm", ["test"]));

  const api = await app.start({ built: true, env: { NODE_ENV: "production" } });
  const { id, email, token } = await newAccount(api, "first");
  const rename = async (as: string) =>
    (await api.patch(`/api/users/${id}`, { token: as, body: { name: "Renamed" } })).status;
  expect(await rename(token)).toBe(403);

  expect(await makeAdmin(app, "short\n", email)).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("at least 8"),
  });
  for (const name of [email, "second@example.com"]) {
    expect((await makeAdmin(app, `${ADMIN_PASSWORD}\n`, name)).stdout).toBe(`${name} is an admin.`);
    expect(await rename(await tokenOf(api, name, ADMIN_PASSWORD))).toBe(200);
  }
  const totals = await api.get("/api/stats/totals", {
    token: await tokenOf(api, email, ADMIN_PASSWORD),
  });
  expect(totals.body.result).toEqual({ users: 2, notes: 0 });
  expect((await api.get("/api/time")).body).toHaveProperty("now");
  // Whoever signed up under the name does not become an admin with it.
  expect(await statusOfMe(api, token)).toBe(401);

  await expectUsersToBePrivate(api, id);
  const asAdmin = { token: await tokenOf(api, email, ADMIN_PASSWORD) };
  expect((await api.get("/api/users", asAdmin)).body.total).toBe(3);
});

/** A new account finds no other user, and cannot tell that the one whose id it is given is an admin. */
async function expectUsersToBePrivate(api: Server, adminId: string) {
  const { id, token } = await newAccount(api, "newcomer");
  const get = (path: string) => api.get(`/api${path}`, { token });
  const post = (path: string, body: object) => api.post(`/api${path}`, { token, body });
  for (const path of ["/users", "/users?role=admin"]) expect((await get(path)).status).toBe(403);
  for (const guess of [1, 2, 3]) expect((await get(`/users/${guess}`)).status).toBe(404);
  const known = await get(`/users/${adminId}`);
  expect(Object.keys(known.body.data)).toEqual(["id", "name", "createdAt"]);

  const tasks = `/projects/${(await post("/projects", { name: "Launch" })).body.data.id}/tasks`;
  expect((await post(tasks, { title: "Plan", assigneeId: adminId })).status).toBe(200);
  expect((await get(`${tasks}?fields=+assignee`)).body.data[0].assignee).toEqual(known.body.data);
  for (const query of ["assignee__role=admin", "sort=assignee.role", "fields=assignee.role"]) {
    expect((await get(`${tasks}?${query}`)).status, query).toBe(400);
  }
  expect((await get(`${tasks}?assignee__name=Renamed`)).body.total).toBe(1);
  await post("/notes", { title: "Mine" });
  expect((await get("/notes?fields=+author")).body.data[0].author.id).toBe(id);
}

const user = (fields: string) =>
  wholeSchema(
    `model User {\n id Int @id @default(autoincrement())\n email String @unique\n ${fields}\n}`,
    "sqlite",
  );

test("a user model in an own schema gives login, and an admin script for its fields", async () => {
  const own = createProject({
    "own.prisma": user("passwordHash String\n fullName String\n isAdmin Boolean @default(false)"),
  });
  const app = await (await scaffoldApp("--schema", own.path("own.prisma"))).prepare();
  await app.build();
  const api = await app.start({ built: true });
  const { token } = await newAccount(api, "member", { fullName: "Member" });
  const email = "admin@example.com";
  expect((await makeAdmin(app, PASSWORD, email)).stderr).toContain(`<email> '{"fullName":"…"}'`);
  await makeAdmin(app, PASSWORD, email, `{"fullName":"Admin"}`);
  expect((await api.get("/api/users", { token })).status).toBe(403);
  expect((await api.get("/api/users", { token: await tokenOf(api, email) })).body.total).toBe(2);
});

test.each([
  ["name String", [], /no usable user model[^]*has no login/, false],
  ["password String", ["--no-auth"], /has no login/, false],
  ["password String", [], /Nobody can be an admin yet/, true],
  [
    "password String\n role String",
    [],
    /Signup is closed, since it has no safe value for role/,
    true,
  ],
  [`password String\n role String @default("admin")`, [], /Signup is closed/, true],
])("the scaffolder tells what it makes of %j with %j", async (fields, flags, told, hasLogin) => {
  const folder = createProject({ "own.prisma": user(fields) });
  const run = await folder.createRoutes(
    "app",
    "--schema",
    "own.prisma",
    "--no-install",
    "--no-git",
    ...flags,
  );
  expect(succeeded(run).stdout).toMatch(told);
  expect(new Project(folder.path("app")).exists("src/generated/auth/caller.ts")).toBe(hasLogin);
});

test("the examples of login in the docs work", async () => {
  const page = docText("access");
  const app = await createApp({ ...appOf("access"), files: filesOf("access") });
  const mounted = app.read("src/app.ts").replace("app.use(routes);", "app.use(greetings, routes);");
  app.write("src/app.ts", `${mounted}\nimport { greetings } from "./greetings.js";`);
  const api = await app.start();
  let token;
  for (const [, path, body] of page.matchAll(/^curl localhost:3000(\S+) .* -d '(.*)'$/gm)) {
    token = (await api.post(path!, { body })).body.accessToken;
  }
  expect((await api.get("/api/users/me", { token })).body.data.email).toBe("member@example.com");
  expect((await api.get("/hello", { token })).body).toEqual({ hello: "Member" });
  await tokenOf(api, "MEMBER@example.com", "a long password");
});
