import { beforeAll, describe, expect, test } from "vitest";
import { type App, createApp, type Server, testDatabase } from "../harness/index.js";
import { type Caller, projectsExample, signUp } from "./callers.js";

const CALLERS = ["anonymous", "outsider", "member", "owner", "admin"] as const;

let app: App;
let api: Server;
let prisma: any;
let callers: Record<string, Caller>;

beforeAll(async () => {
  app = await createApp({ ...projectsExample(), recordSql: true });
  [api, prisma] = await Promise.all([app.start(), app.prisma()]);
  callers = await signUp(app, api, "outsider", "member", "owner", "admin", "guest");
});

const as = (name: string, body?: unknown) => ({ token: callers[name]?.token, body });

async function tenant(owner = "owner", members = ["member", "guest"]) {
  const organization = await prisma.organization.create({
    data: {
      name: "Tenant",
      ownerId: callers[owner]!.id,
      members: { create: members.map((name) => ({ userId: callers[name]!.id })) },
      projects: { create: { name: "Project", tasks: { create: { title: "Task" } } } },
    },
    include: { projects: { include: { tasks: true } } },
  });
  const [project] = organization.projects;
  const orgUrl = `/api/organizations/${organization.id}`;
  const tasksUrl = `${orgUrl}/projects/${project.id}/tasks`;
  return {
    orgId: organization.id,
    projectId: project.id,
    taskId: project.tasks[0].id,
    orgUrl,
    tasksUrl,
  };
}

const snapshot = async () =>
  JSON.stringify(
    await prisma.organization.findMany({
      orderBy: { id: "asc" },
      include: { members: true, projects: { include: { tasks: true } } },
    }),
  );

if (testDatabase === "sqlite") test("the output passes strict tsc", () => app.typecheck());

describe("every route, as anonymous, outsider, member, owner and admin", () => {
  const org = "/api/organizations/:orgId";
  const project = `${org}/projects/:projectId`;
  const loggedIn = [401, 200, 200, 200, 200];
  const insiders = [401, 403, 200, 200, 403];
  const owner = [401, 403, 403, 200, 403];
  const named = { name: "New" };
  const titled = { title: "New" };
  const MATRIX: [string, number[], (() => object)?][] = [
    ["GET /api/organizations", loggedIn],
    ["POST /api/organizations", loggedIn, () => named],
    [`GET ${org}`, insiders],
    [`PUT ${org}`, owner, () => named],
    [`PATCH ${org}`, owner, () => named],
    [`DELETE ${org}`, [401, 403, 403, 403, 403]],
    [`GET ${org}/members`, insiders],
    [`POST ${org}/members`, owner, () => ({ userId: callers.outsider!.id })],
    [`GET ${org}/members/:userId`, insiders],
    [`DELETE ${org}/members/:userId`, owner],
    [`GET ${org}/projects`, insiders],
    [`POST ${org}/projects`, owner, () => named],
    [`GET ${project}`, insiders],
    [`PUT ${project}`, owner, () => named],
    [`PATCH ${project}`, owner, () => named],
    [`DELETE ${project}`, owner],
    [`GET ${project}/tasks`, insiders],
    [`POST ${project}/tasks`, insiders, () => titled],
    [`GET ${project}/tasks/:taskId`, insiders],
    [`PUT ${project}/tasks/:taskId`, insiders, () => titled],
    [`PATCH ${project}/tasks/:taskId`, insiders, () => titled],
    [`DELETE ${project}/tasks/:taskId`, owner],
    ["GET /api/users/:id", loggedIn],
    ["GET /api/users", [401, 403, 403, 403, 200]],
    [
      "POST /api/users",
      [401, 403, 403, 403, 201],
      () => ({ email: "one@example.com", password: "long enough" }),
    ],
    [
      "POST /api/users/many",
      [401, 403, 403, 403, 201],
      () => [{ email: "two@example.com", password: "long enough" }],
    ],
    ["PATCH /api/users/:id", [401, 403, 403, 403, 200], () => named],
    ["PATCH /api/users/many?name=New", [401, 403, 403, 403, 200], () => named],
    ["DELETE /api/users/:id", [401, 403, 403, 403, 204]],
    ["DELETE /api/users/many?name=New", [401, 403, 403, 403, 200]],
  ];

  test("the table leaves out none but the login routes", async () => {
    const listed = JSON.parse((await app.routes("list", "--json")).stdout)
      .map(({ method, path }: any) => `${method} ${path}`)
      .filter((route: string) => !/\/auth\/|\/users\/me$/.test(route));
    expect(MATRIX.map(([route]) => route.split("?")[0]).sort()).toEqual(listed.sort());
  });

  let spares = 0;
  test.each(MATRIX)("%s", async (route, expected, body) => {
    const [method, pattern] = route.split(" ") as [string, string];
    const statuses = [];
    for (const caller of CALLERS) {
      const spare = await prisma.user.create({
        data: { email: `spare${spares++}@example.com`, password: "" },
      });
      const values: any = { ...(await tenant()), userId: callers.guest!.id, id: spare.id };
      const before = await snapshot();
      const path = pattern.replace(/:(\w+)/g, (_, name) => values[name]);
      const { status } = await api.request(method, path, as(caller, body?.()));
      if (status >= 400) expect(await snapshot()).toBe(before);
      statuses.push(status);
    }
    expect(statuses).toEqual(expected);
  });
});

test("only an admin who owns an organization may delete it", async () => {
  const { orgUrl, orgId } = await tenant("admin");
  expect((await api.delete(orgUrl, as("member"))).status).toBe(403);
  expect((await api.delete(orgUrl, as("admin"))).body.data.id).toBe(orgId);
});

