import { describe, expect, test } from "vitest";
import { ConfigCache } from "../../src/index.js";
import type { Input } from "./read.js";
import { at, check, read } from "./read.js";

type Case = [input: Input, expected: unknown, problems?: string[]];

const OURS = `import { defineRoutes, GNParam, PT, PType, RouteDB } from "create-routes/config";\n`;
const main = (text: string, others: Record<string, string>) => ({
  "routes.config.ts": text,
  ...others,
});

function table(title: string, cases: Case[]) {
  describe(title, () => {
    for (const [input, expected, problems] of cases) {
      test(JSON.stringify(input).replace(JSON.stringify(OURS).slice(1, -1), "").slice(0, 140), () =>
        check(input, expected, problems),
      );
    }
  });
}

table("the config file", [
  [{}, undefined],
  ["", undefined, ["bad-value "]],
  [`${OURS} export default defineRoutes({ a: 1 })`, { a: 1 }],
  [`const c = { a: 1 }; export { c as default }`, { a: 1 }],
  [`export = { a: 1 }`, { a: 1 }],
  [{ "routes.config.mjs": `export default { a: 1 }` }, { a: 1 }],
  [{ "routes.config.js": `exports.a = 1; module.exports.b = exports.a + 1` }, { a: 1, b: 2 }],
  [
    { "routes.config.cjs": `module.exports = require("create-routes/config").defineRoutes({a:1})` },
    { a: 1 },
  ],
]);

table("data", [
  [
    `export default [1_000, -2, 0x10, true, null, undefined, /a\\/b/i]`,
    [1000, -2, 16, true, null, undefined, /a\/b/i],
  ],
  [`export default [15 * 60 * 1000, 2 ** 3 % 5, 1 + 2 + "a" + 1 + 2]`, [900_000, 3, "3a12"]],
  ["const n = 2; export default [`a${n}b${`c`}`, String.raw`\\d`]", ["a2bc", "\\d"]],
  [`export default ["a", "b"].join(" ")`, "a b"],
  [
    `const a = { x: 1, y: 2 }, k = "z"; export default { ...a, x: 3, k, [k]: 4 }`,
    { x: 3, y: 2, k: "z", z: 4 },
  ],
  [`export default { ...(false && { a: 1 }), b: [...[1], 2] }`, { b: [1, 2] }],
  [
    `const { a, b: [c, ...d], e = 5, ...f } = { a: 1, b: [2, 3], g: 6 }; export default [a, c, d, e, f]`,
    [1, 2, [3], 5, { g: 6 }],
  ],
  [
    `enum E { A, B = 5, C, D = "d", F = B * 2 } export default [E.A, E.C, E["D"], E.F]`,
    [0, 6, "d", 10],
  ],
  [
    `const o = Object.freeze({ a: [7] } as const) satisfies object; export default (<any>o)!.a[0]`,
    7,
  ],
  [
    `const o = {}; export default [o.a ?? 1, 0 || 2, 1 === 1 ? 3 : 4, o.a?.b]`,
    [1, 2, 3, undefined],
  ],
  [`let a = 1; export default a`, 1],
  [`type a = 2; const a = 1; export default a`, 1],
]);

table("what is not static", [
  [
    `export default { a: process.env.A ?? "x", b: f(1) + 1 }`,
    { a: "<opaque process.env.A>", b: "<opaque f(1)>" },
  ],
  [
    `export default { a: { ...f() }, b: { [k]: 1 }, c: [...g()] }`,
    { a: "<opaque f()>", b: "<opaque k>", c: "<opaque g()>" },
  ],
  [`export default { get a() { return 1 } }`, "<opaque a>"],
  [`const rules = { owner: "x" }; export default rules.onwer`, "<opaque rules.onwer>"],
  [`let a = 1; a++; export default a`, "<opaque a++>"],
  [`let a = 1; [a] = [2]; export default a`, "<opaque [a] = [2]>"],
  [`var a = 1; { var a = 2 } export default a`, "<opaque a = 2>"],
  [`let a = 1; function f(a) { a = 2 } export default a`, 1],
  [`const o = { a: 1 }; o.a = 2; export default o.a`, "<opaque o.a = 2>"],
  [`const o = { a: 1 }, p = o; delete p.a; export default o`, "<opaque delete p.a>"],
  [
    `const o = { a: [1], b: 2 }; o.a.push(2); export default o`,
    { a: "<opaque o.a.push(2)>", b: 2 },
  ],
  [`const o = {}; Object.assign(o, x); export default o`, "<opaque Object.assign(o, x)>"],
  [`const i = {}, o = { i }; tweak(o); export default i`, "<opaque tweak(o)>"],
  [`const i = {}, o = { i }; o[k].x = 1; export default i`, "<opaque o[k].x = 1>"],
  [
    `const o = { a: {} }; for (const m of Object.values(o)) m.x = 1; export default o`,
    "<opaque m.x = 1>",
  ],
  [`const l = [{}]; l.forEach((m) => { m.x = 1 }); export default l`, "<opaque m.x = 1>"],
  [
    `const o = {}; const f = (m) => (m.x = 1); const y = f(o); export default o`,
    "<opaque m.x = 1>",
  ],
  [`const o = {}; let p; p = o; p.a = 1; export default o`, "<opaque p.a = 1>"],
  [`const o = {}; const get = () => o; get().a = 1; export default o`, "<opaque get().a = 1>"],
  [`const o = { init() { this.a = 1 } }; o.init(); export default o`, "<opaque o.init()>"],
  [`const l = [{}]; l.at(0).a = 1; export default l`, "<opaque l.at(0).a = 1>"],
  [`const l = ["a"]; const e = z.enum(l); console.log(l); export default l`, ["a"]],
  [`module.exports = {}; if (x) module.exports.a = 1`, "<opaque module.exports.a = 1>"],
  [`module.exports = { a: {} }; module.exports.a.b = 1`, { a: "<opaque module.exports.a.b = 1>" }],
  [
    main(`import { o } from "./o"; import "./p"; export default o`, {
      "o.ts": `export const o = {}`,
      "p.ts": `import { o } from "./o"; o.a = 1`,
    }),
    "<opaque o.a = 1>",
  ],
  [`const a = b, b = a; export default [a]`, ["<invalid>"], ["not-static a"]],
]);

