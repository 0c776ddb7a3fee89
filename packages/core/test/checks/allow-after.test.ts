import { describe, expect, it } from "vitest";
import type { Setup } from "./project.js";
import { diagnose, isQuiet, OWNER, warns } from "./project.js";

const UNAPPROVED = `"@page.status!=approved"`;
const SET = `set: { ownerId: "@req_user.id" }`;

describe("a create beside allowAfter", () => {
  const page = (options: string, after = UNAPPROVED, more: Setup = {}): Setup => ({
    models: `Page: { allow: ${OWNER}, ${SET}, allowAfter: ${after}, ${options} }`,
    ...more,
  });
  const create = (rule: string) => `createOne: { allow: { and: [${OWNER}, ${rule}] } }`;
  const creating = (code: string) => ({
    files: {
      "/app/src/modules/page/page.hooks.ts": `export const creating = ({ data }) => { ${code} };`,
    },
  });
  const body = (shape: string) => `createOne: { validation: { body: z.object({ ${shape} }) } }`;

  it("names the route and the part of the rule that it does not test", () => {
    const message = /^POST \/api\/pages can .* test "@page.status!=approved"\. .* under createOne/;
    warns(page("", `{ and: [${OWNER}, ${UNAPPROVED}] }`), "access-gap allowAfter", message);
  });

  it.each([
    page(""),
    page(`filter: "@page.closedAt=null"`),
    page("", UNAPPROVED, creating("data.price = 1")),
    page(create(`"@page.status=in=draft,approved"`)),
    page(create(`"@page.price<=100"`), `"@page.price<100"`),
    page(`readOnly: ["status"]`, `"@page.status!=draft"`),
    page(body("status: z.string().optional()")),
    page(body(`status: z.enum(["draft", "approved"])`)),
    page(`${create(UNAPPROVED)}, createMany: { allow: ${OWNER} }`),
    page("", `{ or: ["@req_user.role=admin", ${UNAPPROVED}] }`),
    { models: `Page: { allow: true, updateOne: { allowAfter: ${UNAPPROVED} } }` },
    { models: `Page: { allowAfter: ${UNAPPROVED} }`, auth: false as const },
    { resources: `"/p(Page)": { c: true, u: { allow: true, allowAfter: ${UNAPPROVED} } }` },
  ])("can store more with $models $resources", (setup) => warns(setup, "access-gap allowAfter"));

  it.each([
    page(`createOne: { allowAfter: ${UNAPPROVED} }`),
    page(create(UNAPPROVED)),
    page(create(`"@page.status=draft"`)),
    page(create(`"@page.status=in=draft,review"`)),
    page(create(UNAPPROVED), `"@page.status=in=draft,review"`),
    page(create(`"@page.price<50"`), `"@page.price<=100"`),
    page(`readOnly: ["status"]`),
    page(`readOnly: ["closedAt"]`, `"@page.closedAt=null"`),
    page(`createOne: { disabled: true }`),
    page(`createOne: { allow: false }`),
    page(`createOne: { allow: "@req_user.role=admin" }`),
    page(`createOne: { allow: true }`, OWNER),
    page(`filter: "@page.closedAt=null"`, OWNER),
    page(`filter: "@page.status=draft"`, `"@page.status=in=draft,review"`),
    page("", "true"),
    page("", `"@req_user.role=editor"`),
    page("", `"@page.id>0"`),
    page(body("title: z.string()")),
    page(body(`status: z.enum(["draft", "review"]).optional()`)),
    page("createOne: { validation: { body: check } }"),
    page("createMany: { disabled: true }", UNAPPROVED, {
      code: `export const beforeCreateOne = (req, res, next) => { req.body.status = "draft"; next(); };`,
    }),
    page("", UNAPPROVED, creating(`data.status = "draft"`)),
    page(
      `${create(`"@page.status=draft"`)}, updateOne: { allow: "@page.status=draft" }`,
      `"@page.status=review"`,
    ),
    { models: `Page: { allow: true, set: { status: "draft" }, allowAfter: ${UNAPPROVED} }` },
  ])("is safe with $models", isQuiet);

  it("finds another update by which the same callers get round it", () => {
    const models = `Page: { updateOne: { allow: true, allowAfter: ${UNAPPROVED} } }`;
    const resource = (allow: string) => `"/p(Page)": { u: { allow: ${allow} } }`;
    warns({ models, resources: resource("true") }, "access-gap allowAfter", /PUT \/api\/p\//);
    isQuiet({ models, resources: resource(`"@req_user.role=reviewer"`) });
  });
});

describe("an allowAfter without the owner test", () => {
  const page = (after: string, options = "", user = "findOne: { allow: true }", allow = OWNER) => ({
    models: `User: { ${user} }, Page: { allow: ${allow}, createOne: { disabled: true }, allowAfter: ${after}, ${options} }`,
  });
  const SPACE = `"@page.space.ownerId=@req_user.id"`;

  it.each([UNAPPROVED, "true", `{ or: [${OWNER}, ${UNAPPROVED}] }`, `"@page.ownerId!=1"`])(
    "lets the row be handed on with %s",
    (after) => {
      const message = /"@page.ownerId=@req_user.id" .* PATCH \/api\/pages\/:id .* by its ownerId/;
      warns(page(after), `access-gap ${after}`, message);
    },
  );

  it("is found when the owner is one of several who may update", () => {
    const allow = `{ or: ["@req_user.role=admin", ${OWNER}] }`;
    warns(page("true", "", undefined, allow), "access-gap true");
    isQuiet(page(`{ and: [${allow}, ${UNAPPROVED}] }`, "", undefined, allow));
  });

  it("is found through a relation, unless callers can link only to what they own", () => {
    const { models } = page("true", "", "", SPACE);
    warns({ models: `${models}, Space: { allow: true }` }, "access-gap true", /spaceId/);
    isQuiet({ models: `${models}, Space: { allow: "@space.ownerId=@req_user.id" }` });
  });

  it("is told beside the gap of the create", () => {
    const models = `User: { allow: true }, Page: { allow: ${OWNER}, allowAfter: ${UNAPPROVED} }`;
    expect(diagnose({ models }).map(({ at }) => at)).toEqual([
      "access-gap allowAfter",
      `access-gap ${UNAPPROVED}`,
    ]);
  });

  it.each([
    page(`{ and: [${OWNER}, ${UNAPPROVED}] }`),
    page(UNAPPROVED, SET),
    page(UNAPPROVED, `readOnly: ["ownerId"]`),
    page(UNAPPROVED, `readOnly: ["owner"]`),
    page(UNAPPROVED, `filter: ${OWNER}`),
    page(UNAPPROVED, "validation: { body: z.object({ title: z.string() }) }"),
    page(UNAPPROVED, "updateOne: { disabled: true }"),
    page(UNAPPROVED, "", "disabled: true"),
    page(UNAPPROVED, "", `findOne: { allow: "@user.id=@req_user.id" }`),
    page(`"@page.owner.role=agent"`),
    page(`{ or: ["@req_user.role=admin", ${OWNER}] }`),
    page("true", "", undefined, `"@page.status=draft"`),
    page("true", "", undefined, `"@page.ownerId!=@req_user.id"`),
    {
      resources: `"/s(Space)": { r: true }, "/s/p(Page)": { u: { allow: ${SPACE}, allowAfter: true } }`,
    },
  ])("is safe with $models $resources", isQuiet);
});