test("a list leaves out other tenants, and so does its total", async () => {
  await prisma.organization.deleteMany();
  await tenant();
  const own = await tenant("outsider", []);
  const { body } = await api.get("/api/organizations?name=Tenant&id__gt=0", as("outsider"));
  expect([body.total, body.data.map((row: any) => row.id)]).toEqual([1, [own.orgId]]);
});

test("the whole chain in the URL is verified", async () => {
  const [a, b] = [await tenant(), await tenant()];
  const wrong = [
    `${a.orgUrl}/projects/${b.projectId}`,
    `${a.orgUrl}/projects/${b.projectId}/tasks/${b.taskId}`,
    `${a.tasksUrl}/${b.taskId}`,
  ];
  const before = await snapshot();
  for (const path of wrong) {
    for (const method of ["GET", "PATCH", "DELETE"]) {
      const { status } = await api.request(
        method,
        path,
        as("owner", method === "PATCH" ? {} : undefined),
      );
      expect(status, `${method} ${path}`).toBe(404);
    }
  }
  const list = `${a.orgUrl}/projects/${b.projectId}/tasks`;
  expect((await api.get(list, as("owner"))).body.code).toBe("ProjectNotFound");
  expect((await api.post(list, as("owner", { title: "x" }))).status).toBe(404);
  expect((await api.get("/api/organizations/999999/projects", as("owner"))).status).toBe(404);
  expect(await snapshot()).toBe(before);
});

test("the parent comes from the URL, and no body or filter changes it", async () => {
  const [a, b] = [await tenant(), await tenant()];
  const created = await api.post(
    a.tasksUrl,
    as("member", { title: "Mine", assigneeId: "@req_user._id" }),
  );
  expect(created.body.data).toMatchObject({
    projectId: a.projectId,
    assigneeId: callers.member!.id,
  });
  const moved = { title: "Moved", projectId: b.projectId };
  expect((await api.post(a.tasksUrl, as("owner", moved))).status).toBe(400);
  expect((await api.put(`${a.tasksUrl}/${a.taskId}`, as("owner", moved))).status).toBe(400);
  const filtered = await api.get(`${a.tasksUrl}?projectId=${b.projectId}&title=Mine`, as("owner"));
  expect(filtered.body.data.map((row: any) => row.id)).toEqual([created.body.data.id]);
  expect((await api.delete(`${a.tasksUrl}/${created.body.data.id}`, as("member"))).status).toBe(
    200,
  );
});

test("a model with a resource has no automatic routes", async () => {
  for (const path of ["/api/tasks", "/api/projects", "/api/members"]) {
    expect((await api.get(path, as("admin"))).status).toBe(404);
  }
});

test("a relation is no way into another tenant", async () => {
  await prisma.organization.deleteMany();
  const { taskId } = await tenant();
  await prisma.task.update({ where: { id: taskId }, data: { assigneeId: callers.member!.id } });
  const url = `/api/users/${callers.member!.id}?fields=id,tasks.title,memberships.userId`;
  expect((await api.get(url, as("outsider"))).body.data).toMatchObject({
    tasks: [],
    memberships: [],
  });
  expect((await api.get(url, as("guest"))).body.data.tasks).toEqual([{ title: "Task" }]);
});

test("a request costs the same statements for 2 rows as for 60", async () => {
  const cost = async (rows: number) => {
    const { tasksUrl, projectId } = await tenant();
    const data = Array.from({ length: rows - 1 }, () => ({
      title: "x",
      projectId,
      assigneeId: callers.guest!.id,
    }));
    await prisma.task.createMany({ data });
    const url = `${tasksUrl}?limit=100&fields=+assignee,+project.organization.members`;
    return (
      await app.sqlDuring(async () =>
        expect((await api.get(url, as("member"))).body.results).toBe(rows),
      )
    ).length;
  };
  expect(await cost(60)).toBe(await cost(2));
});

test("200 concurrent requests keep tenants apart, and lose no acknowledged write", async () => {
  await prisma.organization.deleteMany();
  const tenants = {
    owner: await tenant("owner", ["member"]),
    outsider: await tenant("outsider", []),
  };
  const requests = Array.from({ length: 200 }, async (_, n) => {
    const caller = ["owner", "member", "outsider"][n % 3]!;
    const host = n % 2 === 0 ? "owner" : "outsider";
    const { orgUrl, tasksUrl, projectId } = tenants[host];
    const isInside = caller === host || (caller === "member" && host === "owner");
    const name = `write ${n}`;
    if (n % 5 === 0) {
      const { status, body } = await api.get(`${tasksUrl}?limit=1000`, as(caller));
      expect(status).toBe(isInside ? 200 : 403);
      for (const task of body.data ?? []) expect(task.projectId).toBe(projectId);
      return [];
    }
    // A member's new project is written, denied and rolled back, among the others' writes.
    const isProject = n % 5 < 3;
    const { status } = await (isProject
      ? api.post(`${orgUrl}/projects`, as(caller, { name }))
      : api.post(tasksUrl, as(caller, { title: name })));
    expect(status).toBe((isProject ? caller === host : isInside) ? 200 : 403);
    return status === 200 ? [name] : [];
  });
  const acknowledged = (await Promise.all(requests)).flat();
  const stored = [
    ...(await prisma.project.findMany()).map((row: any) => row.name),
    ...(await prisma.task.findMany()).map((row: any) => row.title),
  ].filter((name) => name.startsWith("write"));
  expect(acknowledged.length).toBeGreaterThan(50);
  expect(stored.sort()).toEqual(acknowledged.sort());
});
