import { through, withoutParams } from "../../policy/index.js";
import { fullRule } from "../../table/access.js";
import type { Context } from "../../table/context.js";
import type { Collection, ModelApi, ModelTarget } from "../../table/model-api.js";
import type { Route } from "../../table/route.js";
import type { Rule } from "../../table/rule.js";
import { allOf, ALWAYS, anyOf, isNever } from "../../table/rule.js";

/** What the ancestors in the URL ask, as rules about the collection's own row. */
export function inherited({ parent }: Collection): { row: Rule; filter: Rule } {
  if (!parent) return { row: ALWAYS, filter: ALWAYS };
  const via = [parent.relation];
  return { row: through(parent.row, via), filter: through(parent.filter, via) };
}

/** All that must hold for a route to answer with a row. */
export function wholeRule({ access, target }: Route<ModelTarget>): Rule {
  const { row, filter } = inherited(target.collection);
  return allOf([fullRule(access), access.filter, row, filter]);
}

/** A relation shows a row only if some route would show that row by itself. */
export function readRuleOf(routes: readonly Route<ModelTarget>[]): Rule {
  const reads = routes.filter((route) => route.target.operation === "findOne");
  return withoutParams(anyOf(reads.map(wholeRule)));
}

/** Callers may always point at themselves. Without login, no caller has rights to overstep. */
export function linkRuleOf({ model, readRule }: ModelApi, { auth }: Context): Rule {
  if (!auth) return isNever(readRule) ? ALWAYS : readRule;
  if (auth.model !== model || !model.key) return readRule;
  const isCaller = model.key.fields.map((field): Rule => ({
    kind: "compare",
    left: { kind: "field", side: "row", via: [], field },
    operator: "=",
    right: { kind: "field", side: "caller", via: [], field },
  }));
  return anyOf([readRule, allOf(isCaller)]);
}
