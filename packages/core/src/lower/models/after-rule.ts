import type { Entry } from "../../config/value.js";
import { comparison, nullTest } from "../../policy/build.js";
import { checkRule, usesCaller, usesParams, withoutParams } from "../../policy/index.js";
import type { Model } from "../../schema/data-model.js";
import type { Access } from "../../table/access.js";
import type { Context } from "../../table/context.js";
import type { Collection, ModelTarget } from "../../table/model-api.js";
import type { Rule } from "../../table/rule.js";
import { allOf, ALWAYS, anyOf } from "../../table/rule.js";

interface Write {
  isCreate: boolean;
  /** Its `allowAfter` comes from a level that it shares with other operations. */
  isShared: boolean;
  /** For a bulk write with a rule of its own: the `allowAfter` of the single one. */
  ofTwin?: Rule;
}

/** What takes the place of the route's own rule for a written row, if anything does. */
export function afterRule({ row, filter, after }: Access, write: Write): Rule | undefined {
  const { isCreate, isShared, ofTwin } = write;
  // An `allowAfter` that is shared with updates only widens the filter for a new row.
  const lifted = after && isCreate && isShared ? anyOf([filter, after]) : after;
  const own = lifted && allOf([lifted, tiedToRequest(filter)]);
  if (!ofTwin) return own;
  return allOf([ofTwin, own ?? (isCreate ? filter : allOf([row, filter]))]);
}

/** The parts of a filter that read the caller or the URL, which no `allowAfter` lifts. */
function tiedToRequest(filter: Rule): Rule {
  const isTied = (rule: Rule): boolean => usesCaller(rule) || usesParams(rule);
  if (!isTied(filter)) return ALWAYS;
  if (filter.kind === "and") return allOf(filter.rules.map(tiedToRequest));
  if (filter.kind !== "or") return filter;
  // Lifting one alternative would lift them all.
  return anyOf(filter.rules.map((part) => (isTied(part) ? tiedToRequest(part) : part)));
}

/** A single-row route's rule, for its bulk twin, whose URL has no key. */
export function twinRule({ value }: Entry, model: Model, context: Context): Rule {
  const params = model.key?.fields.map(({ name }) => name) ?? [];
  return withoutParams(checkRule(value, { rows: [{ model, via: [] }], params }, context));
}

/** Where both `set` and the parent in the URL give a field, they must give the same. */
export function agreement(
  { field, operand }: ModelTarget["set"][number],
  { parent }: Collection,
): Rule {
  const stored = { kind: "field", side: "row", via: [], field } as const;
  if (operand.kind === "null") return nullTest(stored, true);
  const source = parent?.relation.to[parent.relation.from.indexOf(field)];
  const given = parent?.collection.params.find((key) => key.field === source);
  const isTheUrl = operand.kind === "param" && operand.name === given?.param;
  return isTheUrl ? ALWAYS : comparison(stored, "=", operand);
}
