import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Findings, memoryHost, readConfig, toPosix } from "@create-routes/core";
import { afterAll, describe, expect, test } from "vitest";
import { blocks } from "../../../test/doc-pages.js";
import { carry, carryValue, emitCarriedCode } from "../src/carry/index.js";
import { fromPackage, Output } from "../src/print/output.js";
import { Templates } from "../src/print/template.js";

const modules = fileURLToPath(new URL("../../../node_modules", import.meta.url));
const folder = toPosix(mkdtempSync(join(tmpdir(), "carry-")));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Carries each entry of the config, or what its callback returns, into `generated/carried.ts`. */
function generate(root: string, files: Record<string, string>, moduleSystem = "esm") {
  const host = memoryHost(
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`${root}/${path}`, text])),
  );
  const findings = new Findings();
  const config = readConfig(root, host, findings);
  expect(findings.diagnostics).toEqual([]);
  const layout: any = { root, output: `${root}/src/generated`, moduleSystem };
  const output = new Output(undefined as any, layout, config, new Templates(() => undefined));
  const file = output.file("carried");
  const entries = (config.value as any).entries.flatMap(
    (entry: any) => (/^[A-Z]+$/.test(entry.key) && entry.value.returns().entries) || entry,
  );
  const members = entries.map(({ key, value }: any) => {
    const write = () => "(n: number) => unknown";
    const type = key === "typedMethod" ? { satisfies: write } : write;
    const expression = key.startsWith("typed")
      ? carry(value.code, key, file, output, type)
      : carryValue(value, key, file, output);
    return `${key}: ${expression}`;
  });
  file.add(`export const carried = { ${members.join(",\n")} };`);
  emitCarriedCode(output);
  const texts = [...output.texts, [`${file.path}.ts`, file.print()] as const];
  return Object.fromEntries(texts.map(([path, text]) => [path.slice(root.length + 1), text]));
}

const APP = {
  "src/state.ts": `export const hits: string[] = [];
    export interface Hit { name: string }
    const secret = () => "private";
    export const chain = [secret, () => hits.length];
    export default function greet() { return "hello"; }`,
  "src/legacy.cjs": `module.exports = Object.assign({}, { old: () => "old" });`,
  "src/generated/lib/endpoint-kit.ts": `export class PType { constructor(readonly options: object) {} }
    export const PT: Record<string, PType> = {};`,
  "src/main.ts": `import { carried } from "./generated/carried.js";
    import { hits } from "./state.js";
    carried.typedMethod satisfies (n: number) => Promise<number>;
    const call = async (value: any): Promise<unknown> =>
      Array.isArray(value) ? Promise.all(value.map(call)) : typeof value === "function" ? value.call({ self: 1 }, 2) : value;
    void (async () => {
      const results: Record<string, unknown> = {};
      for (const [key, value] of Object.entries(carried)) results[key] = await call(value);
      console.log(JSON.stringify({ ...results, hits }));
    })();`,
};

const CONFIG = {
  "config/types.js": `const { PT, PType } = require("create-routes/config");
    PT.Tag = new PType({ name: "Tag" });`,
  "config/registry.ts": `export const registry = new Map<string, number>();
    export type Count = number;
    export default (): Count => registry.size;`,
  "config/fill.ts": `import "create-routes/config";
    import { registry } from "./registry.js";
    registry.set("filled", 1);`,
  "config/counter.cjs": `exports.count = 0;
    exports.bump = () => ++exports.count;
    exports.unused = () => { throw new Error("left behind"); };`,
  "config/data.json": `{ "size": 3 }`,
  "config/tree.cfg.js": `const path = require("node:path");
    const { PT, RouteDB } = require("create-routes/config");
    const counter = require("./counter.cjs");
    const { hits } = require("../src/state");
    const tree = new RouteDB({ Key: "left behind" });
    module.exports = {
      commonJs() { counter.bump(); hits.push("tree"); return [counter.count, require("./data.json").size]; },
      where: () => path.basename(__dirname),
      assignedElsewhere: () => PT.Tag.options,
    };`,
  "routes.config.ts": `import "reflect-metadata";
    import "./config/types.js";
    import "./config/fill.js";
    import { defineRoutes, PT, PType } from "create-routes/config";
    import { MinLength, validateSync } from "class-validator";
    import { z } from "zod";
    import size, { type Count } from "./config/registry.js";
    import * as everything from "./config/registry.js";
    import tree from "./config/tree.cfg.js";
    import { old } from "./src/legacy.cjs";
    import greet, { chain, hits as seen, Hit } from "./src/state.js";

    /** Shared by two routes. */
    let calls = 0, unused = "left behind";
    const cache = new Map<string, Count>();
    cache.set("a", 1)
    function warm() { cache.set("b", 2); }
    warm();
    const third = cache.set("c", 3);
    console.log("left behind", cache);
    const name = "top";
    export class Dto { @MinLength(3) title: string = "x"; }
    PT.Own = new PType({ name: "Own" });

    export default defineRoutes({
      ...tree,
      greet, chain, old, size,
      data: { list: [1, -0.5, null], text: "a\\u2028\`" },
      first: () => ++calls,
      second: () => ++calls,
      cached: () => [...cache.keys()],
      shadowed: (calls: number) => { const z = calls; return { z, name, seen: seen.length }; },
      typedArrow: (n) => n.toFixed(1),
      async typedMethod(n) { const hit: Hit = { name }; seen.push(hit.name); return n; },
      usesThis(this: { self: number }) { return this.self; },
      generator: () => [...{ *items() { yield 1; } }.items()],
      validates: () => [z.string().safeParse(1).success, validateSync(new Dto()).length],
      metadata: () => Reflect.getMetadata("design:type", Dto.prototype, "title").name,
      namespace: () => Object.keys(everything).sort(),
      lazy: async () => (await import("./src/state.js")).hits.length,
      own: PT.Own,
      types: () => Object.keys(PT).sort(),
      GET() { const name = "get", { size } = cache; return { fromGet: () => ({ name, size }) }; },
      PUT() { const name = "put"; type Name = string; return { fromPut: (): Name => name }; },
    });`,
};

