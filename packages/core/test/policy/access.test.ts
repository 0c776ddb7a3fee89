import { describe, expect, it } from "vitest";
import * as core from "../../src/index.js";
import { accessOf, AUTH, configText, dialect, onEndpoint, read } from "./project.js";

const OWN = "@note.authorId=@req_user.id";
const MEMBER = "@req_user.id=in=@note.org.members.userId";

function accessWith(sections: string, name = "GET /notes/:id") {
  const { findings, route } = read(configText(sections));
  expect(findings.diagnostics).toEqual([]);
  return route(name).access;
}

describe("who may call", () => {
  const note = (options: string) => `${AUTH}, models: { Note: ${options} }`;

  it.each([
    ["", "none", "true", "anyone"],
    [
      `models: { Note: { allow: "@note.public=true" } }`,
      "none",
      "true",
      "anyone, if @note.public=true",
    ],
    [AUTH, "required", "@req_user.role=ADMIN", "admins"],
    [
      `auth: { model: "User", resolve: () => undefined, admin: "@user.karma>9" }`,
      "required",
      "@req_user.karma>9",
      "admins",
    ],
    [
      `auth: { model: "User", role: "scopes", resolve: () => undefined }`,
      "required",
      "admin=in=@req_user.scopes",
      "admins",
    ],
    [note(`{ authentication: false }`), "optional", "true", "anyone"],
    [note(`{ authentication: true }`), "required", "true", "logged in"],
    [note(`{ allow: true }`), "required", "true", "logged in"],
    [note(`{ allow: false }`), "required", "false", "nobody"],
    [note(`{ authentication: { rule: [] } }`), "required", "false", "nobody"],
    [
      note(`{ authentication: { rule: { roles: ["ADMIN", "EDITOR"], name: "Read" } } }`),
      "required",
      "@req_user.role=in=ADMIN,EDITOR",
      "roles ADMIN, EDITOR",
    ],
    [
      note(`{ authentication: false, findOne: { allow: "${OWN}" } }`),
      "required",
      "true",
      `logged in, if ${OWN}`,
    ],
    [note(`{ allow: "${OWN}", findOne: { authentication: false } }`), "optional", "true", "anyone"],
    [
      note(`{ allow: { and: ["@user.role=EDITOR", "${OWN}"] } }`),
      "required",
      "@req_user.role=EDITOR",
      `logged in, if @req_user.role=EDITOR and ${OWN}`,
    ],
    [
      `auth: { model: "User", role: "role", permissions: "Permission", resolve: () => undefined }, defaults: { authentication: { resource: "note", action: "Read" } }`,
      "required",
      "the caller may note:Read",
      "permission note:Read",
    ],
  ])("%s", (sections, login, caller, summary) => {
    const access = accessWith(sections);
    expect([access.login, core.ruleText(access.caller, undefined), access.summary]).toEqual([
      login,
      caller,
      summary,
    ]);
  });

  it.each([
    ["Private: true", "", "admins"],
    ["Private: true", "Private: false,", "logged in"],
    ["Private: true", "authentication: false,", "anyone"],
    [`Private: true, allow: "@user.karma>1"`, "", "admins, if @req_user.karma>1"],
  ])("reads an endpoint with %s whose method has %j", (outer, inner, summary) => {
    const defaults = `defaults: { allow: true, filter: "@note.public=true" }`;
    const sections = `${AUTH}, ${defaults}, ${onEndpoint(outer, inner)}`;
    const { route } = read(configText(sections));
    expect(route("GET /report")).toMatchObject({ access: { summary, filter: core.ALWAYS } });
  });

  it("joins the filters of all levels, each on rows of its own", () => {
    const filters = `{ filter: "${MEMBER}", findOne: { filter: "admin=in=@note.org.members.role" } }`;
    expect(core.ruleText(accessWith(note(filters)).filter, undefined)).toBe(
      "@req_user.id=in=@row.org.members.userId and admin=in=@row.org.members.role",
    );
  });

  it("lets an overridden rule use parameters that the route lacks", () => {
    const sections = `${AUTH}, resources: { "/notes(Note)": { allow: "@note.id=@params.noteId", r: {}, rA: { allow: true } } }`;
    expect(accessWith(sections, "GET /notes").summary).toBe("logged in");
  });

  it("gives routes of one scope the same rule object", () => {
    const { route } = read(configText(note(`{ allow: "${OWN}" }`)));
    expect(route("GET /notes/:id").access.row).toBe(route("DELETE /notes/:id").access.row);
  });

  it("reaches an ancestor through the row, by its foreign key where that is enough", () => {
    const rule = `{ and: ["@Org._id=@req_user.id", "@org.ownerId=@req_user._id"] }`;
    const sections = `${AUTH}, resources: { "/orgs(Org)": {}, "/orgs/notes(Note)": { rA: { allow: ${rule} } } }`;
    expect(core.ruleText(accessWith(sections, "GET /orgs/:orgId/notes").row, undefined)).toBe(
      "@row.orgId=@req_user.id and @row.org.ownerId=@req_user.id",
    );
  });
});

