import fc from "fast-check";
import { hasLists, type Type, VALUES } from "./world.js";

/** In a path, `*` ends a to-many relation and `?` a field that can be null. */
export type Side = { path: string } | { param: true } | { now: string } | { literals: string[] };

export interface Test {
  type: Type;
  left: Side;
  operator: string;
  right: Side;
}

export type Drawn = boolean | Test | { and: Drawn[] } | { or: Drawn[] } | { not: Drawn };

const ROW: Record<Type, string> = {
  Int: "views likes? authorId author.id org.id org.seats author.rank? org.members*.userId org.members*.score org.members*.user.rank? author.memberships*.orgId?",
  String: "title? org.name? cover.name? author.org.name? tags*.name? org.members*.badges*.name",
  Level: "level org.level? author.role org.members*.role?",
  Boolean: "shared? pinned author.trusted?",
  Float: "ratio",
  Decimal: "price? author.budget?",
  BigInt: "big?",
  DateTime: "due? author.since",
};

const CALLER: Record<Type, string> = {
  Int: "id rank? org.id org.seats memberships*.orgId? memberships*.score org.members*.userId",
  String: "name? org.name? cover.name? memberships*.org.name? memberships*.badges*.name",
  Level: "role level? memberships*.role?",
  Boolean: "active trusted?",
  Float: "rank?",
  Decimal: "budget?",
  BigInt: "big",
  DateTime: "since",
};

/** Whichever side of the stored dates they fall on, none comes near enough for a test's duration to matter. */
const NOW_OFFSETS = ["", "-15m", "+1300d", "+20000d"];

const SAME_ROW: [Type, string, string][] = [
  ["Int", "views", "likes"],
  ["Int", "likes", "org.id"],
  ["Int", "org.id", "org.seats"],
  ["Int", "author.rank", "author.orgId"],
  ["Int", "org.members*.score", "org.members*.orgId"],
  ["Level", "author.role", "author.level"],
  ["Boolean", "shared", "pinned"],
];

const paths = (root: string, names: string) =>
  names.split(" ").map((name) => ({ path: `${root}.${name}` }));
const isMany = (side: Side) => "path" in side && side.path.includes("*");
const pick = <T>(items: T[]) => fc.constantFrom(...items);

function operators(type: Type, left: Side, right: Side) {
  const ranks = type === "Level" || type === "Boolean" ? [] : ["<", "<=", ">", ">="];
  if ("literals" in right && right.literals.length > 1) return ["=in="];
  if (isMany(left) || isMany(right)) return ["=in=", "=in=", "=in=", ...ranks];
  return ["=", "!=", ...ranks];
}

function between(type: Type, sides: fc.Arbitrary<[Side, Side]>): fc.Arbitrary<Test> {
  return fc.tuple(sides, fc.boolean()).chain(([[a, b], isSwapped]) => {
    const canSwap = !("literals" in b && b.literals.length > 1);
    const [left, right] = isSwapped && canSwap ? [b, a] : [a, b];
    return pick(operators(type, left, right)).map((operator) => ({ type, left, operator, right }));
  });
}

function testOf(type: Type, withParams: boolean): fc.Arbitrary<Test> {
  const [row, caller] = [pick(paths("note", ROW[type])), pick(paths("req_user", CALLER[type]))];
  // The caller has no Float. An Int fits in the row's Float, but takes no Float literal.
  const field = type === "Float" ? row : fc.oneof(row, caller);
  const literals = fc
    .subarray(VALUES[type], { minLength: 1, maxLength: 2 })
    .map((literals) => ({ literals }));
  const pairs: fc.Arbitrary<[Side, Side]>[] = [
    fc.tuple(row, caller),
    fc.tuple(row, caller),
    fc.tuple(field, literals),
    fc.tuple(field, literals),
    fc.tuple(caller, caller),
    ...(type === "DateTime"
      ? [
          fc.tuple(
            field,
            pick(NOW_OFFSETS).map((now) => ({ now })),
          ),
        ]
      : []),
    ...(withParams ? [fc.tuple(field, fc.constant({ param: true } as const))] : []),
  ];
  return between(type, fc.oneof(...pairs));
}

