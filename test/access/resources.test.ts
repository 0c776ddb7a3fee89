import { beforeAll, expect, test } from "vitest";
import { type App, createApp, type Server, testDatabase } from "../harness/index.js";
import { type Caller, signUp } from "./callers.js";

const schema = `
model User {
  id       Int    @id @default(autoincrement())
  email    String @unique
  password String
  role     String @default("user")
}

model Team {
  id      Int     @id @default(autoincrement())
  slug    String  @unique
  ownerId Int
  open    Boolean @default(false)
  pages   Page[]
  home    Match[] @relation("home")
  away    Match[] @relation("away")
}

model Page {
  id       Int     @id @default(autoincrement())
  slug     String
  draft    Boolean @default(false)
  note     String?
  teamId   Int
  team     Team    @relation(fields: [teamId], references: [id])
  parentId Int?
  parent   Page?   @relation("tree", fields: [parentId], references: [id])
  children Page[]  @relation("tree")

  @@unique([teamId, slug])
}

model Match {
  id     Int  @id @default(autoincrement())
  homeId Int
  home   Team @relation("home", fields: [homeId], references: [id])
  awayId Int
  away   Team @relation("away", fields: [awayId], references: [id])
}`;

const config = `{
  auth: { model: "User", username: "email", password: "password", role: "role" },
  denyAs: 404,
  models: { Page: { hidden: ["note"], findMany: {} } },
  resources: {
    "/teams/pages/children(page)": { param: "childId", rA: true, r: true },
    "/teams/pages(Page)": {
      where: "slug",
      filter: "@page.draft=false",
      rA: { authentication: false },
      r: true,
      c: { allow: "@team.ownerId=@req_user.id" },
      u: { allow: "@team.ownerId=@req_user.id", allowAfter: true },
    },
    "/teams/away-matches(Match)": { via: "away", rA: true, c: true, d: false },
    "/teams(Team)": {
      where: "slug",
      param: "team",
      allow: { or: ["@team.open=true", "@team.ownerId=@req_user.id"] },
    },
    "/matches(Match)": { r: {} },
  },
}`;

let app: App;
let api: Server;
let owner: Caller;
let visitor: Caller;
let admin: Caller;

const as = ({ token }: Caller, body?: unknown) => ({ token, body });

beforeAll(async () => {
  app = await createApp({
    schema,
    config,
    compilerOptions: { noUnusedLocals: true },
    files: {
      "src/modules/page/page.interceptors.ts": `
import type { PageInterceptors } from "../../generated/page/page.types.js";

export const beforeCreateOne: PageInterceptors["beforeCreateOne"] = (req, _res, next) => {
  req.body.slug = req.body.slug.toLowerCase();
  next();
};`,
    },
  });
  api = await app.start();
  ({ owner, visitor, admin } = await signUp(app, api, "owner", "visitor", "admin"));
  const prisma = await app.prisma();
  const teams = [
    { id: 1, slug: "open", open: true, ownerId: owner.id },
    { id: 2, slug: "closed", ownerId: owner.id },
  ];
  await prisma.team.createMany({ data: teams });
  for (const teamId of [1, 2]) {
    const children = { create: { slug: "child", teamId } };
    await prisma.page.create({ data: { slug: "home", note: "private", teamId, children } });
  }
});

if (testDatabase === "sqlite") test("the output passes strict tsc", () => app.typecheck());

test("only the listed operations exist", async () => {
  const listed = JSON.parse((await app.routes("list", "--json")).stdout)
    .map(({ method, path }: any) => `${method} ${path}`)
    .filter((route: string) => !/\/auth\/|\/users/.test(route));
  expect(listed.sort()).toEqual([
    "GET /api/matches/:matchId",
    "GET /api/pages",
    "GET /api/teams/:team/away-matches",
    "GET /api/teams/:team/pages",
    "GET /api/teams/:team/pages/:pageId",
    "GET /api/teams/:team/pages/:pageId/children",
    "GET /api/teams/:team/pages/:pageId/children/:childId",
    "PATCH /api/teams/:team/pages/:pageId",
    "POST /api/teams/:team/away-matches",
    "POST /api/teams/:team/pages",
    "PUT /api/teams/:team/pages/:pageId",
  ]);
});

test("where picks a field that is unique, alone or within the parent", async () => {
  const { body } = await api.get("/api/teams/closed/pages/home", as(owner));
  expect(body.data).toMatchObject({ teamId: 2, slug: "home" });
  expect(body.data).not.toHaveProperty("note");
  const children = await api.get(
    "/api/teams/closed/pages/home/children?search=chi&sort=-slug",
    as(owner),
  );
  expect(children.body).toMatchObject({ total: 1, data: [{ teamId: 2, slug: "child" }] });
  const { id } = children.body.data[0];
  expect((await api.get(`/api/teams/closed/pages/home/children/${id}`, as(owner))).status).toBe(
    200,
  );
  expect((await api.get(`/api/teams/open/pages/home/children/${id}`, as(owner))).status).toBe(404);
});

test("a parent without r passes on its own allow, login included", async () => {
  expect((await api.get("/api/teams/open/pages")).status).toBe(401);
  expect((await api.get("/api/teams/open/pages", as(visitor))).body.total).toBe(2);
});

test("with denyAs 404, an unreadable row looks missing, and a readable one is still a 403", async () => {
  for (const path of ["pages", "pages/home", "pages/home/children"]) {
    const denied = await api.get(`/api/teams/closed/${path}`, as(visitor));
    const missing = await api.get(`/api/teams/absent/${path}`, as(visitor));
    expect([denied.status, denied.text]).toEqual([404, missing.text.replace("absent", "closed")]);
  }
  expect((await api.put("/api/teams/closed/pages/home", as(visitor, {}))).status).toBe(404);
  expect((await api.put("/api/teams/open/pages/home", as(visitor, {}))).status).toBe(403);
});

test("the model's interceptors run, and an ancestor's filter hides its children", async () => {
  const created = await api.post("/api/teams/open/pages", as(owner, { slug: "NEW" }));
  expect([created.status, created.body.data.slug]).toEqual([200, "new"]);
  expect((await api.get("/api/teams/open/pages/new/children", as(owner))).status).toBe(200);
  expect((await api.patch("/api/teams/open/pages/new", as(owner, { draft: true }))).status).toBe(
    200,
  );
  expect((await api.get("/api/teams/open/pages/new/children", as(owner))).status).toBe(404);
});

test("via picks the relation, and an operation that says nothing is for admins", async () => {
  const prisma = await app.prisma();
  const { id } = await prisma.match.create({ data: { homeId: 1, awayId: 2 } });
  expect((await api.get("/api/teams/open/away-matches", as(owner))).body.total).toBe(0);
  expect((await api.get("/api/teams/closed/away-matches", as(owner))).body.total).toBe(1);
  expect((await api.get(`/api/matches/${id}`, as(owner))).status).toBe(403);
  expect((await api.get(`/api/matches/${id}`, as(admin))).status).toBe(200);
});
