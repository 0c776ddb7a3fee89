import { describe, expect, test } from "vitest";
import { analyseActions, analyseText, analyseTree, GET } from "./analyse.js";

const PARENTS = `Settings: new RouteDB({ Scheme: "/:id", ${GET} }),
  Privacy: new RouteDB({ Subs: ["Settings"], ${GET} }),`;
const DEFAULTS = `__DEFAULTS: {
  Params: { Email: new GNParam({}).AddVersion("LOGIN", { Desc: { required: true } }) },
  Header: { Token: new GNParam({}) },
},`;

function endpoint(options: string, provider?: string) {
  const actions = `${PARENTS} X: new RouteDB({ ${options} })`;
  return analyseTree(`{ ${DEFAULTS} User: { Actions: { ${actions} } } }`, { provider });
}
const sql = (text: string) => `GET: () => ({ Query: [${JSON.stringify(text)}] })`;
const typed = (type: string) => `Params: { A: new GNParam({ Desc: { type: ${type} } }) }`;

describe("one mistake gives one diagnostic, and each fix leaves none", () => {
  test.each<[options: string, problem: string, fixes: number]>([
    [`Subs: ["setings"], ${GET}`, "unknown-sub setings", 1],
    [`Subs: ["privcy"], ${GET}`, "unknown-sub privcy", 1],
    [`Subs: ["setings", "privacy"], ${GET}`, "unknown-sub setings", 1],
    [`Subs: ["nowhere"], Merge: "PUT", ${GET}`, "unknown-sub nowhere", 0],
    [`Subs: ["x"], Merge: true, ${GET}`, "sub-cycle x", 0],
    [`Subs: ["privacy"], ${GET}`, 'sub-chain ["privacy"]', 1],
    [`Subs: ["privacy", "settings"], ${GET}`, 'sub-chain ["privacy", "settings"]', 1],
    [`Subs: "settings", ${GET}`, 'bad-value "settings"', 0],
    [`Subs: ["settings"], Merge: "get", ${GET}`, "bad-merge get", 1],
    [`Merge: 1, ${GET}`, "bad-merge 1", 0],
    [`Subs: ["settings"], Merge: "PUT", ${GET}`, "merge-missing-method PUT", 1],
    [`Merge: "PUT", ${GET}`, "merge-missing-method PUT", 1],
    [`Subs: ["settings"], Merge: true, Scheme: "/:ID", ${GET}`, "duplicate-path-param ID", 0],
    [String.raw`Scheme: "/:id(\d+)/:b(\w)", ${GET}`, String.raw`bad-scheme \d`, 1],
    [`Methods: ["GET"], ${GET}, POST: () => ({})`, 'bad-value ["GET"]', 1],
    [`Methods: ["GET", "PURGE"], ${GET}`, "bad-value PURGE", 0],
    [`Schema: "/", ${GET}`, "unknown-option Schema", 1],
    [`GET: () => { console.log(1); return {}; }`, "not-static GET", 0],
    [`GET: () => ({ Proc: {} })`, "unknown-option Proc", 1],
    [`Params: { Emial: true }, ${GET}`, "unknown-param Emial", 2],
    [`Params: { Age: ["REQUIRED"] }, ${sql("SELECT :AGE:")}`, "unknown-param Age", 2],
    [`Params: { Email: ["LOGN"] }, ${GET}`, "unknown-param-version LOGN", 1],
    [`Params: { Email: "yes" }, ${GET}`, 'bad-value "yes"', 0],
    [`Params: { Email: true, EMAIL: new GNParam({}) }, ${GET}`, "bad-value EMAIL", 0],
    [`Params: { A: GNParam({}) }, ${GET}`, "bad-value GNParam", 1],
    [
      `Params: { A: new GNParam({ Desc: { to: "path", required: true } }) }, ${GET}`,
      "unknown-param A",
      0,
    ],
    [`Doc: { Headers: { Tokn: true } }, ${GET}`, "unknown-param Tokn", 2],
    [typed("PT.Integer"), "bad-value Integer", 0],
    [typed("PT.L.Flot({ min: 1 })"), "bad-value L.Flot", 1],
    [typed("PT.Int({ mn: 1 })"), "unknown-option mn", 1],
    [typed("PT.Int({ min: 2, max: 1 })"), "bad-value 1", 0],
    [typed("PT.Int({ max: Date.now() })"), "not-static Date.now()", 0],
    [typed('new PType({ name: "A" })'), "bad-value PType", 0],
    [typed("PT.Int.extend({ async sanitizers(n) { return n > 1; } })"), "bad-value async", 0],
    [typed("PT.L.Int({ map: async (n) => n })"), "bad-value async", 0],
    [`Params: { A: new GNParam({ Format: async (cls) => cls.b }) }`, "bad-value async", 0],
    [typed('"Int"'), 'bad-value "Int"', 0],
    [sql("SELECT :EMAIL:"), "unknown-param EMAIL", 1],
    [sql("SELECT :Other:"), "unknown-param Other", 1],
    [`Params: { Email: true }, ${sql("SELECT :Email")}`, "unknown-param Email", 1],
    [`Params: { Email: true }, ${sql("SELECT ':EMAIL:'")}`, "unused-param Email", 0],
    [`Params: { Email: true }, ${sql("SELECT 1 ORDER BY :EMAIL: DESC")}`, "unused-param EMAIL", 0],
    [sql("SELECT ?"), "bad-value ?", 0],
    [sql("SELECT 1; SELECT 2"), "bad-value ;", 0],
    [sql("SELECT 'a"), "bad-value '", 0],
    ["GET: () => ({ Query: `SELECT ${Date.now()}` })", "not-static Date.now()", 0],
    [`Links: ["/user/setings/privacy"], ${GET}`, "unknown-link /user/setings/privacy", 1],
    [`Links: ["/nowhere/at/all/really"]`, "unknown-link /nowhere/at/all/really", 0],
    [`Links: ["/posts/:key"], ${GET}`, "unknown-param key", 0],
    [`Links: ["/posts", "/api/posts/1"], ${GET}`, "bad-value /api/posts/1", 0],
    [`filter: true, ${GET}`, "bad-value filter", 0],
    [`Private: true, ${GET}`, "needs-auth true", 0],
  ])("%s", (options, problem, fixes) => {
    const found = endpoint(options);
    expect(found.problems).toEqual([problem]);
    const offered = found.findings.diagnostics[0]!.fixes ?? [];
    expect(offered).toHaveLength(fixes);
    for (const fix of offered) expect(found.apply(fix).problems).toEqual([]);
  });

  test("a clash", () => {
    const actions = `"/": new RouteDB({ Scheme: "/a", ${GET} }), A: new RouteDB({ ${GET} })`;
    expect(analyseActions(actions).problems).toEqual(["duplicate-route GET"]);
    expect(analyseActions("A: new RouteDB({}), a: new RouteDB({})").problems).toEqual([
      "duplicate-route a",
    ]);
  });

  test("nothing follows from a mistake in a parent", () => {
    const found = analyseActions(`
      A: new RouteDB({ Subs: ["B"], ${GET} }), B: new RouteDB({ Subs: ["A"], ${GET} }),
      C: new RouteDB({ Subs: ["A"], Merge: "PUT", ${GET} }),
      D: new RouteDB({ Links: ["/user/a/c"], ${GET} })`);
    expect(found.problems).toEqual(["sub-cycle B"]);
  });

  test.each([
    ["Private: true, POST: () => ({ Proc: { NoData: () => 1 } })", ["bad-value NoData"]],
    ["POST: () => ({ authentication: true, Proc: { NoData: () => 1 } })", ["bad-value NoData"]],
    ["Private: true, POST: () => ({ Private: false, Proc: { NoData: () => 1 } })", []],
    ["Private: true", ["bad-value Private"]],
    ["middleware: [() => 1]", ["bad-value middleware"]],
    ["Private: false, Limits: [], Key: null", []],
    ['MID: () => ({ Doc: { Summary: "Checks" } })', ["bad-value Doc"]],
  ])("a rule that would not hold: %s", (options, problems) => {
    const actions = `"/": new RouteAU({ ${options} }), A: new RouteDB({ ${GET} })`;
    const found = analyseActions(actions, {
      sections: "auth: { model: 'Post', admin: '@req_user.role=admin', resolve: () => 1 },",
    });
    expect(found.problems).toEqual(problems);
  });

  test("two endpoints never share a stub", () => {
    const both = (first: string) =>
      analyseActions(`to_do: new RouteDB({ ${first} }), ToDo: new RouteDB({ GET: () => ({}) })`);
    expect(both("GET: () => ({})").problems).toEqual(["bad-value GET"]);
    expect(both(GET).problems).toEqual([]);
  });

  test("NoData alone opens a method", () => {
    const actions = `"/": new RouteAU({ ${GET}, POST: () => ({ Proc: { NoData: () => 1 } }) })`;
    const { routes } = analyseActions(actions, {
      sections: "auth: { model: 'Post', admin: '@req_user.role=admin', resolve: () => 1 },",
    });
    expect(routes.map(({ access }) => access.summary)).toEqual(["admins", "anyone"]);
  });

  test("a spread that drops defaults", () => {
    const before = `const a = { ${DEFAULTS} }, b = { __DEFAULTS: { Params: {} } };`;
    const user = `User: { Actions: { A: new RouteDB({ Params: { Email: true } }) } }`;
    expect(analyseTree(`{ ...a, ...b, ${user} }`, { before }).problems).toEqual([
      "bad-value __DEFAULTS",
    ]);
    expect(analyseTree(`{ ...b, ...a, ${user} }`, { before }).problems).toEqual([]);
  });

  test.each([
    ["routes.config.ts", `import { RouteDB } from "create-routes/config";\r\nexport default `],
    ["tree.cjs", `const { RouteDB } = require("create-routes/config");\nmodule.exports = `],
    ["tree.cjs", `const RouteDB = require("create-routes/config").RouteDB;\nmodule.exports = `],
  ])("a missing default is added, with __DEFAULTS and the import, in %s", (name, head) => {
    const tree = `{\n  User: { Actions: { A: new RouteDB({ Params: { Zone: true }, ${GET} }) } },\n}`;
    const found = name.endsWith(".ts")
      ? analyseText(`${head}{ endpoints: ${tree} };`)
      : analyseText(`import endpoints from "./${name}";\nexport default { endpoints };`, {
          files: { [`/app/${name}`]: head + tree },
        });
    expect(found.problems).toEqual(["unknown-param Zone"]);
    expect(found.apply(found.findings.diagnostics[0]!.fixes!.at(-1)!).problems).toEqual([]);
  });
});

