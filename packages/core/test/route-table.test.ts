import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { allRoutes, analyse, expressPath, memoryHost } from "../src/index.js";

const MODELS = `
model Org {
  id    Int    @id
  code  String @unique
  name  String
  teams Team[]
}
model Team {
  id     Int    @id
  orgId  Int
  org    Org    @relation(fields: [orgId], references: [id])
  hosted Game[] @relation("host")
  played Game[] @relation("guest")
}
model Game {
  id      Int  @id
  hostId  Int
  host    Team @relation("host", fields: [hostId], references: [id])
  guestId Int
  guest   Team @relation("guest", fields: [guestId], references: [id])
}`;

function run(config: string, models = MODELS) {
  const files: Record<string, string> = {
    "/app/prisma/schema.prisma": `datasource db {\n provider = "postgresql"\n}\n${models}`,
    "/app/routes.config.ts": `export default { ${config} };`,
  };
  const { findings, table } = analyse("/app", memoryHost(files));
  return {
    table: table!,
    routes: allRoutes(table!).map((route) => `${route.method} ${expressPath(route.segments)}`),
    diagnostics: findings.diagnostics,
    marks: findings.diagnostics.map(({ code, span, fixes }) =>
      [code, files[span.file]!.slice(span.start, span.end), fixes?.[0]?.edits[0]?.text]
        .filter(Boolean)
        .join(" "),
    ),
  };
}

const org = `"/orgs(Org)": { r: true }`;

describe("one mistake gives one diagnostic, on its characters", () => {
  test.each([
    [`modles: {}`, "unknown-option modles models"],
    [`prefix: "/a/:b"`, 'bad-value "/a/:b"'],
    [`query: { defaultLimit: 20, maxLimit: 10 }`, "bad-value 20"],
    [`query: { filterMode: "ANY" }`, "bad-value ANY AND"],
    [`denyAs: 401`, "bad-value 401"],
    [`models: { Tem: {} }`, "unknown-model Tem Team"],
    [`models: { Org: { findmany: {} } }`, "unknown-option findmany findMany"],
    [`models: { Org: { findOne: { disabled: "yes" } } }`, 'bad-value "yes"'],
    [`models: { Org: { hidden: ["nmae"] } }`, "unknown-field nmae name"],
    [`models: { Org: { hidden: ["id"] } }`, "bad-value id"],
    [`models: { Org: { readOnly: ["name"], writable: ["name"] } }`, "bad-value name"],
    [`models: { Team: { writable: ["org"] } }`, "bad-value org"],
    [`models: { Org: { set: { nam: "x" } } }`, "unknown-field nam name"],
    [`models: { Org: { path: "/" } }`, 'bad-value "/"'],
    [`models: { Org: { path: "teams" } }`, 'duplicate-route "teams"'],
    [`resources: { "/orgs": {} }`, "bad-value /orgs"],
    [`resources: { "/orgs(Ogr)": {}, "/orgs/teams(Team)": {} }`, "unknown-model Ogr Org"],
    [
      `resources: { ${org}, "/org/teams(Team)": {}, "/teams/games(Game)": {} }`,
      "unknown-parent org orgs",
    ],
    [`resources: { ${org}, "/orgs/games(Game)": {} }`, "bad-value games"],
    [`resources: { "/teams(Team)": {}, "/teams/games(Game)": {} }`, "bad-value games"],
    [
      `resources: { "/teams(Team)": {}, "/teams/games(Game)": { via: "hots" } }`,
      "unknown-field hots host",
    ],
    [`resources: { "/orgs(Org)": { where: "name" } }`, "bad-value name"],
    [
      `resources: { ${org}, "/orgs/teams(Team)": { param: "orgId" } }`,
      'duplicate-path-param "orgId"',
    ],
    [
      `resources: { ${org}, "/clubs(Org)": {}, "/orgs/teams(Team)": {}, "/clubs/teams(Team)": {}, "/teams/games(Game)": {} }`,
      "unknown-parent teams",
    ],
    [`resources: { "/teams(Org)": { rA: true } }`, "duplicate-route rA"],
  ])("%s", (config, mark) => {
    const { marks, diagnostics } = run(config);
    expect(marks).toEqual([mark]);
    expect(diagnostics[0]!.hint).toBeTruthy();
  });

  test("resources that nest in a circle are reported", () => {
    const { marks } = run(`resources: { "/teams/orgs(Org)": {}, "/orgs/teams(Team)": {} }`);
    expect(marks).toEqual(["unknown-parent teams", "unknown-parent orgs"]);
  });
});

