import type { Enum, Field, Model, RelationField, ScalarType } from "../schema/data-model.js";

/** The type of a value that rules can compare. For a list field, that of its items. */
export interface ValueType {
  name: Exclude<ScalarType, "Json" | "Bytes"> | "Enum";
  enum?: Enum;
  /** A native type that has other values than the plain type. */
  format?: "uuid" | "objectId" | "smallInt" | "unsignedBigInt" | "date" | "time";
}

/** The relations that lead from the route's own row, or from the caller, to some row. */
export interface Path {
  side: "row" | "caller";
  via: readonly RelationField[];
}

/** A to-many step of `via` means the row that the nearest enclosing quantifier on it has picked. */
export interface FieldOperand extends Path {
  kind: "field";
  /** A relation only in a test for null. */
  field: Field;
}

export interface ParamOperand {
  kind: "param";
  name: string;
  type: ValueType;
}

export interface LiteralOperand {
  kind: "literal";
  /** BigInt, Decimal and DateTime are kept as text. */
  value: string | number | boolean;
  type: ValueType;
}

/** The instant of the request, moved by `offset` milliseconds. */
export interface NowOperand {
  kind: "now";
  offset: number;
  type: ValueType;
}

export interface ListOperand {
  kind: "list";
  items: LiteralOperand[];
}

export type Operand = FieldOperand | ParamOperand | LiteralOperand | NowOperand | ListOperand;

export type Operator = "=" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "notIn";

/** Holds only when both sides have a value. For `in` and `notIn`, `right` is a list. */
export interface Comparison {
  kind: "compare";
  left: Operand;
  operator: Operator;
  right: Operand;
}

/** Holds only when the row that has the field exists. */
export interface NullTest {
  kind: "null";
  operand: FieldOperand | ParamOperand;
  isNull: boolean;
}

export interface Junction {
  kind: "and" | "or";
  rules: readonly Rule[];
}

/**
 * Ranges over the to-many relation that ends `via`, and holds only when the row that has that
 * relation exists. On the row side, `rule` reads no row outside of the one that is picked.
 */
export interface Quantifier extends Path {
  kind: "some" | "every";
  rule: Rule;
}

export type Leaf =
  | { kind: "constant"; value: boolean }
  | { kind: "loggedIn" }
  | { kind: "permission"; resource: string; action: string }
  /** A row is picked from this path. Its quantifier folds it away, so no finished rule has it. */
  | ({ kind: "picked" } & Path)
  | Comparison
  | NullTest;

/**
 * A checked rule. It has no `not`: negation is pushed into the comparisons, so a rule is plainly
 * true or false, and making any part of it false can only deny more.
 */
export type Rule = Leaf | Junction | Quantifier;

export const ALWAYS: Rule = { kind: "constant", value: true };
export const NEVER: Rule = { kind: "constant", value: false };
export const LOGGED_IN: Rule = { kind: "loggedIn" };

export function isAlways(rule: Rule): boolean {
  return rule.kind === "constant" && rule.value;
}

export function isNever(rule: Rule): boolean {
  return rule.kind === "constant" && !rule.value;
}

/** Each of the rules holds, each on rows of its own. */
export function allOf(rules: readonly Rule[]): Rule {
  return junction("and", rules);
}

export function anyOf(rules: readonly Rule[]): Rule {
  return junction("or", rules);
}

/** Joins rules, without constants, repeats, and parts that another part makes redundant. */
export function junction(kind: Junction["kind"], rules: readonly Rule[]): Rule {
  const [neutral, decisive] = kind === "and" ? [ALWAYS, NEVER] : [NEVER, ALWAYS];
  // Most routes join nothing but constants and at most one test.
  const [only = neutral, second] = rules.filter((rule) => rule !== neutral);
  if (!second && only.kind !== kind) return only;
  const byKey = new Map(rules.flatMap((rule) => partsOf(kind, rule)).map((r) => [ruleKey(r), r]));
  if (byKey.has(ruleKey(decisive))) return decisive;
  byKey.delete(ruleKey(neutral));
  const parts = [...byKey.values()].filter(
    (part) => !("rules" in part && part.rules.some((inner) => byKey.has(ruleKey(inner)))),
  );
  if (parts.length < 2) return parts[0] ?? neutral;
  const same = rules.find(
    (rule) => rule.kind === kind && parts.every((part, index) => rule.rules[index] === part),
  );
  return same && partsOf(kind, same).length === parts.length ? same : { kind, rules: parts };
}

/** The rules that `rule` joins by `kind`; itself when it is something else. */
export function partsOf(kind: Junction["kind"], rule: Rule): readonly Rule[] {
  return rule.kind === kind ? rule.rules : [rule];
}

const keys = new WeakMap<Rule, string>();

/** Equal for rules of the same structure. Compare only rules about the same model. */
export function ruleKey(rule: Rule): string {
  const key = keys.get(rule) ?? makeKey(rule);
  keys.set(rule, key);
  return key;
}

function makeKey(rule: Rule): string {
  switch (rule.kind) {
    case "and":
    case "or":
      return `${rule.kind}(${rule.rules.map(ruleKey).sort().join(",")})`;
    case "some":
    case "every":
      return `${rule.kind}(${pathKey(rule)},${ruleKey(rule.rule)})`;
    case "compare":
      return `${operandKey(rule.left)} ${rule.operator} ${operandKey(rule.right)}`;
    case "null":
      return `${operandKey(rule.operand)} ${rule.isNull ? "=" : "!="} null`;
    case "permission":
      return `may${JSON.stringify([rule.resource, rule.action])}`;
    case "picked":
      return `picked(${pathKey(rule)})`;
    case "loggedIn":
      return rule.kind;
    case "constant":
      return String(rule.value);
  }
}

export function pathKey({ side, via }: Path): string {
  return [side, ...via.map((step) => step.name)].join(".");
}

export function operandKey(operand: Operand): string {
  switch (operand.kind) {
    case "field":
      return `${pathKey(operand)}.${operand.field.name}`;
    case "param": {
      const { name, type } = operand;
      return `params.${name}:${type.enum?.name ?? type.format ?? type.name}`;
    }
    case "now":
      return `now(${operand.offset},${operand.type.format ?? ""})`;
    case "literal":
      return JSON.stringify(operand.value);
    case "list":
      return `[${operand.items.map(operandKey).join(",")}]`;
  }
}

export interface RuleScope {
  /** The route's own row first, then its ancestors, each with the to-one path that leads to it. */
  rows: { model: Model; via: RelationField[] }[];
  /** The names of the path parameters. */
  params: readonly string[];
  /**
   * The rule is overridden here and is read only to find its mistakes. It may be meant for other
   * routes, so it may name any model and any parameter.
   */
  isUnused?: boolean;
}

/** What the server puts in a field. A field operand is always the caller's. */
export type SetOperand =
  | FieldOperand
  | ParamOperand
  | LiteralOperand
  | NowOperand
  | { kind: "null" };