describe.each(["esm", "commonjs"])("in an app that is %s", (moduleSystem) => {
  test("moved code passes strict tsc and behaves as in the config, without the config", () => {
    const root = `${folder}/${moduleSystem}`;
    const generated = generate(root, { ...APP, ...CONFIG }, moduleSystem);
    const compilerOptions = {
      ...{ target: "es2023", module: "nodenext", rootDir: "src", outDir: "dist", types: ["node"] },
      ...{ strict: true, noUncheckedIndexedAccess: true, allowJs: true, skipLibCheck: true },
      ...{ experimentalDecorators: true, emitDecoratorMetadata: true },
    };
    const files = {
      ...APP,
      ...generated,
      "package.json": JSON.stringify({ type: moduleSystem === "esm" ? "module" : "commonjs" }),
      "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
    };
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), text);
    }
    symlinkSync(modules, join(root, "node_modules"), "junction");
    const run = (script: string) => {
      try {
        return execFileSync(process.execPath, [script], { cwd: root, encoding: "utf8" });
      } catch (error: any) {
        throw new Error(`${error.stdout}\n${Object.values(generated).join("\n---\n")}`, {
          cause: error,
        });
      }
    };
    run(join(modules, "typescript/bin/tsc"));

    expect(Object.values(generated).join()).not.toMatch(/left behind|create-routes/);
    expect(JSON.parse(run("dist/main.js"))).toEqual({
      commonJs: [1, 3],
      where: "config",
      assignedElsewhere: { name: "Tag" },
      greet: "hello",
      chain: ["private", 1],
      old: "old",
      size: 1,
      data: { list: [1, -0.5, null], text: "a\u2028`" },
      first: 1,
      second: 2,
      cached: ["a", "b", "c"],
      shadowed: { z: 2, name: "top", seen: 1 },
      typedArrow: "2.0",
      typedMethod: 2,
      usesThis: 1,
      generator: [1],
      validates: [false, 1],
      metadata: "String",
      namespace: ["default", "registry"],
      lazy: 2,
      own: { options: { name: "Own" } },
      types: ["Own", "Tag"],
      fromGet: { name: "get", size: 3 },
      fromPut: "put",
      hits: ["tree", "top"],
    });
  });
});

const moved = (text: string, others = {}) =>
  generate("/app", { "routes.config.ts": text, ...others });

test("imported code becomes an import, and nothing is moved", () => {
  const text = `import * as s from "./src/s.js"; import cors from "cors";
    import { later } from "./src/generated/later.js"; export default { a: s.a, cors, later }`;
  expect(moved(text, { "src/s.ts": "export const a = () => 1" })).toEqual({
    "src/generated/carried.ts": `import cors from "cors";
import { a } from "../s.js";
import { later } from "./later.js";

export const carried = { a: a,\ncors: cors,\nlater: later };`,
  });
});

test("a moved module keeps names, comments and order, whatever the line endings", () => {
  const text = `// About the file.\n\nconst b = 1;\n/** Doubles. */\nexport function a() {\n  return 2 * b;\n}
export default { a, async *rows() { yield a(); } }`;
  expect(moved(text.replaceAll("\n", "\r\n"))["src/generated/config/routes.ts"]).toBe(`const b = 1;

/** Doubles. */
export function a() {
  return 2 * b;
}

export const rows = async function* () { yield a(); };
`);
});

test("an expression inside a moved object is not made twice", () => {
  const text = `const box = { made: new Set() }; export default { ...box, has: () => box.made }`;
  expect(moved(text)["src/generated/config/routes.ts"]).toContain("export const made = box.made;");
});

test("code that uses a callback's parameter is refused with its place", () => {
  expect(() => moved(`export default {\n GET: (x) => ({ a: () => x }) }`)).toThrow(
    /routes.config.ts:2: code that uses "x"/,
  );
});

test("a spread module gives each export from where it is declared", () => {
  const files = moved(`import { all } from "./config/a.js"; export default { ...all }`, {
    "config/a.ts": `export * as all from "./b.js"`,
    "config/b.ts": `export { default as cors } from "cors"; export * from "../src/s.js"; export function own() {}`,
    "src/s.ts": `export const shared = () => 1`,
  });
  expect(files["src/generated/carried.ts"]).toContain(
    `import cors from "cors";\nimport { shared } from "../s.js";\nimport { own } from "./config/b.js";`,
  );
});

test("the example in the manual gives the module shown there", () => {
  const [source, shown] = blocks("config#how-the-config-is-read", "ts");
  const host = memoryHost({
    "/app/routes.config.ts": source!,
    "/app/src/log.ts": "export function log() {}",
  });
  const config = readConfig("/app", host, new Findings());
  const layout: any = { output: "/app/src/generated", moduleSystem: "esm" };
  const output = new Output(undefined as any, layout, config, new Templates(() => undefined));
  const { code } = (config.value as any).entries[1].value.entries[0].value.items[0];
  carry(code, "middleware", output.file("index"), output, fromPackage("express", "RequestHandler"));
  emitCarriedCode(output);
  const text = output.texts.get("/app/src/generated/config/routes.ts")!;
  expect(text.replace(/^ +/gm, "")).toBe(shown!.replace(/^ +/gm, ""));
});