test("two models on one path are a clash that suggests path", () => {
  const { marks, diagnostics } = run(
    "",
    "model Order {\n id Int @id\n}\nmodel orders {\n id Int @id\n}",
  );
  expect(marks).toEqual(["duplicate-route orders"]);
  expect(diagnostics[0]!.hint).toContain("path");
});

test("a model with a required Unsupported field has no create", () => {
  const models = `model Place {\n id Int @id\n shape Unsupported("polygon")\n}`;
  expect(run("", models).routes.filter((route) => route.startsWith("POST"))).toEqual([]);
  expect(run("", models).routes).toHaveLength(6);
  expect(run("models: { Place: { createOne: {} } }", models).marks).toEqual([
    "bad-value createOne",
  ]);
});

test("hiding a foreign key hides its relation from both ends", () => {
  const { table } = run(`models: { Team: { hidden: ["orgId"] } }`);
  expect(table.models.map((api) => [...api.hidden])).toEqual([["teams"], ["orgId", "org"], []]);
});

test("a router with a fixed segment is mounted ahead of one with a parameter there", () => {
  const { table } = run(`models: { Game: { path: "orgs/games" } }`);
  expect(table.routers.map((router) => router.id)).toEqual(["game/game", "org/org", "team/team"]);
});

test("the order of resources changes no route", () => {
  const entries = [
    org,
    `"/orgs/teams(Team)": { rA: true, u: true }`,
    `"/teams/hosted(Game)": { via: "host", r: true }`,
    `"/orgs/teams/played(Game)": { via: "guest", c: true }`,
  ];
  const routesOf = (order: string[]) => run(`resources: { ${order.join(", ")} }`).routes.sort();
  expect(routesOf(entries)).toContain("GET /orgs/:orgId/teams/:teamId/hosted/:gameId");
  const orders = fc.shuffledSubarray(entries, { minLength: entries.length });
  fc.assert(
    fc.property(orders, (order) => void expect(routesOf(order)).toEqual(routesOf(entries))),
    { seed: 3, numRuns: 20 },
  );
});

describe("with login", () => {
  const models = `${MODELS}
model User {
  id       Int    @id @default(autoincrement())
  email    String @unique
  password String
  role     String @default("user")
}
model Grant {
  id       Int    @id @default(autoincrement())
  role     String
  resource String
  action   String
}
model Paper {
  id      Int      @id
  editors Editor[]
}
model Editor {
  id     Int     @id
  papers Paper[]
}`;
  const withLogin = (config: string) => run(`auth: { permissions: "Grant" }, ${config}`, models);
  const apiOf = (config: string, name: string) =>
    withLogin(config).table.models.find((api) => api.model.name === name)!;

  test("only admins can write grants", () => {
    expect(apiOf("", "Grant").adminOnly).toEqual(["role", "resource", "action"]);
  });

  test("hidden and readOnly hold at both ends of a many-to-many relation", () => {
    const editor = apiOf(
      `models: { Paper: { hidden: ["editors"], readOnly: ["editors"] } }`,
      "Editor",
    );
    expect([[...editor.hidden], editor.links]).toEqual([["papers"], []]);
  });

  test("a model without routes of its own lends its rule to its resources", () => {
    const summary = (model: string) => {
      const { table } = withLogin(
        `models: { Org: ${model} }, resources: { "/clubs(Org)": { d: {} } }`,
      );
      return allRoutes(table).find(
        (route) => route.router.startsWith("org/") && route.method === "DELETE",
      )?.access.summary;
    };
    expect(summary(`{ allow: "@org.name=open" }`)).toContain("@org.name=open");
    expect(summary(`{ authentication: false, findMany: {} }`)).toMatch(/^admins/);
    expect(summary(`{ disabled: true }`)).toBeUndefined();
  });

  test("a nested model's settings may speak of its ancestors", () => {
    const team = `Team: { filter: "@org.name=open", set: { id: "@params.orgId" } }`;
    expect(
      withLogin(`models: { ${team} }, resources: { ${org}, "/orgs/teams(Team)": { c: true } }`)
        .marks,
    ).toEqual([]);
  });

  test("a rule cannot read the caller's password", () => {
    const { marks } = withLogin(`models: { Org: { allow: "@req_user.password=x" } }`);
    expect(marks).toEqual(["policy-type password"]);
  });
});