describe("SQL", () => {
  test.each([
    ["sqlite", "SELECT ':a:', \":a:\", [:a:], `:a:`, :email: /* :a: */ -- :a: '", 1, true],
    ["sqlite", "SELECT 'it''s :a:', '\\', :EMAIL:;", 1, true],
    ["postgresql", "SELECT a::text::int, :EMAIL:::text, b[1:n::int], b[:n], c ? 'k'", 1, true],
    ["postgresql", "SELECT $$ :a: $$, $x$ ' $x$, E'\\' :a:', /* /* */ :a: */ :EMAIL:", 1, true],
    ["mysql", "SELECT 'a\\' :a:', @x := 1, 1--:EMAIL: # :a:", 1, true],
    ["sqlite", "UPDATE t SET a = :EMAIL: WHERE b IN (SELECT :EMAIL:)", 2, false],
    ["sqlite", "delete from t where a = :EMAIL: returning id", 1, true],
    ["sqlite", "INSERT INTO t SELECT 'RETURNING', :EMAIL:", 1, false],
    ["postgresql", "WITH a AS (SELECT :EMAIL:) DELETE FROM t USING a", 1, false],
    ["postgresql", "WITH a AS (DELETE FROM t RETURNING *) SELECT :EMAIL: FOR UPDATE", 1, true],
  ])("%s: %s", (provider, text, bound, returnsRows) => {
    const { problems, routes } = endpoint(`Params: { Email: true }, ${sql(text)}`, provider);
    expect(problems).toEqual([]);
    const query: any = routes.find(({ target }) => target.operation.endpoint === "X")!.target
      .operation.query;
    expect(query.parts.filter((part: unknown) => typeof part !== "string")).toHaveLength(bound);
    expect(query.returnsRows).toBe(returnsRows);
  });
});
