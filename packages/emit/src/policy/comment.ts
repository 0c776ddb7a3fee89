import type { Model, Rule } from "@create-routes/core";
import { ruleText, upperFirst } from "@create-routes/core";
import { docComment } from "../print/escape.js";

const WIDTH = 90;

/** The rule on one line if it fits, and otherwise as an outline of its parts. */
function outline(rule: Rule, model: Model | undefined, indent: string): string {
  const text = ruleText(rule, model, "`");
  const fits = indent.length + text.length <= WIDTH;
  if (fits || !("rules" in rule)) return text;
  const items = rule.rules.map((part) => `${indent}- ${outline(part, model, `${indent}  `)}`);
  return [`${rule.kind === "and" ? "all" : "any"} of:`, ...items].join("\n");
}

/** The doc comment of a rule's function. */
export function ruleComment(rule: Rule, model: Model | undefined): string {
  if (rule.kind === "constant") return docComment(rule.value ? "Always holds." : "Never holds.");
  return docComment(upperFirst(outline(rule, model, "")));
}
