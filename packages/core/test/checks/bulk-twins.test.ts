import { describe, it } from "vitest";
import type { Setup } from "./project.js";
import { isQuiet, warns } from "./project.js";

const before = (...operations: string[]) =>
  operations.map((name) => `export const before${name} = (req, res, next) => next();`).join("\n");
const page = (options: string, more: Setup = {}): Setup => ({
  models: `Page: { allow: true, ${options} }`,
  ...more,
});
const limit = (max: number) => `{ windowMs: 1000, max: ${max} }`;
const top = `limits: { few: ${limit(1)}, bulk: ${limit(2)} },`;

describe("an interceptor of a single write", () => {
  const code = before("DeleteOne");

  it.each([
    ["Create", "POST"],
    ["Update", "PATCH"],
    ["Delete", "DELETE"],
  ])("is skipped by the bulk route: %s", (name, method) => {
    const message = new RegExp(`^${method} /api/pages/many skips .* before${name}Many`);
    warns(page("", { code: before(`${name}One`) }), `access-gap before${name}One`, message);
  });

  it.each<[string, Setup]>([
    ["without login", { auth: false, code }],
    ["when both are for admins", { code }],
    ["for another role", page(`deleteMany: { authentication: { rule: ["editor"] } }`, { code })],
    ["beside another bulk interceptor", page("", { code: before("DeleteOne", "UpdateMany") })],
    ["beside an empty list", page("", { code: `${code}\nexport const beforeDeleteMany = [];` })],
    ["beside shared middleware", page("middleware: [audit]", { code })],
    ["as a second name", page("", { code: "export const a = 1, beforeDeleteOne = () => {};" })],
    ["renamed", page("", { code: "const a = () => {};\nexport { a as beforeDeleteOne };" })],
    [
      "from another file",
      page("", {
        code: `export * from "./more.js";`,
        files: { "/app/src/modules/page/more.ts": code },
      }),
    ],
    [
      "on a resource",
      page("deleteMany: {}", { code, resources: `"/p(Page)": { d: { allow: true } }` }),
    ],
  ])("is found %s", (_, setup) => warns(setup, "access-gap beforeDeleteOne"));

  it.each<[string, Setup]>([
    ["the bulk route has one", page("", { code: before("DeleteOne", "DeleteMany") })],
    ["it has middleware instead", page("deleteMany: { middleware: [checkAll] }", { code })],
    ["it is disabled", page("deleteMany: { disabled: true }", { code })],
    ["it is closed", page("deleteMany: { allow: false }", { code })],
    ["it is for admins", page(`deleteMany: { allow: "@req_user.role=admin" }`, { code })],
    ["it is for that role", page(`deleteMany: { authentication: { rule: ["admin"] } }`, { code })],
    ["both are disabled", page("deleteOne: { disabled: true }", { code })],
    ["a resource has none", { code, resources: `"/p(Page)": { d: true }` }],
    ["it is commented out", page("", { code: `// ${code}\nexport {};` })],
    ["it runs afterwards", page("", { code: code.replace("before", "after") })],
    ["a comment accepts it", page("", { code: `// routes-ignore access-gap\n${code}` })],
  ])("is safe when %s", (_, setup) => isQuiet(setup));
});

describe("middleware of a single write", () => {
  it.each([
    "updateOne: { middleware: [check] }",
    "middleware: [audit], updateOne: { middleware: [audit, check] }",
    "middleware: [audit], updateOne: { middleware: [check] }",
    "updateOne: { middleware: [audit, check] }, updateMany: { middleware: [audit] }",
    "middleware: [check], updateMany: { middleware: [] }",
  ])("is skipped with %s", (options) =>
    warns(page(options), "access-gap middleware", /PATCH \/api\/pages\/many.*Give updateMany/),
  );

  it("is skipped although both routes have an interceptor", () => {
    const code = before("UpdateOne", "UpdateMany");
    warns(page("updateOne: { middleware: [check] }", { code }), "access-gap middleware");
  });

  it.each([
    page("middleware: [check]"),
    page("", { top: "defaults: { middleware: [check] }," }),
    page("updateOne: { middleware: [check] }, updateMany: { middleware: [check] }"),
    page("updateOne: { middleware: [check] }, updateMany: { middleware: [checkAll] }"),
    page("updateOne: { middleware: [check] }", { code: before("UpdateMany") }),
    page("middleware: [check], updateOne: { middleware: [] }"),
  ])("is safe with $models $top $code", isQuiet);
});

describe("a limit on a single write", () => {
  const tight = `createOne: { rateLimit: ${limit(5)} }`;

  it.each([
    page(tight),
    page(tight, { top: `rateLimit: ${limit(100)},` }),
    page(`rateLimit: ${limit(100)}, ${tight}`),
    page(`rateLimit: ${limit(5)}, createMany: { rateLimit: false }`),
  ])("is skipped with $models $top", (setup) => warns(setup, "access-gap rateLimit"));

  it("is skipped when it has a name", () => {
    warns(page(`createOne: { limits: ["few"] }`, { top }), "access-gap limits");
  });

  it.each([
    page(`rateLimit: ${limit(5)}`),
    page(tight, { top: `rateLimit: ${limit(2)},` }),
    page(`${tight}, createMany: { rateLimit: ${limit(9)} }`),
    page(`${tight}, createMany: { limits: ["bulk"] }`, { top }),
    page(`limits: ["few"]`, { top }),
    page(`createOne: { limits: ["few"] }, createMany: { limits: ["few"] }`, { top }),
    page("createOne: { rateLimit: false }", { top: `rateLimit: ${limit(2)},` }),
    page(`findOne: { rateLimit: ${limit(5)} }`),
  ])("is safe with $models $top", isQuiet);
});
