import type { Comparison, Quantifier, Rule } from "../../table/rule.js";
import { mentions } from "../quantify.js";
import { operandType } from "./values.js";

/** The one comparison that ties the row to the caller's row, if a list can stand in for it. */
export function onlyLink(rule: Rule, over: Quantifier): Comparison | undefined {
  if (rule.kind === "compare") {
    const { left, operator, right } = rule;
    const fits = over.kind === "some" ? operator === "=" : operator === "!=" && isRequired(left);
    const isDirect =
      right.kind === "field" && right.via.slice(over.via.length).every((it) => !it.isList);
    return fits && isDirect && mentions(rule, over) && operandType(left).name !== "Boolean"
      ? rule
      : undefined;
  }
  if (over.kind === "every") return undefined;
  if (rule.kind === "some" && rule.side === "row") return onlyLink(rule.rule, over);
  const [link, ...more] = rule.kind === "and" ? rule.rules.filter((it) => mentions(it, over)) : [];
  return link && more.length === 0 ? onlyLink(link, over) : undefined;
}

function isRequired(operand: Comparison["left"]): boolean {
  return operand.kind === "field" && [...operand.via, operand.field].every((it) => !it.isOptional);
}
