import fc from "fast-check";
import { expect, test } from "vitest";
import type { Value } from "../../src/index.js";
import { at, plain, read } from "./read.js";

const seeded = { seed: 7, numRuns: 300 };

const REALISTIC = `import { defineRoutes, GNParam, PT, PType, RouteDB } from "create-routes/config";
const { hour, ...rest } = { hour: 60 * 60 * 1000, max: -3 };
enum Role { Admin = "admin" }
PT.L.Tags = new PType({ name: "Tags", sanitizers(v) { return /^\\w+$/.test(v); } });
const id = new GNParam({ Desc: { type: PT.Int({ min: 1 }) } });
id.AddVersion("ANY", { Default: null });
export default defineRoutes({
  limits: { exports: { windowMs: hour, ...rest } },
  models: { ["Note"]: { allow: \`@req_user.role=\${Role.Admin}\`, hidden: ["a" + 'b'] } },
  endpoints: { Account: { Actions: { "/": new RouteDB({
    Scheme: "/:uid(\\\\d+)/", Params: { id, tags: PT.L.Tags },
    GET() { const key = "name"; return { Key: key ?? "x", Query: async (cls) => [cls] }; },
  }) } } },
} as const);
`;

function expectSound(text: string) {
  const { value, findings } = read(text);
  const spans = findings.diagnostics.map(({ span }) => span);
  const visit = (item: Value | undefined): void => {
    if (!item) return;
    spans.push(item.span);
    if (item.kind === "string") spans.push(item.spanOf(0, item.value.length));
    if (item.kind === "array") item.items.forEach(visit);
    if (item.kind === "form") item.args.forEach(visit);
    if (item.kind === "function") visit(item.returns());
    for (const entry of item.kind === "object" ? item.entries : []) {
      spans.push(entry.keySpan);
      visit(entry.value);
    }
  };
  visit(value);
  const outside = spans.filter(
    ({ start, end }) => !(0 <= start && start <= end && end <= text.length),
  );
  expect(outside, text).toEqual([]);
  expect(findings.diagnostics.filter(({ code }) => code === "syntax").length).toBeLessThan(2);
}

test("data that is printed as source reads back equal", () => {
  fc.assert(
    fc.property(fc.json({ stringUnit: "binary" }), (json) => {
      const { value, textOf, problems } = read(`const data = ${json};\nexport default data;`);
      expect(JSON.stringify(plain(value, textOf))).toBe(JSON.stringify(JSON.parse(json)));
      expect(textOf(value.span)).toBe(json);
      expect(problems()).toEqual([]);
    }),
    seeded,
  );
});

test("any stretch of a string maps to the source that spells it", () => {
  const unit = fc.constantFrom(
    "a",
    "é",
    "\\n",
    "\\\\",
    "\\x41",
    "\\u0042",
    "\\u{43}",
    "\\'",
    "\\q",
  );
  const units = fc.array(unit, { maxLength: 6 });
  fc.assert(
    fc.property(
      units,
      units,
      units,
      fc.constantFrom(`"`, "'", "`"),
      (before, inner, after, quote) => {
        const { value, textOf } = read(
          `export default ${[quote, before, inner, after, quote].flat().join("")}`,
        );
        const span = at(value).spanOf(before.length, before.length + inner.length);
        expect(textOf(span)).toBe(inner.join(""));
      },
    ),
    seeded,
  );
});

test("every prefix of a config is read, with spans inside the text", () => {
  expect(read(REALISTIC).problems()).toEqual([]);
  for (let end = 0; end <= REALISTIC.length; end++) expectSound(REALISTIC.slice(0, end));
});

test("so is a config with random damage", () => {
  const insertion = fc.constantFrom(
    "",
    ..."{}[]()\"'`,.:=\\/<@#\n",
    "...",
    "${",
    "id",
    "PT",
    "new ",
  );
  const edits = fc.array(fc.tuple(fc.nat(REALISTIC.length), fc.nat(12), insertion), {
    maxLength: 5,
  });
  fc.assert(
    fc.property(edits, (list) => {
      let text = REALISTIC;
      for (const [start, cut, put] of list)
        text = text.slice(0, start) + put + text.slice(start + cut);
      expectSound(text);
    }),
    { ...seeded, numRuns: 2000 },
  );
});

const chain = (first: string, next: (previous: string) => string, length: number) =>
  Array.from({ length }, (_, i) => `const a${i} = ${i ? next(`a${i - 1}`) : first};`).join("\n") +
  `export default a${length - 1};`;

test.each([
  ["nested arrays", `export default ${"[".repeat(400)}${"]".repeat(400)}`],
  ["nesting beyond the parser", `export default ${"{a:".repeat(50_000)}`],
  ["a long chain of names", chain("1", (a) => a, 5000)],
  ["doubling arrays", chain("[1]", (a) => `[...${a}, ...${a}]`, 60)],
  ["doubling spreads", chain("{ a: 1 }", (a) => `{ ...${a}, ...${a} }`, 60)],
  ["doubling trees", chain("1", (a) => `{ l: ${a}, r: ${a} }`, 60)],
  ["doubling strings", chain(`"x"`, (a) => `${a} + ${a}`, 60)],
])("%s get one diagnostic", (_name, text) => {
  expect(read(text).findings.diagnostics.map(({ message }) => message)).toEqual([
    expect.stringMatching(/too (large|deeply)/),
  ]);
});

test("a text of many parts is no problem", () => {
  expect(at(read(`export default ""${` + "x"`.repeat(5000)}`).value).value).toHaveLength(5000);
});

test("nothing is executed", () => {
  const run = "(globalThis.wasRun = true)";
  const { value } = read(
    `${run}; export default { a: (() => ${run})(), b: { get c() { return ${run} } }, GET: () => ({ d: ${run} }) }`,
  );
  expect(at(at(value, "GET").returns(), "d").kind).toBe("opaque");
  expect("wasRun" in globalThis).toBe(false);
});
