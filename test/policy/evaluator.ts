import type { Drawn, Side, Test } from "./rules.js";
import { PARSE, type Type } from "./world.js";

// The meaning of a rule, by brute force and with no code in common with the compiler.

const [FALSE, UNKNOWN, TRUE] = [0, 0.5, 1];
/** The value at the end of a path that breaks off at a missing caller or a null to-one. */
const BROKEN = Symbol("broken");
/** The value in a to-many relation from which no row is picked. */
const NO_ROW = Symbol("no row");

export interface Request {
  note: object;
  req_user: object | undefined;
  p?: string;
}

type Picks = Record<string, unknown>;

function follow(path: string, request: Request, picks: Picks): any {
  const steps = path.replace("?", "").split(".");
  let value: any = request;
  for (const [index, step] of steps.entries()) {
    if (value === NO_ROW) return NO_ROW;
    if (value === null || value === undefined || value === BROKEN) return BROKEN;
    value = step.endsWith("*") ? picks[steps.slice(0, index + 1).join(".")] : value[step];
  }
  return value;
}

const FORMS: Record<Type, RegExp> = {
  Int: /^\d$/,
  BigInt: /^\d+$/,
  Float: /^[\d.]+$/,
  Decimal: /^[\d.]+$/,
  String: /./,
  Level: /^(low|mid|high)$/,
  Boolean: /^(true|false)$/,
  DateTime: /^\d{4}-/,
};

function valueOf(side: Side, type: Type, request: Request, picks: Picks) {
  if ("path" in side) return follow(side.path, request, picks);
  if ("now" in side) {
    const minutes = side.now.endsWith("d") ? 24 * 60 : 1;
    return new Date(Date.now() + (parseInt(side.now) || 0) * minutes * 60_000);
  }
  if ("literals" in side) return side.literals.map(PARSE[type]);
  return FORMS[type].test(request.p ?? "") ? PARSE[type](request.p!) : null;
}

function compare({ type, left, operator, right }: Test, request: Request, picks: Picks) {
  const [a, b] = [left, right].map((side) => valueOf(side, type, request, picks));
  if ("literals" in right && right.literals[0] === "null") {
    if (a === BROKEN) return UNKNOWN;
    return Number(a !== NO_ROW && (a === null) === (operator !== "!="));
  }
  if ([a, b].some((value) => value === null || value === BROKEN)) return UNKNOWN;
  if (a === NO_ROW || b === NO_ROW) return FALSE;
  const x = [a].flat()[0].valueOf();
  const holds = (y: any) =>
    ({ "<": x < y, "<=": x <= y, ">": x > y, ">=": x >= y, "!=": x !== y })[operator] ?? x === y;
  return Number([b].flat().some((y) => holds(y.valueOf())));
}

function verdict(rule: Drawn, request: Request, picks: Picks): number {
  if (typeof rule === "boolean") return Number(rule);
  if ("and" in rule) return Math.min(...rule.and.map((part) => verdict(part, request, picks)));
  if ("or" in rule) return Math.max(...rule.or.map((part) => verdict(part, request, picks)));
  return "not" in rule ? 1 - best(rule.not, request) : compare(rule, request, picks);
}

/** The to-many relations of a rule up to its `not`s, each after those that lead to it. */
function relations(rule: Drawn): string[] {
  if (typeof rule === "boolean" || "not" in rule) return [];
  if ("and" in rule || "or" in rule) return Object.values(rule).flat().flatMap(relations);
  return [rule.left, rule.right].flatMap((side) =>
    "path" in side
      ? [...side.path.matchAll(/\*/g)].map(({ index }) => side.path.slice(0, index + 1))
      : [],
  );
}

/** The best verdict over every way to pick one row, or none, from each to-many relation. */
function best(
  rule: Drawn,
  request: Request,
  open = [...new Set(relations(rule))],
  picks: Picks = {},
): number {
  const [relation, ...rest] = open;
  if (relation === undefined) return verdict(rule, request, picks);
  const rows = follow(relation.slice(0, -1), request, picks);
  const choices = Array.isArray(rows) ? [...rows, NO_ROW] : [NO_ROW];
  return Math.max(
    ...choices.map((row) => best(rule, request, rest, { ...picks, [relation]: row })),
  );
}

export function holds(rule: Drawn, request: Request): boolean {
  return best(rule, request) === TRUE;
}