table("imports", [
  [
    main(
      `import d, { a as b } from "./x.js"; import * as x from "./x"; export default [d, b, x.a, x]`,
      {
        "x.ts": `export const a = 1; export default 2`,
      },
    ),
    [2, 1, 1, { a: 1, default: 2 }],
  ],
  [
    main(`import { a, c, n } from "./x"; export default [a, c, n.a]`, {
      "x/index.ts": `export * from "../y.mjs"; export * from "."; export { a as c } from "../y.mjs"; export * as n from "../y.mjs"`,
      "y.mts": `export const a = 1`,
    }),
    [1, 1, 1],
  ],
  [
    main(
      `import t, { b } from "./config/t.cfg"; import j from "./j.json"; export default [t, b, j]`,
      {
        "config/t.cfg.js": `const { a } = require("./u"); module.exports = { a }; module.exports.b = require("./u").a`,
        "config/u.cjs": `exports.a = 1`,
        "j.json": `{ "n": [-1, null] }`,
      },
    ),
    [{ a: 1, b: 1 }, 1, { n: [-1, null] }],
  ],
  [
    main(`import { f, s } from "./src/x.js"; import p from "p"; export default [f, s, p]`, {
      "src/x.ts": `import { z } from "./gone"; export function f() { ) } export const s = z.a()`,
    }),
    ["<function>", "<opaque z.a()>", "<opaque p>"],
  ],
  [
    `import { a, b } from "./x"; export default [a, b, a.c]`,
    Array(3).fill("<invalid>"),
    ["bad-import ./x"],
  ],
  [`import { a } from "./x"; export default [() => { a() }]`, ["<function>"], ["bad-import ./x"]],
  [
    main(`import { sned } from "./x"; export default sned`, { "x.ts": `export const send = 1` }),
    "<invalid>",
    ["bad-import sned"],
  ],
  [
    `import { a } from "./out/x.js"; export default { output: "out", a }`,
    { output: "out", a: "<opaque a>" },
  ],
  [
    main(`import { a } from "./x"; export default a`, { "x.ts": `export { a } from "./x"` }),
    "<invalid>",
    ["not-static a"],
  ],
]);

table("our forms", [
  [
    `${OURS} export default new RouteDB({ a: PT.L.Int({ min: 1 }) })`,
    ["new", "<RouteDB>", { a: ["<PT.L.Int>", { min: 1 }] }],
  ],
  [
    `import * as c from "create-routes/config"; const { PT: T } = c; export default [T.Int, c.RouteDB.Namespace()]`,
    ["<PT.Int>", ["<RouteDB.Namespace>"]],
  ],
  [
    `const { GNParam: P } = require("create-routes/config"); export default new P().AddVersion("A")`,
    [["new", "<GNParam>"], "AddVersion", "A"],
  ],
  [
    `${OURS} const p = new GNParam(); p.AddVersion("A", {}).AddVersion("B"); export default p`,
    ["new", "<GNParam>", ["AddVersion", "A", {}], ["AddVersion", "B"]],
  ],
  [
    `${OURS} const p = new GNParam(); if (x) p.AddVersion("A"); export default p`,
    `<opaque p.AddVersion("A")>`,
  ],
  [`${OURS} PT.Text = PT.Text({ max: 1 }); export default PT.Text`, ["<PT.Text>", { max: 1 }]],
  [
    main(`${OURS} import "./types"; export default PT.L.X({})`, {
      "types.js": `${OURS} PT.L.X = new PType()`,
    }),
    [["new", "<PType>"], {}],
  ],
  [`${OURS} if (x) PT.X = PT.Int; export default PT.X`, "<opaque PT.X = PT.Int>"],
  [
    `const a = 1; export default { GET: () => ({ a }), PUT() { const a = 2; return { a } }, POST: function () { if (x) return {}; return {} } }`,
    { GET: { returns: { a: 1 } }, PUT: { returns: { a: 2 } }, POST: "<function>" },
  ],
  [
    `const t = { k: 1, GET: () => ({ k: t.k }) }; export default t`,
    { k: 1, GET: { returns: { k: 1 } } },
  ],
]);

