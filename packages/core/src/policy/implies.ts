import type { Comparison, LiteralOperand, Operator, Quantifier, Rule } from "../table/rule.js";
import {
  allOf,
  anyOf,
  isAlways,
  isNever,
  operandKey,
  partsOf,
  pathKey,
  ruleKey,
} from "../table/rule.js";
import { comparison } from "./build.js";
import { nodesOf, operandsOf } from "./inspect.js";
import { mentions } from "./quantify.js";
import { withoutCaller } from "./rewrite.js";

/** Each `or` doubles the cases, so the search gives up somewhere. */
const MOST_STEPS = 2000;

/** How a value may stand to another for a comparison to hold: below, equal or above. */
const ORDERS: Partial<Record<Operator, readonly number[]>> = {
  "<": [-1],
  "<=": [-1, 0],
  "=": [0],
  ">=": [0, 1],
  ">": [1],
  "!=": [-1, 1],
};
const ANY_ORDER = [-1, 0, 1];

/**
 * Whether `goal` holds for every row and caller for which `known` does. True is certain; false may
 * also mean that no proof was found. Both rules must be about the same model.
 */
export function implies(known: Rule, goal: Rule): boolean {
  if (known === goal || isAlways(goal) || isNever(known)) return true;
  if (isAlways(known)) return false;
  return new Prover().proves([spelledOut(known)], spelledOut(goal));
}

class Prover {
  #steps = 0;

