import type { Model } from "../schema/data-model.js";
import type { Comparison, Operand, Operator, Path, Quantifier, Rule } from "../table/rule.js";
import { operandKey, pathKey } from "../table/rule.js";
import { isBareWord, OPERATORS } from "./parse.js";
import { rootName } from "./scope.js";
import { offsetText } from "./time.js";

/** How a rule is put into text. */
interface Voice {
  path(path: Path, field?: string): string;
  param(name: string): string;
  now(offset: string): string;
  literal(text: string): string;
  compare(left: string, operator: Operator, right: string): string;
}

function names({ via }: Path, field: string | undefined): string[] {
  return [...via.map((step) => step.name), ...(field === undefined ? [] : [field])];
}

function policyVoice(model: Model | undefined, quote: string): Voice {
  const row = model ? rootName(model) : "row";
  return {
    path: (path, field) =>
      `@${[path.side === "row" ? row : "req_user", ...names(path, field)].join(".")}`,
    param: (name) => `@params.${name}`,
    now: (offset) => `@now${offset}`,
    literal: (text) => (isBareWord(text) ? text : `'${text.replaceAll("'", "''")}'`),
    compare: (left, operator, right) =>
      operator === "notIn"
        ? `not ${quote}${left}=in=${right}${quote}`
        : `${quote}${left}${operator === "in" ? "=in=" : operator}${right}${quote}`,
  };
}

function plainVoice(model: Model | undefined): Voice {
  const verbs: Record<Operator, string> = { ...OPERATORS, in: "is among", notIn: "is not among" };
  return {
    path: (path, field) =>
      `the ${path.side === "row" ? (model?.name ?? "row") : "caller"}'s \`${names(path, field).join(".")}\``,
    param: (name) => `the parameter \`${name}\``,
    now: (offset) => `the time of the request${offset && ` ${offset}`}`,
    literal: (text) => `\`${text.replaceAll("`", "'") || "''"}\``,
    compare: (left, operator, right) => `${left} ${verbs[operator]} ${right}`,
  };
}

function operandText(operand: Operand, voice: Voice): string {
  switch (operand.kind) {
    case "field":
      return voice.path(operand, operand.field.name);
    case "param":
      return voice.param(operand.name);
    case "now":
      return voice.now(offsetText(operand.offset));
    case "literal":
      return voice.literal(String(operand.value));
    case "list":
      return operand.items.map((item) => operandText(item, voice)).join(",");
  }
}

/** The `=in=` that a quantifier around one test for equality came from. */
function asMembership(rule: Quantifier): Comparison | undefined {
  const inner = rule.rule;
  if (inner.kind === rule.kind) return asMembership(inner);
  if (inner.kind !== "compare" || inner.operator !== (rule.kind === "some" ? "=" : "!="))
    return undefined;
  const { left, right } = inner;
  const isLeft = operandKey(left).startsWith(`${pathKey(rule)}.`);
  const operator = rule.kind === "some" ? "in" : "notIn";
  return isLeft ? { ...inner, left: right, operator, right: left } : { ...inner, operator };
}

function say(rule: Rule, voice: Voice, isNested = false): string {
  switch (rule.kind) {
    case "and":
    case "or": {
      const text = rule.rules.map((part) => say(part, voice, true)).join(` ${rule.kind} `);
      return isNested ? `(${text})` : text;
    }
    case "some":
    case "every": {
      const membership = asMembership(rule);
      if (membership) return say(membership, voice);
      return `for ${rule.kind === "some" ? "one" : "each"} of ${voice.path(rule)} (${say(rule.rule, voice)})`;
    }
    case "compare":
      return voice.compare(
        operandText(rule.left, voice),
        rule.operator,
        operandText(rule.right, voice),
      );
    case "null":
      return voice.compare(operandText(rule.operand, voice), rule.isNull ? "=" : "!=", "null");
    case "permission":
      return `the caller may ${rule.resource}:${rule.action}`;
    case "loggedIn":
      return "the caller is logged in";
    case "picked":
      return "true";
    case "constant":
      return String(rule.value);
  }
}

/** The rule in the notation of policy strings, each comparison between two `quote`s. */
export function ruleText(rule: Rule, model: Model | undefined, quote = ""): string {
  return say(rule, policyVoice(model, quote));
}

/** The rule as a clause in Markdown. */
export function ruleInWords(rule: Rule, model: Model | undefined): string {
  return say(rule, plainVoice(model));
}
