import type { Comparison, NullTest, Operand, Rule } from "../../table/rule.js";
import { operandKey } from "../../table/rule.js";
import { dependsOnRow, nodesOf, operandsOf } from "../inspect.js";
import { isSameType } from "../value-type.js";
import type { Variables } from "./values.js";
import { operandType, quoted } from "./values.js";

const JS_OPERATORS = { "=": "===", "!=": "!==", "<": "<", "<=": "<=", ">": ">", ">=": ">=" };

export function present(tests: readonly (string | undefined)[]): string[] {
  return [...new Set(tests.filter((test) => test !== undefined))];
}

function equalityTests(rule: Rule): Comparison[] {
  return nodesOf(rule).filter(
    (node): node is Comparison =>
      node.kind === "compare" && ["=", "!="].includes(node.operator) && !dependsOnRow(node),
  );
}

/**
 * TypeScript narrows a value at each `===` and rejects a later test whose outcome it then knows.
 * A value tested more than once is safe only against different literals, in different alternatives.
 */
export function contestedOperands(rule: Rule): Set<string> {
  const variables = (test: Rule): string[] =>
    operandsOf(test)
      .filter((operand) => operand.kind !== "literal")
      .map(operandKey);
  const tests = equalityTests(rule);
  const conjunctions = nodesOf(rule).flatMap((node) => (node.kind === "and" ? [node.rules] : []));
  const isContested = (key: string): boolean => {
    const isOwn = (test: Rule): boolean => variables(test).includes(key);
    const own = tests.filter(isOwn);
    if (own.length < 2) return false;
    const isPlain = own.every(
      ({ operator, right }) => operator === "=" && right.kind === "literal",
    );
    return (
      !isPlain ||
      new Set(own.map(({ right }) => operandKey(right))).size < own.length ||
      conjunctions.some((parts) => parts.filter((it) => equalityTests(it).some(isOwn)).length > 1)
    );
  };
  return new Set([...new Set(tests.flatMap(variables))].filter(isContested));
}

function isPrimitive(operand: Operand): boolean {
  return !["DateTime", "Decimal"].includes(operandType(operand).name);
}

function comparisonTests({ left, operator, right }: Comparison, variables: Variables): string[] {
  const [a, b] = [variables.value(left), variables.value(right)];
  const isPlain = isPrimitive(left) && isSameType(operandType(left), operandType(right));
  const byHelper = (): string[] => [
    `${variables.dialect.helper("compare")}(${a.code}, "${operator}", ${b.code})`,
  ];
  if (!isPlain) return byHelper();
  if (operator === "in" || operator === "notIn") {
    const test = `${operator === "in" ? "" : "!"}${b.guarded}.includes(${a.guarded})`;
    return present([a.guard, b.guard, test]);
  }
  if (operator === "=" || operator === "!=") {
    const isContested = [left, right].some((it) => variables.contested.has(operandKey(it)));
    if (isContested || operandKey(left) === operandKey(right)) return byHelper();
    if (right.kind === "literal" && typeof right.value === "boolean") {
      const wanted = right.value === (operator === "=");
      return [a.guard ? `${a.code} === ${wanted}` : `${wanted ? "" : "!"}${a.code}`];
    }
    // Nothing that is missing equals something that is there.
    if (operator === "=" && !(a.guard && b.guard)) return [`${a.code} === ${b.code}`];
  }
  return present([a.guard, b.guard, `${a.guarded} ${JS_OPERATORS[operator]} ${b.guarded}`]);
}

function nullTestCode({ operand, isNull }: NullTest, variables: Variables): string {
  const { code, guard } = variables.value(operand);
  if (operand.kind === "field" && operand.field.kind === "relation") {
    // A plain test would narrow the relation to null for the tests that follow.
    return `${variables.dialect.helper(isNull ? "isNull" : "isSet")}(${code})`;
  }
  return isNull ? `${code} === null` : (guard ?? "true");
}

/** A rule that does not depend on the row, as expressions that must all be true. */
export function testsOf(rule: Rule, variables: Variables): string[] {
  switch (rule.kind) {
    case "and":
      return present(rule.rules.flatMap((part) => testsOf(part, variables)));
    case "or":
      return [`(${testCode(rule, variables)})`];
    case "some":
    case "every": {
      const { guard, guarded } = variables.rows(rule);
      if (rule.rule.kind === "constant") {
        return present([guard, `${guarded}.length ${rule.kind === "some" ? ">" : "==="} 0`]);
      }
      const test = variables.callback(rule, rule.rule, testCode(rule.rule, variables));
      return present([guard, `${guarded}.${rule.kind}(${test})`]);
    }
    case "compare":
      return comparisonTests(rule, variables);
    case "null":
      return [nullTestCode(rule, variables)];
    case "permission":
      return [`user.$permissions.has(${quoted(`${rule.resource}:${rule.action}`)})`];
    case "constant":
      return [String(rule.value)];
    case "loggedIn":
    case "picked":
      throw new Error(`"${rule.kind}" must be folded away before a rule is compiled.`);
  }
}

export function testCode(rule: Rule, variables: Variables): string {
  if (rule.kind !== "or") return testsOf(rule, variables).join(" && ");
  return rule.rules.map((part) => testCode(part, variables)).join(" || ");
}
