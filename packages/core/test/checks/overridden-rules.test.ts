import { describe, expect, it } from "vitest";
import type { Setup } from "./project.js";
import { diagnose, isQuiet, OWNER, warns } from "./project.js";

const page = (options: string, resource: string): Setup => ({
  models: `Page: { ${options} }`,
  resources: `"/p(Page)": { ${resource} }`,
});
const ALLOW = `allow: ${OWNER}`;
const nested = (options: string, space: string, resource: string): Setup => ({
  models: `Page: { ${options} }`,
  resources: `"/s(Space)": { r: { allow: ${space} } }, "/s/p(Page)": { ${resource} }`,
});
const IN_OWN_SPACE = `allow: "@page.space.ownerId=@req_user.id"`;
const OWN_SPACE = `"@space.ownerId=@req_user.id"`;

describe("unused-rule", () => {
  it("names the route that is open, and what keeps the rule", () => {
    const message = /GET \/api\/p\/:pageId, which is open to any user, because "r: true".* r: \{\}/;
    warns(page("allow: false", "r: true"), "unused-rule allow", message);
  });

  it.each([
    page("allow: false", "d: true"),
    page("allow: false", "r: true, c: {}"),
    page("allow: false", "r: { allow: true }"),
    page("allow: false", "allow: true, r: {}"),
    page(ALLOW, "r: true, rA: true"),
    page(ALLOW, `r: { allow: "@page.status=approved" }`),
    page("", `${ALLOW}, r: true`),
    { ...page("allow: false", "r: true"), auth: false as const },
  ])("is found with $models $resources", (setup) => warns(setup, "unused-rule allow"));

  it("is found for roles", () => {
    warns(page(`authentication: { rule: ["editor"] }`, "r: true"), "unused-rule authentication");
  });
});

describe("a rule that true replaces", () => {
  it.each(["c", "u", "d"])("leaves the write %s open", (key) => {
    const message = new RegExp(`is open to any user\\. Write ${key}: \\{\\} to keep the rule`);
    warns(page(ALLOW, `${key}: true`), `access-gap ${key}`, message);
    warns(page(ALLOW, `r: {}, ${key}: true`), `access-gap ${key}`, message);
    warns(page("", `${ALLOW}, r: {}, ${key}: true`), `access-gap ${key}`, message);
  });

  it("leaves a read open, a nested route, and one of a model with routes of its own", () => {
    warns(page(ALLOW, "r: true, u: {}"), "access-gap r");
    warns(nested(ALLOW, OWN_SPACE, "d: true"), "access-gap d", /any user who may read the Space/);
    warns(page(`${ALLOW}, findOne: {}`, "d: true"), "access-gap d", /Repeat the rule/);
  });

  it("is also replaced by authentication alone", () => {
    const models = (own: string) => `Page: { ${ALLOW}, ${own} }`;
    warns({ models: models("deleteOne: { authentication: true }") }, "access-gap authentication");
    isQuiet({ models: models("deleteOne: { authentication: true, allow: true }") });
    isQuiet({ models: models(`deleteOne: { authentication: { rule: ["editor"] } }`) });
    isQuiet({ models: models("findMany: { authentication: false }") });
  });
});

it.each([
  page(ALLOW, "r: {}, u: {}, d: {}"),
  page(ALLOW, "r: { allow: true }, d: {}"),
  page(ALLOW, `r: {}, d: { allow: true }`),
  page(ALLOW, `d: { allow: { and: [${OWNER}, "@page.status=draft"] } }`),
  page(ALLOW, `d: { allow: "@req_user.role=admin" }`),
  page(`${ALLOW}, filter: ${OWNER}`, "r: true, d: true"),
  page(`${ALLOW}, set: { ownerId: "@req_user.id" }`, "c: true, r: {}"),
  page("allow: true", "r: true, d: true"),
  page("allow: false", `r: { allow: ${OWNER} }`),
  page("", `${ALLOW}, rA: true, r: true, u: {}, d: {}`),
  page("", `${ALLOW}, r: { allow: true }`),
  page("", "r: true, d: true"),
  nested(IN_OWN_SPACE, OWN_SPACE, "c: true, r: true, d: true"),
  {
    resources: `"/s(Space)": { allow: ${OWN_SPACE}, rA: { allow: ${OWN_SPACE} } }, "/s/p(Page)": { d: true }`,
  },
])("nothing is lost with $models $resources", isQuiet);

it("makes errors of both under strict", () => {
  for (const setup of [page("allow: false", "r: true"), page(ALLOW, "d: true")]) {
    expect(diagnose({ ...setup, top: "strict: true," })).toMatchObject([{ severity: "error" }]);
  }
});

it("waits until the config has no errors, since a broken rule counts as false", () => {
  const found = diagnose(page(`allow: "@page.nope=1"`, "r: true"));
  expect(found.map(({ code }) => code)).toEqual(["policy-unknown-field"]);
});
