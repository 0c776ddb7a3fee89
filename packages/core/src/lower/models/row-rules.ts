import type { ModelTarget, Parent } from "../../table/model-api.js";
import type { Route } from "../../table/route.js";
import type { Rule } from "../../table/rule.js";
import { allOf, isAlways, ruleKey } from "../../table/rule.js";
import type { Settings } from "../../table/settings.js";
import { inherited, wholeRule } from "./read-rule.js";

/** What a stored row must meet on a route whose caller has passed: its rule and its ancestors'. */
export function rowRule({ access, target }: Route<ModelTarget>): Rule {
  const above = inherited(target.collection);
  return allOf([access.row, access.filter, above.row, above.filter]);
}

/**
 * The rows for which a refusal is a 403 and not a 404. Undefined when there is nothing to deny, or
 * nothing that may be told. `read` is the collection's own route for reading a row, if any.
 */
export function visibleRule(
  route: Route<ModelTarget>,
  read: Route<ModelTarget> | undefined,
  { denyAs }: Settings,
): Rule | undefined {
  const above = inherited(route.target.collection);
  const filter = allOf([route.access.filter, above.filter]);
  if (isAlways(route.access.row) && isAlways(above.row)) return undefined;
  if (denyAs === 403) return filter;
  const readable = read ? wholeRule(read) : route.target.api.readRule;
  return ruleKey(readable) === ruleKey(wholeRule(route)) ? undefined : allOf([filter, readable]);
}

/** The same for the parent in a URL. */
export function visibleParent({ row, filter }: Parent, { denyAs }: Settings): Rule | undefined {
  return !isAlways(row) && denyAs === 403 ? filter : undefined;
}
