import { contentSpan } from "../config/expect.js";
import { dottedName, spanOfCode } from "../config/syntax.js";
import { ts } from "../config/typescript.js";
import type { ObjectValue, Value } from "../config/value.js";
import type { Span } from "../source/span.js";
import type { Context } from "../table/context.js";
import type { Rule, RuleScope } from "../table/rule.js";
import { ALWAYS, junction, NEVER, pathKey } from "../table/rule.js";
import type { Sides } from "./check-comparison.js";
import { checkComparison, goesThroughMany, reportList, resolveSides } from "./check-comparison.js";
import { ruleNote } from "./note.js";
import { parseComparison } from "./parse.js";
import { PolicyText } from "./policy-text.js";
import { quantify, toManySteps } from "./quantify.js";
import type { Side } from "./resolve.js";

const A_RULE = "a rule: true, false, a policy string, { and }, { or } or { not }";
const CONNECTIVES = ["and", "or", "not"] as const;

/** A rule as written, with its names resolved. What could not be read is `broken`. */
type Tree =
  | { kind: "constant"; value: boolean }
  | { kind: "broken" }
  | { kind: "string"; sides: Sides }
  | { kind: "and" | "or"; parts: Tree[] }
  | { kind: "not"; part: Tree };

function toManyKeys(side: Side): string[] {
  return goesThroughMany(side) ? toManySteps(side.operand).map(pathKey) : [];
}

/** Through a to-many relation, these mean "some row". `=` and `!=` could as well mean "every row". */
function picksRow({ operator }: Sides): boolean {
  return operator !== "=" && operator !== "!=";
}

/** The to-many relations from which a comparison in the tree picks a row. */
function picks(tree: Tree): string[] {
  if ("parts" in tree) return tree.parts.flatMap(picks);
  if (tree.kind !== "string" || !picksRow(tree.sides)) return [];
  return [tree.sides.left, tree.sides.right].flatMap(toManyKeys);
}

class Checker {
  hasFailed = false;
  #hasBrokenString = false;
  /** Where a hover shows the rule: its strings, the keys that hold its parts, and their names. */
  readonly places: Span[] = [];

  constructor(
    readonly root: Value,
    readonly scope: RuleScope,
    readonly context: Context,
  ) {}

  read(value: Value): Tree {
    if (value.kind === "boolean") return { kind: "constant", value: value.value };
    const { node, file } = value.code;
    if (dottedName(node)) this.places.push(spanOfCode(value.code));
    const { parent } = node;
    if (value === this.root && parent && ts.isPropertyAssignment(parent)) {
      this.places.push(spanOfCode({ node: parent.name, file }));
    }
    if (value.kind === "object") return this.#readObject(value);
    if (value.kind === "string") {
      const syntax = parseComparison(value.value);
      const text = new PolicyText(value, this.scope, this.context, syntax.problem);
      const sides = resolveSides(syntax, text);
      this.places.push(contentSpan(value));
      this.#hasBrokenString ||= !sides;
      return sides ? { kind: "string", sides } : { kind: "broken" };
    }
    return this.context.expect.mismatch(value, A_RULE) ?? { kind: "broken" };
  }

  #readObject(value: ObjectValue): Tree {
    const { expect, findings } = this.context;
    const entries = Object.values(expect.entries(value, CONNECTIVES, "a rule"));
    const hasUnknown = value.entries.some(({ key }) => !CONNECTIVES.some((name) => name === key));
    const trees = entries.map(({ key, keySpan, value: inner }): Tree => {
      this.places.push(keySpan);
      if (key === "not") return { kind: "not", part: this.read(inner) };
      const items = expect.array(inner, "an array of rules");
      if (items?.length === 0) {
        const hint = "Put a rule in it, or write true or false in its place.";
        findings.error("bad-value", inner.span, `An empty "${key}" says nothing.`, { hint });
      }
      if (!items?.length) return { kind: "broken" };
      return { kind: key === "and" ? "and" : "or", parts: items.map((item) => this.read(item)) };
    });
    if (hasUnknown) return { kind: "broken" };
    if (trees[0] && trees.length === 1) return trees[0];
    const span = entries[1]?.keySpan ?? value.span;
    findings.error("bad-value", span, 'A rule object has exactly one of "and", "or" and "not".', {
      hint: "To combine them, put each in an object of its own, inside { and: […] }.",
    });
    return { kind: "broken" };
  }

  /** Conditions share rows up to the nearest `not`. Across it they would let more through. */
  lowerClosed(tree: Tree, negated: boolean): Rule {
    const rule = quantify(negated ? "every" : "some", this.#lower(tree, negated, []));
    if (rule) return rule;
    const message = "This rule mixes too many alternatives with one to-many relation.";
    this.context.findings.error("policy-type", this.root.span, message, {
      hint: "Move the conditions that are not about that relation out of its { or } lists.",
    });
    return this.#fail();
  }

  #lower(tree: Tree, negated: boolean, picked: readonly string[]): Rule {
    switch (tree.kind) {
      case "constant":
        return tree.value === negated ? NEVER : ALWAYS;
      case "broken":
        return this.#fail();
      case "not":
        return this.lowerClosed(tree.part, !negated);
      case "string":
        return this.#lowerString(tree.sides, negated, picked);
      default: {
        const parts = tree.parts.map((part) => {
          const siblings = tree.kind === "and" ? tree.parts.filter((it) => it !== part) : [];
          return this.#lower(part, negated, [...picked, ...siblings.flatMap(picks)]);
        });
        return junction((tree.kind === "and") === negated ? "or" : "and", parts);
      }
    }
  }

  #lowerString(sides: Sides, negated: boolean, picked: readonly string[]): Rule {
    const rule = checkComparison(sides, negated);
    const loose = [sides.left, sides.right].find((side) =>
      toManyKeys(side).some((path) => !picked.includes(path)),
    );
    // With a broken sibling, the missing `=in=` may be that very one.
    if (loose && !picksRow(sides) && !this.#hasBrokenString) {
      const message = `${sides.text.slice(loose.syntax)} goes through a to-many relation, so it has many values.`;
      const hint =
        "Put it in an { and } beside an =in= through that relation, which picks the row.";
      reportList(sides, loose, message, hint);
    }
    return sides.text.hasFailed ? this.#fail() : rule;
  }

  #fail(): Rule {
    this.hasFailed = true;
    return NEVER;
  }
}

const checked = (): Map<Value, Map<string, Rule>> => new Map();

function scopeKey({ rows, params, isUnused }: RuleScope): string {
  const rowKeys = rows.map(({ model, via }) =>
    [model.name, ...via.map((step) => step.name)].join("."),
  );
  return `${rowKeys.join()} ${params.join()} ${isUnused ?? false}`;
}

/** Checks a rule once for each scope. One with any mistake in it is false as a whole. */
export function checkRule(value: Value, scope: RuleScope, context: Context): Rule {
  const byValue = context.findings.once(checked);
  const byScope = byValue.get(value) ?? new Map<string, Rule>();
  byValue.set(value, byScope);
  const key = scopeKey(scope);
  const known = byScope.get(key);
  if (known) return known;
  if (scope.isUnused && byScope.size > 0) return NEVER;

  const checker = new Checker(value, scope, context);
  const lowered = checker.lowerClosed(checker.read(value), false);
  const rule = checker.hasFailed ? NEVER : lowered;
  byScope.set(key, rule);
  if (!checker.hasFailed && !scope.isUnused) {
    const text = (): string => ruleNote(rule, scope.rows[0]?.model, context.schema);
    for (const span of checker.places) context.findings.notes.push({ span, text });
  }
  return rule;
}