  proves(given: readonly Rule[], goal: Rule): boolean {
    if (++this.#steps > MOST_STEPS) return false;
    const facts = given.flatMap((fact) => partsOf("and", fact));
    if (goal.kind === "and") return goal.rules.every((part) => this.proves(facts, part));
    if (this.#follows(facts, goal) || isAbsurd(facts)) return true;
    const subjects = subjectsOf(goal);
    const choices = facts.filter((fact) => fact.kind === "or");
    const choice = choices.find((fact) => subjectsOf(fact).some((it) => subjects.includes(it)));
    if (!choice) return false;
    const rest = facts.filter((fact) => fact !== choice);
    return partsOf("or", choice).every((part) => this.proves([...rest, part], goal));
  }

  /** Without going through the cases of an `or` among the facts. */
  #follows(facts: readonly Rule[], goal: Rule): boolean {
    if (facts.some((fact) => ruleKey(fact) === ruleKey(goal))) return true;
    switch (goal.kind) {
      case "and":
        return goal.rules.every((part) => this.#follows(facts, part));
      case "or":
        return goal.rules.some((part) => this.#follows(facts, part));
      case "some":
      case "every":
        return this.#followsInside(facts, goal);
      case "compare":
        return facts.some((fact) => fact.kind === "compare" && entails(fact, goal));
      case "null":
        return !goal.isNull && facts.some((fact) => compares(fact, operandKey(goal.operand)));
      case "loggedIn":
        return facts.some((fact) => isNever(withoutCaller(fact)));
      default:
        return isAlways(goal);
    }
  }

  #followsInside(facts: readonly Rule[], goal: Quantifier): boolean {
    const about = (kind: Quantifier["kind"]): Rule[] =>
      facts.flatMap((fact) =>
        fact.kind === kind && pathKey(fact) === pathKey(goal) ? fact.rule : [],
      );
    const ofAll = about("every");
    // A fact about a row that was picked further out says nothing of this one.
    const shared = [...facts.filter((fact) => !mentions(fact, goal)), ...ofAll];
    if (goal.kind === "every") return ofAll.length > 0 && this.proves(shared, goal.rule);
    return about("some").some((ofOne) => this.proves([...shared, ofOne], goal.rule));
  }
}

function subjectsOf(rule: Rule): string[] {
  return nodesOf(rule).flatMap((node) => [
    ...operandsOf(node).flatMap((it) => (it.kind === "literal" ? [] : operandKey(it))),
    ...("via" in node ? [pathKey(node)] : []),
    ...(node.kind === "permission" ? [ruleKey(node)] : []),
  ]);
}

/** Whether a rule compares this single value, which it then must have. */
function compares(rule: Rule, key: string): boolean {
  if (rule.kind !== "compare") return false;
  return (ORDERS[rule.operator] ? [rule.left, rule.right] : []).some(
    (it) => operandKey(it) === key,
  );
}

function isAbsurd(facts: readonly Rule[]): boolean {
  const comparisons = facts.filter((fact) => fact.kind === "compare");
  return (
    facts.some(isNever) ||
    facts.some(
      (fact) =>
        fact.kind === "null" &&
        fact.isNull &&
        comparisons.some((other) => compares(other, operandKey(fact.operand))),
    ) ||
    comparisons.some((a) =>
      comparisons.some((b) => !ordersUnder(a, b).some((order) => allows(b, order))),
    )
  );
}

function allows({ operator }: Comparison, order: number): boolean {
  return ORDERS[operator]?.includes(order) ?? true;
}

function entails(fact: Comparison, goal: Comparison): boolean {
  const orders = ordersUnder(fact, goal);
  return !!ORDERS[goal.operator] && orders.every((order) => allows(goal, order));
}

/** How the two sides of `other` may stand to each other when `fact` holds. */
function ordersUnder(fact: Comparison, other: Comparison): readonly number[] {
  const orders = ORDERS[fact.operator];
  if (!orders) return ANY_ORDER;
  const [left, right] = [operandKey(fact.left), operandKey(fact.right)];
  const [otherLeft, otherRight] = [operandKey(other.left), operandKey(other.right)];
  if (left === otherLeft && right === otherRight) return orders;
  if (left === otherRight && right === otherLeft) return orders.map((order) => 0 - order);
  if (left !== otherLeft || fact.right.kind !== "literal" || other.right.kind !== "literal") {
    return ANY_ORDER;
  }
  const between = literalOrders(fact.right, other.right);
  if (fact.operator === "=") return between;
  // Below a value that is itself below the other one, or above one that is above it.
  return between.length === 1 && orders.every((order) => order === 0 || order === between[0])
    ? between
    : ANY_ORDER;
}

/** How two literals that are spelt differently may stand to each other. */
function literalOrders(a: LiteralOperand, b: LiteralOperand): readonly number[] {
  const { name } = a.type;
  if (name === "Enum" || name === "Boolean") return [-1, 1];
  if (name === "String") return folded(a) === folded(b) ? ANY_ORDER : [-1, 1];
  const read = name === "DateTime" ? Date.parse : Number;
  const order = Math.sign(read(String(a.value)) - read(String(b.value)));
  // Long numbers that differ can round to the same one.
  return order ? [order] : ANY_ORDER;
}

/** A collation may ignore letter case, accents and trailing spaces. */
function folded({ value }: LiteralOperand): string {
  return String(value).normalize("NFD").replace(/\p{M}/gu, "").trimEnd().toUpperCase();
}

const spelled = new WeakMap<Rule, Rule>();

/** The rule with a comparison for each item of a list, and with "not this value" as the others. */
function spelledOut(rule: Rule): Rule {
  const result = spelled.get(rule) ?? spellOut(rule);
  spelled.set(rule, result);
  return result;
}

function spellOut(rule: Rule): Rule {
  if ("rules" in rule) return (rule.kind === "and" ? allOf : anyOf)(rule.rules.map(spelledOut));
  if ("rule" in rule) return { ...rule, rule: spelledOut(rule.rule) };
  if (rule.kind !== "compare") return rule;
  const { left, operator, right } = rule;
  if (right.kind === "list") {
    const each = (by: Operator): Rule[] =>
      right.items.map((item) => spellOut(comparison(left, by, item)));
    return operator === "in" ? anyOf(each("=")) : allOf(each("!="));
  }
  if (operator !== "!=" || right.kind !== "literal" || left.kind !== "field") return rule;
  const { type } = right;
  const all = type.name === "Boolean" ? [true, false] : type.enum?.values.map(({ name }) => name);
  const others = all?.filter((value) => value !== right.value);
  return others ? anyOf(others.map((value) => comparison(left, "=", { ...right, value }))) : rule;
}
