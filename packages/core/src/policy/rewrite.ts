import type { RelationField, ValueField } from "../schema/data-model.js";
import type { Leaf, Operand, Path, Quantifier, Rule } from "../table/rule.js";
import { ALWAYS, junction, NEVER, pathKey } from "../table/rule.js";
import { comparison, isRowField, nullTest, quantifier } from "./build.js";
import { usesCaller, usesParams } from "./inspect.js";

/** Replaces the nodes for which `replace` has an answer, from the top, and folds the result. */
export function rewrite(rule: Rule, replace: (node: Rule) => Rule | undefined): Rule {
  const replaced = replace(rule);
  if (replaced) return replaced;
  if ("rules" in rule) {
    const parts = rule.rules.map((part) => rewrite(part, replace));
    return parts.every((part, i) => part === rule.rules[i]) ? rule : junction(rule.kind, parts);
  }
  if (!("rule" in rule)) return rule;
  const inner = rewrite(rule.rule, replace);
  return inner === rule.rule ? rule : quantified(rule.kind, rule, inner);
}

/** The quantifier around a rule, inside which its row is known to be there. */
export function quantified(kind: Quantifier["kind"], path: Path, rule: Rule): Rule {
  const isOwn = (node: Rule): boolean => node.kind === "picked" && pathKey(node) === pathKey(path);
  return quantifier(
    kind,
    path,
    rewrite(rule, (node) => (isOwn(node) ? ALWAYS : undefined)),
  );
}

function isLeaf(rule: Rule): rule is Leaf {
  return !("rules" in rule || "rule" in rule);
}

/** A rule about a parent as a rule about its child, from which the to-one path `via` leads to it. */
export function through(rule: Rule, via: readonly RelationField[]): Rule {
  if (via.length === 0) return rule;
  const move = <T extends Path>(path: T): T =>
    path.side === "row" ? { ...path, via: [...via, ...path.via] } : path;
  const moved = (operand: Operand): Operand => (operand.kind === "field" ? move(operand) : operand);
  return rewrite(rule, (node) => {
    if (node.kind === "compare") {
      return comparison(moved(node.left), node.operator, moved(node.right));
    }
    if (node.kind === "null" && node.operand.kind === "field") {
      return nullTest(move(node.operand), node.isNull);
    }
    return "rule" in node ? quantified(node.kind, move(node), through(node.rule, via)) : undefined;
  });
}

/** The rule where there is no URL: a comparison with `@params` is never true. */
export function withoutParams(rule: Rule): Rule {
  return rewrite(rule, (node) => (isLeaf(node) && usesParams(node) ? NEVER : undefined));
}

/** The rule for a request that has no caller. */
export function withoutCaller(rule: Rule): Rule {
  return rewrite(rule, (node) => {
    const needsCaller = isLeaf(node) ? usesCaller(node) : "side" in node && node.side === "caller";
    return needsCaller ? NEVER : undefined;
  });
}

/** The rule for a request that has a caller. */
export function withCaller(rule: Rule): Rule {
  return rewrite(rule, (node) => (node.kind === "loggedIn" ? ALWAYS : undefined));
}

/** A field of the row is known to hold a field of the caller, who is known to be there. */
export interface Assumption {
  field: ValueField;
  equalsCallerField: ValueField;
}

/** Folds the comparisons that the assumptions decide. */
export function assuming(rule: Rule, assumptions: readonly Assumption[]): Rule {
  return rewrite(rule, (node) => {
    if (node.kind !== "compare" || (node.operator !== "=" && node.operator !== "!=")) {
      return undefined;
    }
    const { left, right } = node;
    if (!isRowField(left) || right.kind !== "field" || right.side !== "caller") return undefined;
    const isAssumed =
      left.via.length + right.via.length === 0 &&
      assumptions.some((it) => it.field === left.field && it.equalsCallerField === right.field);
    if (!isAssumed) return undefined;
    return node.operator === "=" ? withCaller(nullTest(right, false)) : NEVER;
  });
}