table("half-typed text", [
  [
    `export default { a: { s: ["se], m: 1 },\n b: 2 }`,
    { a: { s: ["se"], m: 1 }, b: 2 },
    [`syntax "se], m: 1 },`],
  ],
  [`export default { a: { s: ' },\n b: 2 }`, { a: { s: "" }, b: 2 }, ["syntax ' },"]],
  [
    `export default { a: { s: "(\\\\d) },\n b: 2 }`,
    { a: { s: "(\\d)" }, b: 2 },
    [`syntax "(\\\\d) },`],
  ],
  [`export default { a:\n b: 2 }`, { a: "<invalid>", b: 2 }, ["syntax :"]],
  [`/* \uFFFD */ export default "caf\uFFFD"`, "caf\uFFFD", ["syntax \uFFFD"]],
  [`export default { a: , b: 1 }`, { a: "<invalid>", b: 1 }, ["syntax ,"]],
  [`export default { a: { b: 1 `, { a: { b: 1 } }, ["syntax "]],
  [`export default {\n a: "@no\n b: 1 }`, { a: "@no", b: 1 }, [`syntax "@no`]],
  [`export default { a: 1, ... }`, { a: 1 }, ["syntax }"]],
]);

describe("spans", () => {
  test.each([
    [`"a\\n\\u0062\\u{1F600}c"`, 2, 5, "\\u0062\\u{1F600}"],
    ["`a\r\nbc`", 2, 4, "bc"],
    [`"a\\\r\nbc"`, 1, 2, "b"],
    [`"ab" + 'cd'`, 2, 4, "cd"],
    [`"ab" + 'cd'`, 1, 3, `b" + 'c`],
    ["`a${word}bc`", 2, 4, "or"],
    ["`a${word}bc`", 5, 7, "bc"],
    [`"abc`, 1, 3, "bc"],
    [`("abc)`, 1, 3, "bc"],
  ])("%j from %i to %i", (source, start, end, text) => {
    const { value, textOf } = read(`const word = "word"; export default ${source}`);
    expect(textOf((value as any).spanOf(start, end))).toBe(text);
  });

  test.each([`""`, `"`, "``"])("the inside of %s", (source) => {
    expect(at(read(`export default ${source}`).value).spanOf(0, 0)).toMatchObject({
      start: 16,
      end: 16,
    });
  });

  test("a name has the span of its value and the code of its use", () => {
    const { value, textOf } = read(`const m = "x"; export default { "a": 1, a: m }`);
    expect([textOf(at(value, "a").span), at(value, "a").code.node.getText()]).toEqual([`"x"`, "m"]);
    expect(at(value).replaced.map((entry: any) => textOf(entry.keySpan))).toEqual(["a"]);
  });
});

test("an object with an unknown part is fine as code, and not-static as data", () => {
  const result = read(`export default { a: { ...f() } }`);
  expect(result.expect.code(at(result.value, "a"), "code")).toBeDefined();
  expect(result.problems()).toEqual([]);
  result.expect.object(at(result.value, "a"));
  expect(result.problems()).toEqual(["not-static f()"]);
});

test("lists the config's files and assignments, and keeps the identity of a form", () => {
  const { config, value } = read(
    main(
      `${OURS} import "./t"; import { f } from "./src/f"; const p = new GNParam(); export default { f, a: p, b: p }`,
      { "t.ts": `${OURS} PT.X = new PType()`, "src/f.ts": `export function f() {}` },
    ),
  );
  expect(config.files).toEqual(["/app/t.ts", "/app/routes.config.ts"]);
  expect(config.assignments.map(({ path }) => path)).toEqual([["PT", "X"]]);
  expect(at(value, "a")).toBe(at(value, "b"));
});

test("the cache keeps a file while it is unchanged and in use", () => {
  const cache = new ConfigCache();
  const parsed = (text: string) => read(main(text, { "x.ts": "export default {}" }), cache).value;
  const first = parsed(`export { default } from "./x"`).literal;
  expect(parsed(`export { default } from "./x";`).literal).toBe(first);
  parsed(`export default {}`);
  expect(parsed(`export { default } from "./x"`).literal === first).toBe(false);
});
