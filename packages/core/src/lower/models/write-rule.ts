import { assuming, fieldsRead } from "../../policy/index.js";
import { nodesOf, pathsOf } from "../../policy/inspect.js";
import type { Model, ValueField } from "../../schema/data-model.js";
import { valueFields } from "../../schema/data-model.js";
import type { Collection, ModelTarget } from "../../table/model-api.js";
import type { Route } from "../../table/route.js";
import type { Rule } from "../../table/rule.js";
import { allOf, ALWAYS } from "../../table/rule.js";

/** The fields that a body may have on a collection's routes. The parent's key is the URL's. */
export function bodyFields({ api, parent }: Collection): ValueField[] {
  return api.writable.filter((field) => !parent?.relation.from.includes(field));
}

/** What is still to be tested once a route has written a row. */
export function ruleAfterWrite({ access, target }: Route<ModelTarget>): Rule {
  const { api, collection, operation, set } = target;
  if (operation.startsWith("create")) {
    const assumptions = set.flatMap(({ field, operand }) =>
      operand.kind === "field" && operand.via.length === 0 && operand.field.kind !== "relation"
        ? { field, equalsCallerField: operand.field }
        : [],
    );
    const rule = allOf([access.row, access.after ?? access.filter]);
    const isAsSet = access.login === "required" && !api.hooks.has("creating");
    return isAsSet ? assuming(rule, assumptions) : rule;
  }
  if (access.after) return access.after;
  // The rule held before the update, and still does unless the update touches what it reads.
  const rule = allOf([access.row, access.filter]);
  if (api.hooks.has("updating")) return rule;
  const read = fieldsRead(rule);
  const stamped = valueFields(api.model).filter((field) => field.isUpdatedAt);
  const changing = [...bodyFields(collection), ...api.links, ...stamped];
  return changing.some((field) => read.has(field)) ? rule : ALWAYS;
}

/** Whether a rule comes back to the model's own table, where a written row could vouch for itself. */
export function returnsTo(model: Model, rule: Rule): boolean {
  return nodesOf(rule)
    .flatMap(pathsOf)
    .some(({ side, via }) => side === "row" && via.some((step) => step.target === model));
}
