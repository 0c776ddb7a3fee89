import { describe, it } from "vitest";
import type { Setup } from "./project.js";
import { isQuiet, warns } from "./project.js";

const OPEN = "Page: { allow: true }, Tag: { allow: true }";
const REFUSE = `if (!req.user.paid) throw new HttpError(403, "Unpaid", "Pay first."); next();`;
const handler = (body: string, name = "beforeFindMany") =>
  `export const ${name} = async (req, res, next) => { ${body} };`;
const files = {
  "/app/src/guards.ts": `
    export const paid = (req, res, next) => { ${REFUSE} };
    export function role(name) { return (req, res, done) => done(req.user.role === name ? undefined : forbidden()); }
    export function assertPaid(user) { if (!user.paid) throw new HttpError(402); }
    export function log(line) { if (!sink) throw new Error("No sink"); sink(line); }`,
};
const IMPORTS = `import { paid, role, assertPaid, log } from "../../guards.js";
import * as guards from "../../guards.js";\n`;
const open = (code: string): Setup => ({ models: OPEN, code: IMPORTS + code, files });

describe("an interceptor of a read", () => {
  it.each([
    REFUSE,
    "if (req.user.paid) next(); else next(new Error());",
    "if (!req.user.paid) return res.status(403).json({}); next();",
    "if (!req.user.paid) return res.sendStatus(404); next();",
    "assertPaid(req.user); next();",
    "try { verify(req); next(); } catch { res.sendStatus(401); }",
  ])("refuses with %s", (body) => {
    const message = /refuses .* GET \/api\/tags\?fields=\+pages .* List Tag\.pages under hidden/;
    warns(open(handler(body)), "access-gap beforeFindMany", message);
    warns(open(handler(body, "beforeFindOne")), "access-gap beforeFindOne", message);
  });

  it.each([
    "res.locals.query.where = { AND: [res.locals.query.where, { price: 0 }] };",
    "res.locals.query.where.price = 0;",
    `res.locals.query!["where"] ??= { price: 0 };`,
    "const { query } = res.locals; query.where = { price: 0 };",
    "const q = res.locals.query; q.where = { price: 0 };",
    "const { where: w } = res.locals.query; w.price = 0;",
    "Object.assign(res.locals.query.where, { price: 0 });",
    "res.locals.query.where.AND.push({ price: 0 });",
    "res.locals.query = { ...res.locals.query, where: { price: 0 } };",
  ])("narrows with %s", (body) =>
    warns(open(handler(`${body} next();`)), "access-gap beforeFindMany", /narrows the rows/),
  );

  it.each([
    "export const beforeFindMany = paid;",
    "export const beforeFindMany = [(req, res, next) => next(), guards.paid];",
    `export const beforeFindMany = role("editor");`,
    "export const beforeFindMany = wrapped(paid);",
    `export function beforeFindMany(req, res, next) { ${REFUSE} }`,
    `export { paid as beforeFindMany } from "../../guards.js";`,
  ])("is followed through %s", (code) => warns(open(code), "access-gap beforeFindMany"));

  it("counts after the read too", () => {
    warns(open(handler(REFUSE, "afterFindOne")), "access-gap afterFindOne");
    const strip = "for (const row of res.locals.data.data) delete row.price; next();";
    warns(open(handler(strip, "afterFindMany")), "access-gap afterFindMany", /removes fields/);
    isQuiet(open(handler("res.locals.data.data.url = req.url; next();", "afterFindOne")));
  });

  it.each([
    "console.log(res.locals.query.where);",
    "log(req.url);",
    `res.locals.query.orderBy = [{ id: "desc" }];`,
    "res.locals.query = { ...res.locals.query, take: 5 };",
    `res.status(200).set("X-Note", "throw where");`,
    "/* throw new Error(); */",
    "const where = {}; where.id = 1; await prisma.visit.count({ where });",
    "let { where } = res.locals.query; where = {};",
    "try { await count(); } catch (error) { return next(error); }",
    "try { await count(); } catch (error) { throw error; }",
    "await count().catch((error) => next(error));",
  ])("guards nothing with %s", (body) => isQuiet(open(handler(`${body} next();`))));

  it("guards nothing that can be seen, in a package or a circle", () => {
    isQuiet(open(`export { guard as beforeFindMany } from "some-package";`));
    isQuiet(open("const a = [b], b = a;\nexport const beforeFindMany = a;"));
  });

  it("is not blamed for another interceptor's refusal", () => {
    isQuiet(open(`${handler("next();")}\n${handler(REFUSE, "beforeDeleteMany")}`));
  });

  it.each([
    `Page: { allow: true }`,
    `Page: { allow: true }, Tag: { allow: true, hidden: ["pages"] }`,
    `Page: { allow: true, hidden: ["tags"] }, Tag: { allow: true }`,
    `Page: { allow: true }, Tag: { disabled: true }`,
    `Page: { allow: true, findOne: { allow: false } }, Tag: { allow: true }`,
    `Page: { allow: true, findOne: { allow: "@req_user.role=admin" } }, Tag: { allow: true }`,
    `Page: { allow: true, findMany: { disabled: true } }, Tag: { allow: true }`,
  ])("cannot be gone round with %s", (models) => isQuiet({ models, code: handler(REFUSE) }));
});

describe("middleware of a read", () => {
  const before = `import { paid } from "./src/guards.js";`;

  it("is skipped by an include", () => {
    const models = "Page: { allow: true, middleware: [paid] }, Tag: { allow: true }";
    warns({ models, before, files }, "access-gap middleware", /fields=\+pages/);
  });

  it("is safe when the including routes have it too, or when it does not refuse", () => {
    isQuiet({ models: OPEN, top: "defaults: { middleware: [paid] },", before, files });
    isQuiet({ models: "Page: { allow: true, middleware: [audit] }, Tag: { allow: true }" });
  });
});
