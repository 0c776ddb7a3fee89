import type { Field } from "../schema/data-model.js";
import type { Operand, Path, Rule } from "../table/rule.js";

/** The rule and every rule inside it. */
export function nodesOf(rule: Rule): Rule[] {
  if ("rules" in rule) return [rule, ...rule.rules.flatMap(nodesOf)];
  return "rule" in rule ? [rule, ...nodesOf(rule.rule)] : [rule];
}

/** The operands of this very node. */
export function operandsOf(rule: Rule): Operand[] {
  if (rule.kind === "compare") return [rule.left, rule.right];
  return rule.kind === "null" ? [rule.operand] : [];
}

/** The paths that this very node follows. */
export function pathsOf(rule: Rule): Path[] {
  return "via" in rule ? [rule] : operandsOf(rule).filter((operand) => operand.kind === "field");
}

function someNode(rule: Rule, test: (node: Rule) => boolean): boolean {
  if (test(rule)) return true;
  if ("rules" in rule) return rule.rules.some((part) => someNode(part, test));
  return "rule" in rule && someNode(rule.rule, test);
}

export function usesCaller(rule: Rule): boolean {
  return someNode(
    rule,
    (node) =>
      node.kind === "loggedIn" ||
      node.kind === "permission" ||
      pathsOf(node).some((path) => path.side === "caller"),
  );
}

export function usesParams(rule: Rule): boolean {
  return someNode(rule, (node) => operandsOf(node).some((operand) => operand.kind === "param"));
}

export function usesNow(rule: Rule): boolean {
  return someNode(rule, (node) => operandsOf(node).some((operand) => operand.kind === "now"));
}

export function usesPermissions(rule: Rule): boolean {
  return someNode(rule, (node) => node.kind === "permission");
}

export function dependsOnRow(rule: Rule): boolean {
  return someNode(rule, (node) => pathsOf(node).some((path) => path.side === "row"));
}

function fieldPaths(rule: Rule, side: Path["side"]): Field[][] {
  const paths = nodesOf(rule).flatMap((node): Field[][] => {
    if ("via" in node) return node.side === side ? [[...node.via]] : [];
    return operandsOf(node).flatMap((operand) =>
      operand.kind === "field" && operand.side === side ? [[...operand.via, operand.field]] : [],
    );
  });
  return [...new Map(paths.map((path) => [path.map(({ name }) => name).join("."), path])).values()];
}

/**
 * All that is read through `@req_user`, each as its relations and then its field. A path ends in a
 * relation where the rule asks whether related rows exist.
 */
export function callerPaths(rule: Rule): Field[][] {
  return fieldPaths(rule, "caller");
}

/**
 * Every field, of any model, whose change can alter the verdict on a row: the compared fields, and
 * the relations on the way with their opposites and keys.
 */
export function fieldsRead(rule: Rule): Set<Field> {
  const withKeys = (field: Field): Field[] =>
    field.kind === "relation"
      ? [field, field.opposite ?? field].flatMap((end) => [end, ...end.from, ...end.to])
      : [field];
  return new Set(fieldPaths(rule, "row").flat().flatMap(withKeys));
}
