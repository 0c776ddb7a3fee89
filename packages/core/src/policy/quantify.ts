import type { Junction, Path, Quantifier, Rule } from "../table/rule.js";
import { allOf, ALWAYS, anyOf, junction, NEVER, partsOf, pathKey } from "../table/rule.js";
import { hasValue } from "./build.js";
import { dependsOnRow, operandsOf, pathsOf } from "./inspect.js";
import { quantified, rewrite } from "./rewrite.js";

/** Untangling can double a rule with each `or`, so it stops somewhere. */
const MOST_SPLITS = 256;

/** The to-many relations on a path, from the first to the last. */
export function toManySteps({ side, via }: Path): Path[] {
  return via.flatMap((step, index) => (step.isList ? { side, via: via.slice(0, index + 1) } : []));
}

function startsWith(path: Path, start: Path): boolean {
  return path.side === start.side && start.via.every((step, index) => path.via[index] === step);
}

/** Whether the rule speaks of the row that is picked from `path`, and does not pick its own. */
export function mentions(rule: Rule, path: Path): boolean {
  if ("rules" in rule) return rule.rules.some((part) => mentions(part, path));
  if ("rule" in rule && startsWith(path, rule)) return false;
  if (pathsOf(rule).some((own) => startsWith(own, path))) return true;
  return "rule" in rule && mentions(rule.rule, path);
}

function unquantified(rule: Rule): Path[] {
  if ("rules" in rule) return rule.rules.flatMap(unquantified);
  return "rule" in rule ? [] : pathsOf(rule).flatMap(toManySteps);
}

class Binder {
  splits = 0;
  /** The junction that the quantifier can be moved into, part by part. */
  readonly #outer: Junction["kind"];

  constructor(readonly kind: Quantifier["kind"]) {
    this.#outer = kind === "some" ? "or" : "and";
  }

  /** Puts the quantifier as far inside as it can go. */
  bind(rule: Rule, path: Path): Rule {
    if (this.splits > MOST_SPLITS || !mentions(rule, path)) return rule;
    if (!("rules" in rule)) return this.#close(rule, path);
    const inside = rule.rules.filter((part) => mentions(part, path));
    if (inside.length < rule.rules.length) {
      const bound = this.bind(junction(rule.kind, inside), path);
      const parts = rule.rules.map((part) => (inside.includes(part) ? bound : part));
      return junction(rule.kind, parts);
    }
    // A relation filter cannot look out of the related row, so what does is multiplied out.
    const mixed = path.side === "row" ? inside.find((part) => looksOutside(part, path)) : undefined;
    if (rule.kind === this.#outer && (mixed || path.side === "caller")) {
      return junction(
        rule.kind,
        inside.map((part) => this.bind(part, path)),
      );
    }
    if (!mixed) return this.#close(rule, path);
    this.splits++;
    const cases = partsOf(this.#outer, mixed).map((choice) =>
      junction(
        rule.kind,
        inside.map((part) => (part === mixed ? choice : part)),
      ),
    );
    return junction(
      this.#outer,
      cases.map((part) => this.bind(part, path)),
    );
  }

  #close(rule: Rule, path: Path): Rule {
    // `every` holds for an empty relation, but not when what it is compared with is missing.
    const otherSides = (node: Rule): Rule[] =>
      operandsOf(node)
        .filter((operand) => operand.kind !== "field" || !startsWith(operand, path))
        .map(hasValue);
    const whenEmpty =
      this.kind === "every"
        ? replaceMentions(rule, path, (node) => allOf(otherSides(node)))
        : ALWAYS;
    const regardless = replaceMentions(rule, path, () => NEVER);
    return anyOf([regardless, allOf([whenEmpty, quantified(this.kind, path, rule)])]);
  }
}

function looksOutside(rule: Rule, path: Path): boolean {
  if ("rules" in rule) return rule.rules.some((part) => looksOutside(part, path));
  return dependsOnRow(rule) && !mentions(rule, path);
}

/** Replaces each comparison and deeper quantifier that goes through `path`. */
function replaceMentions(rule: Rule, path: Path, replace: (node: Rule) => Rule): Rule {
  return rewrite(rule, (node) => {
    if (!mentions(node, path)) return node;
    return pathsOf(node).some((own) => startsWith(own, path)) ? replace(node) : undefined;
  });
}

/**
 * Makes all comparisons through one to-many relation speak of the same row of it. `some` is for a
 * rule as written, `every` for a negated one. Undefined when the result would be too large.
 */
export function quantify(kind: Quantifier["kind"], rule: Rule): Rule | undefined {
  const paths = [...new Map(unquantified(rule).map((path) => [pathKey(path), path])).values()];
  // The caller's rows are walked in JavaScript, around the `where`, so they are bound last.
  const order = (path: Path): number => Number(path.side === "caller");
  paths.sort((a, b) => order(a) - order(b) || b.via.length - a.via.length);
  const binder = new Binder(kind);
  const bound = paths.reduce((body, path) => binder.bind(body, path), rule);
  return binder.splits > MOST_SPLITS ? undefined : bound;
}
