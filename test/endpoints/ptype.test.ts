import { describe, expect, test } from "vitest";
import { PT, PType } from "../../packages/cli/src/config/index.js";
import { BUILTIN_TYPES } from "../../packages/core/src/index.js";

describe("a type of one's own", () => {
  const Text = new PType({
    name: "Text",
    type: "String",
    sanitizers(v) {
      return v ? v.toString().replace(/'/g, "\\'") : "";
    },
  });
  const Strings = new PType({
    name: "StrArray",
    type: "String",
    sanitizers(v) {
      return v.constructor.name === this.type;
    },
    iterable: true,
  });

  test("sanitizes, and can be narrowed by a call that leaves it as it was", () => {
    const narrow = Text({ selects: ["hello", "world"] });
    expect(["hello, world", null, "it's"].map((v) => Text.sanitize(v))).toEqual([
      "hello, world",
      "",
      "it\\'s",
    ]);
    expect(["world", "noice", "hello, world"].map((v) => narrow.sanitize(v))).toEqual([
      "world",
      "",
      "",
    ]);
    expect([narrow.name, narrow.restricted, Text.restricted]).toEqual(["Text", true, false]);
    expect(Text({ enclose: ["<", ">"] }).restricted).toBe(false);
  });

  test("is a function and an instance", () => {
    expect([Text instanceof PType, Text instanceof Function, typeof Text]).toEqual([
      true,
      true,
      "function",
    ]);
    const args = { max: 1 };
    for (const type of [Text.call(Text, args), Text.apply(Text, [args]), Text.bind(Text)(args)]) {
      expect([type.sanitize("a"), type.sanitize("ab")]).toEqual(["a", ""]);
    }
  });

  test("passes its sanitizers on to a type that extends it", () => {
    const Numbers = Strings.extend({ name: "NumArray", type: "Number" });
    expect([Strings.sanitize(["a"]), Strings.sanitize(["a", 1])]).toEqual([["a"], ""]);
    expect([[1, 2], "1;2", ["1"]].map((v) => Numbers.sanitize(v))).toEqual([[1, 2], [1, 2], null]);
    const Loud = Text.extend({
      name: "Loud",
      sanitizers: [(v) => v.toUpperCase(), (v) => `${v}!`],
    });
    expect([Loud.sanitize("a'"), Loud.sanitizers.length, Numbers.iterable]).toEqual([
      "A\\'!",
      3,
      true,
    ]);
  });

  test("tells its true bounds", () => {
    const options = {
      name: "TwoNumbers",
      type: "Number",
      iterable: true,
      sanitizers: Number,
    } as const;
    const two = new PType(options)({ min: 0, max: 2, slice: [0, 2] });
    const items = { type: "integer", minimum: 0, maximum: 2 };
    expect(two.toDoc()).toEqual({ type: "array", items, minItems: 0, maxItems: 2 });
    expect(String(two)).toBe(`TwoNumbers {
    type: "array",
    items: {
        type: "integer",
        minimum: 0,
        maximum: 2
    },
    minItems: 0,
    maxItems: 2
};`);
  });

  test("refuses a value on which a sanitizer throws", () => {
    expect(new PType({ type: "String", sanitizers: (v) => v.trim() }).sanitize(1)).toBe("");
  });
});

const UUID = "123e4567-e89b-12d3-a456-426614174000";

test.each<[string, any, [sent: unknown, value: unknown][], unknown[]]>([
  [
    "Text",
    PT.Text,
    [
      ["it's <b>", "it's <b>"],
      [5, "5"],
      ["", ""],
    ],
    [{}, ["a"], null],
  ],
  [
    "Int",
    PT.Int,
    [
      ["-7", -7],
      [0, 0],
    ],
    ["1.5", "", " ", "0x10", "1a", true, "9007199254740993"],
  ],
  [
    "Num",
    PT.Num,
    [
      ["1.5e2", 150],
      [0.5, 0.5],
    ],
    ["Infinity", "1e999", NaN],
  ],
  ["step", PT.Float({ min: 0.1, step: 0.1 }), [["0.3", 0.3]], ["0.35", "0"]],
  ["a fractional step", PT.Int({ step: 0.5 }), [["1.5", 1.5]], ["1.2"]],
  [
    "Bool",
    PT.Bool,
    [
      ["TRUE", true],
      ["0", false],
      [false, false],
    ],
    ["yes", ""],
  ],
  [
    "Obj",
    PT.Obj,
    [
      ['{"a":1}', { a: 1 }],
      [[1], [1]],
    ],
    ["{", "1", 1],
  ],
  [
    "Date",
    PT.Date,
    [["2024-02-29T01:00 01:00", new Date("2024-02-29")]],
    ["2023-02-29", "1", "2024-01-32"],
  ],
  ["Email", PT.Email, [["a@example.com", "a@example.com"]], ["a@b", "a b@example.com"]],
  ["URL", PT.URL, [["https://example.com", "https://example.com"]], ["javascript:1", "http://["]],
  ["UUID", PT.UUID, [[UUID, UUID]], [`${UUID}0`]],
  [
    "IP",
    PT.IP,
    [
      ["::1", "::1"],
      ["127.0.0.1", "127.0.0.1"],
    ],
    ["127.0.0"],
  ],
  [
    "regex",
    PT.Text({ regex: /^a/g }),
    [
      ["ab", "ab"],
      ["ab", "ab"],
    ],
    ["ba"],
  ],
  ["length", PT.Text({ min: 1, max: 1 }), [["😀", "😀"]], ["ab"]],
  ["labelled choices", PT.Int({ selects: [{ value: 1, label: "One" }] }), [["1", 1]], ["2"]],
  ["omit", PT.Int({ omit: [0] }), [["1", 1]], ["0"]],
  [
    "L.Int",
    PT.L.Int({ sort: true }),
    [
      ["10;9;", [9, 10]],
      [
        ["2", 1],
        [1, 2],
      ],
      [1, [1]],
      ["", []],
    ],
    ["1;x", [[1]]],
  ],
  ["L.Bool", PT.L.Bool, [["1;false", [true, false]]], ["2"]],
  ["a list by its arguments", PT.Text({ separator: "," }), [["a,b;c", ["a", "b;c"]]], [[{}]]],
  [
    "grouped",
    PT.L.Text({ grouped: true }),
    [["__proto__@007", JSON.parse('{"__proto__":["007"]}')]],
    ["a", "@a"],
  ],
  ["leveled", PT.L.Int({ leveled: true, max: 9 }), [["2@1;3", [[{ K: 1, V: 2 }], [3]]]], ["1@10"]],
])("%s", (_name, type, passing, failing) => {
  for (const [sent, value] of passing) expect(type.check(sent)).toEqual(value);
  for (const sent of failing) {
    expect(type.check(sent), String(sent)).toHaveProperty("message");
    expect(type.sanitize(sent)).toBe(type.type === "String" ? "" : null);
  }
});

test.each(
  [
    [PT.Password, { type: "string", format: "password" }],
    [PT.Int({ hidden: true }), { type: "integer", format: "password" }],
    [PT.Num({ min: 1, step: 0.5 }), { type: "number", minimum: 1, multipleOf: 0.5 }],
    [PT.Int({ min: 1, step: 2 }), { type: "integer", minimum: 1 }],
    [PT.Text({ selects: ["a", "b"], omit: ["a"] }), { type: "string", enum: ["b"] }],
    [PT.Text({ regex: /^a/, max: 3 }), { type: "string", pattern: "^a", maxLength: 3 }],
    [PT.Text({ regex: /^a/i }), { type: "string" }],
  ].map(([type, doc]) => [(type as any).toDoc(), doc]),
)("documents %j", (found, doc) => expect(found).toEqual(doc));

test("the config reader knows just the built-in types", () => {
  const lists = Object.keys(PT.L).map((name) => `L.${name}`);
  expect([...Object.keys(PT).filter((name) => name !== "L"), ...lists]).toEqual(BUILTIN_TYPES);
});