it.each<[unknown, string]>([
  [OWN, "return { authorId: user.id };"],
  ["@note.author.id=@req_user.id", "return { authorId: user.id };"],
  ["@note.title='it''s 5'", `return { title: "it's 5" };`],
  ["@note.title=007", `return { title: "007" };`],
  ["@note.big>9007199254740993", "return { big: { gt: 9007199254740993n } };"],
  [
    { not: "@note.due<2030-01-01" },
    `return { due: { gte: new Date("2030-01-01T00:00:00.000Z"), not: null } };`,
  ],
  [
    { or: ["@user.role=ADMIN", OWN] },
    `if (user.role === "ADMIN") return {};\nreturn { authorId: user.id };`,
  ],
  [
    { and: [MEMBER, "admin=in=@note.org.members.role"] },
    `return { org: { members: { some: { userId: user.id, role: "admin" } } } };`,
  ],
  [
    { and: [MEMBER, "@note.org.members.role!=guest"] },
    `return { org: { members: { some: { userId: user.id, role: { not: "guest" } } } } };`,
  ],
  [{ not: MEMBER }, "return { org: { members: { every: { userId: { not: user.id } } } } };"],
  [
    "@note.orgId=@req_user.teamId",
    "return user.teamId != null ? { orgId: user.teamId } : { id: { in: [] } };",
  ],
  [
    { and: ["@note.orgId=in=@req_user.memberships.orgId", "admin=in=@req_user.memberships.role"] },
    `return { orgId: { in: user.memberships.filter((member) => member.role === "admin").map((member) => member.orgId) } };`,
  ],
  ["@note.views>@note.orgId", "return { views: { gt: prisma.note.fields.orgId } };"],
  [
    "@note.token=@params.id",
    "const id = asUuid(params.id);\nreturn id !== undefined ? { token: id } : { id: { in: [] } };",
  ],
])("compiles %j", (rule, code) => {
  const access = accessOf(rule);
  expect(core.whereBody(core.fullRule(access), access.model, "required", dialect).join("\n")).toBe(
    code,
  );
});

describe("operations on rules", () => {
  const names = (fields: Iterable<core.Field>) => [...fields].map(({ name }) => name);

  it("makes comparisons with parameters false, under not as well", () => {
    const { row, model } = accessOf({ or: [OWN, { not: "@note.id=@params.id" }] });
    expect(core.ruleText(core.withoutParams(row), model)).toBe(OWN);
  });

  it("folds what set makes true", () => {
    const { row, model, table } = accessOf({ or: [OWN, "@note.public=true"] });
    const field = core.valueFields(model).find(({ name }) => name === "authorId")!;
    const equalsCallerField = table.auth!.model.key!.fields[0]!;
    expect(core.isAlways(core.assuming(row, [{ field, equalsCallerField }]))).toBe(true);
    expect(core.assuming(row, [{ field: model.key!.fields[0]!, equalsCallerField }])).toBe(row);
  });

  it("moves a rule from a parent to a child", () => {
    const rule = `{ and: ["@org.id=@req_user.id", "@req_user.id=in=@org.members.userId"] }`;
    const { route, table } = read(configText(`${AUTH}, models: { Org: { allow: ${rule} } }`));
    const note = table.schema.models.find(({ name }) => name === "Note")!;
    const via = core.relationFields(note).filter(({ name }) => name === "org");
    expect(core.ruleText(core.through(route("GET /orgs/:id").access.row, via), note)).toBe(
      `@note.orgId=@req_user.id and ${MEMBER}`,
    );
  });

  it("lists what a rule reads", () => {
    const { row } = accessOf("@note.org.ownerId=in=@req_user.memberships.org.ownerId");
    expect(core.callerPaths(row).map((path) => names(path).join("."))).toEqual([
      "memberships",
      "memberships.org.ownerId",
    ]);
    expect(names(core.fieldsRead(row)).sort()).toEqual(["id", "notes", "org", "orgId", "ownerId"]);
  });
});
