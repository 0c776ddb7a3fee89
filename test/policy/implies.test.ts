import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import * as core from "../../packages/core/src/index.js";
import { implies } from "../../packages/core/src/policy/implies.js";
import { wholeConfig, wholeSchema } from "../harness/index.js";
import { holds, type Request } from "./evaluator.js";
import { type Drawn, drawRules, written } from "./rules.js";
import { populate, schema, type Type, VALUES } from "./world.js";

const seed = Number(process.env.POLICY_SEED ?? 1);
const requests: Request[] = [];

beforeAll(async () => {
  // The evaluator needs the rows, but no database.
  const table = { createMany() {}, update() {} };
  for (const offset of [0, 100]) {
    const { users, notes } = await populate(new Proxy({}, { get: () => table }), seed + offset);
    for (const [index, note] of notes.entries()) {
      const p = ["2", "b", "mid"][index % 3];
      requests.push(...[undefined, ...users].map((req_user) => ({ note, req_user, p })));
    }
  }
});

function checked(rules: unknown[]): core.Rule[] {
  const resources = rules.map((allow, index) => [
    `/r${index}(Note)`,
    { param: "p", r: { authentication: false, allow } },
  ]);
  const auth = `{ model: "User", role: "role", admin: "@req_user.role=high", resolve: () => undefined }`;
  const { table, findings } = core.analyse(
    "/app",
    core.memoryHost({
      "/app/prisma/schema.prisma": wholeSchema(schema),
      "/app/routes.config.ts": wholeConfig(
        `{ auth: ${auth}, resources: ${JSON.stringify(Object.fromEntries(resources))} }`,
      ),
    }),
  );
  expect(findings.diagnostics).toEqual([]);
  const byPath = new Map(core.allRoutes(table!).map((it) => [core.expressPath(it.segments), it]));
  return rules.map((_, index) => core.fullRule(byPath.get(`/r${index}/:p`)!.access));
}

function combined(leaves: fc.Arbitrary<Drawn>, count: number): Drawn[] {
  const tree = (depth: number): fc.Arbitrary<Drawn> => {
    if (depth === 0) return leaves;
    const parts = fc.array(tree(depth - 1), { minLength: 2, maxLength: 2 });
    const not = fc.record({ not: tree(depth - 1) });
    return fc.oneof(leaves, fc.record({ and: parts }), fc.record({ or: parts }), not);
  };
  return fc.sample(tree(2), { seed, numRuns: count, unbiased: true });
}

/** Tests of a few fields against literals, so that many pairs bear on each other. */
const aboutFewFields = fc
  .constantFrom<[Type, string]>(
    ["Int", "note.likes?"],
    ["Int", "note.org.members*.score"],
    ["Int", "req_user.memberships*.score"],
    ["Level", "note.level"],
    ["String", "note.title?"],
    ["Boolean", "note.shared?"],
    ["BigInt", "note.big?"],
    ["DateTime", "note.due?"],
  )
  .chain(([type, path]) => {
    const order = type === "Level" || type === "Boolean" ? [] : ["<", "<=", ">", ">="];
    const operators = path.includes("*") ? ["=in="] : ["=", "!=", "=in=", ...order];
    return fc
      .tuple(fc.constantFrom(...operators), fc.subarray(VALUES[type], { minLength: 2 }), fc.nat(1))
      .map(([operator, values, index]): Drawn => {
        const literals = operator === "=in=" ? values : [values[index]!];
        return { type, left: { path }, operator, right: { literals } };
      });
  });

it.each([
  ["few fields", () => combined(aboutFewFields, 200)],
  ["shared parts", () => combined(fc.constantFrom(...drawRules(12, seed, true)), 100)],
])("claims nothing that an independent evaluator refutes: %s", (_, draw) => {
  const drawn = draw().filter((rule) => JSON.stringify(rule).length < 1500);
  const rules = checked(drawn.map(written));
  const verdicts = drawn.map((rule) => requests.map((request) => holds(rule, request)));
  let proofs = 0;
  for (const [a, known] of rules.entries()) {
    for (const [b, goal] of rules.entries()) {
      if (!implies(known, goal)) continue;
      if (verdicts[a]!.some((verdict, index) => verdict && !verdicts[b]![index])) {
        expect.fail(JSON.stringify([drawn[a]!, drawn[b]!].map(written)));
      }
      const isPlain = core.isNever(known) || core.isAlways(goal);
      if (!isPlain && core.ruleKey(known) !== core.ruleKey(goal)) proofs++;
    }
    if (!implies(known, core.LOGGED_IN)) continue;
    expect(requests.some(({ req_user }, index) => !req_user && verdicts[a]![index])).toBe(false);
  }
  expect(proofs).toBeGreaterThan(50);
});

const member = "@req_user.id=in=@note.org.members.userId";

it.each<[unknown, unknown]>([
  ["@note.level=low", "@note.level!=high"],
  ["@note.title=a", "@note.title=in=a,b"],
  ["@note.title=in=a,b", "@note.title!=c"],
  [{ and: ["@note.title=in=a,b", "@note.title!=b"] }, "@note.title=a"],
  [{ and: ["@note.level!=high", "@note.pinned=true"] }, "@note.level=in=low,mid"],
  ["@note.views<2", "@note.views<=3"],
  ["@note.due>2031-01-01", "@note.due!=null"],
  ["@note.author.id=@req_user.id", "@req_user.id>=@note.authorId"],
  [{ and: [member, "high=in=@note.org.members.role"] }, member],
  [{ not: "@note.org.members.score=in=1,2" }, { not: "1=in=@note.org.members.score" }],
])("proves that %j implies %j", (...pair) => {
  const [a, b] = checked(pair);
  expect(implies(a!, b!)).toBe(true);
});

it("does not take texts for different that a collation may take for the same", () => {
  const [a, b] = checked(["@note.title=Draft", "@note.title!=draft"]);
  expect(implies(a!, b!)).toBe(false);
});