const nullable = [
  ...Object.values(ROW).flatMap((names) => paths("note", names)),
  ...Object.values(CALLER).flatMap((names) => paths("req_user", names)),
  ...paths("note", "org? cover? author.org? author.cover?"),
  ...paths("req_user", "org? cover?"),
].filter(({ path }) => path.endsWith("?"));

const nullTest = pick(nullable).chain((left) =>
  pick(isMany(left) ? ["=in="] : ["=", "!="]).map((operator): Test => ({
    type: "String",
    left,
    operator,
    right: { literals: ["null"] },
  })),
);

const sameRow = pick(SAME_ROW).chain(([type, a, b]) =>
  between(type, fc.constant([{ path: `note.${a}` }, { path: `note.${b}` }])),
);

const inListField = pick<[Type, string]>([
  ["String", "words"],
  ["Level", "levels"],
]).chain(([type, name]) =>
  fc
    .oneof(
      fc.tuple(
        pick<Side>([...paths("req_user", CALLER[type]), { literals: [VALUES[type][0]!] }]),
        pick(["note", "note.author", "req_user"]),
      ),
      fc.tuple(pick<Side>(paths("note", ROW[type])), fc.constant("req_user")),
      fc.constant([{ path: type === "String" ? "note.title" : "note.level" }, "note"] as const),
    )
    .map(([left, owner]): Test => ({
      type,
      left,
      operator: "=in=",
      right: { path: `${owner}.${name}` },
    })),
);

/** An `=in=` that picks a row, beside a test of that row with any operator. */
const anchored = fc
  .tuple(
    pick(["note.org.members*", "req_user.memberships*"]),
    pick(["=", "!=", "<", ">="]),
    pick(VALUES.Int),
  )
  .map(([rows, operator, score]): Drawn => ({
    and: [
      {
        type: "Level",
        left: { path: `${rows}.role` },
        operator: "=in=",
        right: { literals: ["low", "high"] },
      },
      { type: "Int", left: { path: `${rows}.score` }, operator, right: { literals: [score] } },
    ],
  }));

export function drawRules(count: number, seed: number, withParams: boolean): Drawn[] {
  const weights: [Type, number][] = [
    ["Int", 12],
    ["String", 6],
    ["Level", 6],
    ["Boolean", 2],
    ["Float", 1],
    ["Decimal", 1],
    ["BigInt", 1],
    ["DateTime", 3],
  ];
  const leaf = fc.oneof<fc.WeightedArbitrary<Drawn>[]>(
    ...weights.map(([type, weight]) => ({ weight, arbitrary: testOf(type, withParams) })),
    { weight: 4, arbitrary: nullTest },
    { weight: 2, arbitrary: sameRow },
    { weight: 2, arbitrary: anchored },
    { weight: 1, arbitrary: fc.boolean() },
    { weight: hasLists ? 6 : 0, arbitrary: inListField },
  );
  const tree = (depth: number): fc.Arbitrary<Drawn> => {
    if (depth === 0) return leaf;
    const inner = tree(depth - 1);
    const parts = fc.array(inner, { minLength: 2, maxLength: 3 });
    return fc.oneof(
      leaf,
      fc.record({ and: parts }),
      fc.record({ or: parts }),
      fc.record({ not: inner }),
    );
  };
  return fc.sample(tree(3), { seed, numRuns: count, unbiased: true });
}

function sideText(side: Side) {
  if ("path" in side) return `@${side.path.replace(/[*?]/g, "")}`;
  if ("now" in side) return `@now${side.now}`;
  return "param" in side ? "@params.p" : side.literals.join(",");
}

/** The rule as it stands in a config. */
export function written(rule: Drawn): unknown {
  if (typeof rule === "boolean") return rule;
  if ("and" in rule) return { and: rule.and.map(written) };
  if ("or" in rule) return { or: rule.or.map(written) };
  if ("not" in rule) return { not: written(rule.not) };
  return `${sideText(rule.left)}${rule.operator}${sideText(rule.right)}`;
}
