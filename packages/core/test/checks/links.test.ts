import { describe, expect, it } from "vitest";
import { diagnose, isQuiet, OWNER, warns } from "./project.js";

describe("a rule that reads a many-to-many link", () => {
  const LEAD = `"@req_user.id=in=@page.teams.leadId"`;
  const TEAM = `allow: "@team.leadId=@req_user.id"`;
  const both = (page: string, team = TEAM) => ({ models: `Page: { ${page} }, Team: { ${team} }` });
  const READ_BY_ALL = `allow: ${LEAD}, findOne: { allow: true }`;

  it("is marked where it names the link, with the route that writes it", () => {
    const message =
      /PATCH \/api\/teams\/:id can write it as "pages".* List pages under readOnly on Team/;
    warns(both(READ_BY_ALL), "access-gap teams", message);
  });

  it.each([
    both(READ_BY_ALL, `${TEAM}, createOne: { disabled: true }`),
    both(`allow: ${OWNER}, findOne: { allow: { or: [${OWNER}, ${LEAD}] } }`),
    both(`allow: true, deleteOne: { allow: ${LEAD} }`),
    both(`allow: true, deleteOne: { allow: ${LEAD} }`, "findOne: { allow: true }"),
    both(`allow: { and: [${OWNER}, { not: ${LEAD} }] }, findOne: { allow: true }`),
  ])("can be turned by callers with $models", (setup) => warns(setup, "access-gap teams"));

  it("is found further along a path, and from the caller's side", () => {
    const deep = `Space: { allow: "@req_user.id=in=@space.pages.teams.leadId" }`;
    const { models } = both(`allow: ${OWNER}, findOne: { allow: true }`);
    warns({ models: `${deep}, ${models}` }, "access-gap teams");
    const user = (options: string) => ({
      models: `User: { allow: "@user.id=@req_user.id", ${options} },
        Team: { allow: "@team.id=in=@req_user.teams.id", findOne: { allow: true } }`,
    });
    warns(user(`writable: ["teams"]`), "access-gap teams", /Take teams out of writable on User/);
    isQuiet(user(""));
  });

  it.each([
    both(READ_BY_ALL, `${TEAM}, readOnly: ["pages"]`),
    both(`${READ_BY_ALL}, readOnly: ["teams"]`),
    both(`${READ_BY_ALL}, writable: ["teams"]`, `${TEAM}, readOnly: ["pages"]`),
    both(READ_BY_ALL, "findOne: { allow: true }"),
    both(READ_BY_ALL, "disabled: true"),
    both(READ_BY_ALL, `${TEAM}, validation: { body: z.object({ leadId: z.int() }) }`),
    both(`allow: ${LEAD}`),
    both(`allow: { or: [${OWNER}, ${LEAD}] }`),
    both(`allow: ${OWNER}, findOne: { allow: true }`),
    {
      models: `Team: { allow: "@req_user.id=in=@team.members.id", findOne: { allow: true } }, User: { allow: true }`,
    },
  ])("is safe with $models", isQuiet);
});

describe("a model that can be listed but not read", () => {
  const PAGE = `Page: { allow: ${OWNER} }`;
  const LIST = "findMany: { allow: true }";

  it("is empty in a relation, and never an error", () => {
    const models = `${PAGE}, Tag: { ${LIST} }`;
    const message = /fields=\+tags on Page is empty and linking is a 403\. Give Tag a findOne/;
    warns({ models }, "unreadable-relation findMany", message);
    expect(diagnose({ models, top: "strict: true," })).toMatchObject([{ severity: "warning" }]);
  });

  it("is found for a to-one, a resource and a disabled findOne", () => {
    warns({ models: `${PAGE}, Space: { ${LIST} }` }, "unreadable-relation findMany", /is null/);
    warns({ models: PAGE, resources: `"/t(Tag)": { rA: true }` }, "unreadable-relation rA");
    const models = "Tag: { findMany: {}, findOne: { disabled: true } }";
    warns({ models, auth: false }, "unreadable-relation findMany", /is empty\. /);
  });

  it("is not the case for a list below its only includer", () => {
    isQuiet({ resources: `"/s(Space)": { r: true }, "/s/p(Page)": { rA: true }` });
  });

  it.each([
    `${PAGE}, Tag: { ${LIST}, findOne: { allow: true } }`,
    `${PAGE}, Tag: { ${LIST}, findOne: { allow: false } }`,
    `${PAGE}, Tag: { allow: true }`,
    `${PAGE}, Tag: { ${LIST}, hidden: ["pages"] }`,
    `${PAGE}, Tag: { findMany: { allow: "@req_user.role=admin" } }`,
    `Tag: { ${LIST} }`,
    PAGE,
  ])("is not the case with %s", (models) => isQuiet({ models }));
});
