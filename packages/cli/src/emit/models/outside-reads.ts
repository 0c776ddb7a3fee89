import type { Field, Model, RelationField, RouteTable, Rule } from "@create-routes/core";
import {
  allOf,
  bodyFields,
  fieldsRead,
  nodesOf,
  pathsOf,
  relationFields,
  routesOfKind,
  ruleAfterWrite,
  wholeRule,
  withCaller,
} from "@create-routes/core";
import { apiOf } from "./api-of.js";
import type { ModelRoute } from "./handler-scope.js";

/** The foreign keys and the many-to-many relations that a route's body can write. */
export function sentRelations({ target }: ModelRoute): Record<"keys" | "links", RelationField[]> {
  const { api, collection, operation } = target;
  const sent = operation.startsWith("delete") ? [] : bodyFields(collection);
  return {
    keys: relationFields(api.model).filter(({ from }) => from.some((f) => sent.includes(f))),
    links: operation === "createOne" || operation === "updateOne" ? api.links : [],
  };
}

/** Whether another transaction can change a rule's verdict on a row that is named by `key`. */
function isRevocable(rule: Rule, key: readonly Field[]): boolean {
  return [...fieldsRead(rule)].some((field) => !key.includes(field));
}

export function isLinkRevocable(
  { target, to }: RelationField,
  table: RouteTable,
  hasCaller: boolean,
): boolean {
  const { linkRule } = apiOf(target, table);
  return isRevocable(hasCaller ? withCaller(linkRule) : linkRule, to);
}

export function hasRevocableLinks(route: ModelRoute, table: RouteTable): boolean {
  const { keys, links } = sentRelations(route);
  const hasCaller = route.access.login === "required";
  return [...keys, ...links].some((relation) => isLinkRevocable(relation, table, hasCaller));
}

/** For a create. In other writes, the ancestors' rules are part of the row's. */
export function hasRevocableParent({ target }: ModelRoute): boolean {
  const { parent } = target.collection;
  if (!parent || !target.operation.startsWith("create")) return false;
  return isRevocable(allOf([parent.row, parent.filter]), parent.relation.to);
}

export function readsOtherRows(rule: Rule): boolean {
  return nodesOf(rule)
    .flatMap(pathsOf)
    .some(({ side, via }) => side === "row" && via.length > 0);
}

const unwantedByTable = new WeakMap<RouteTable, Set<Model>>();

/** Whether a new row of this model can make the rule of some write false. */
export function canBreakRules(model: Model, table: RouteTable): boolean {
  const unwanted = unwantedByTable.get(table) ?? new Set(writeRules(table).flatMap(unwantedRows));
  unwantedByTable.set(table, unwanted);
  return unwanted.has(model);
}

function writeRules(table: RouteTable): Rule[] {
  const writes = routesOfKind(table, "model").filter(
    ({ target }) => !target.operation.startsWith("find"),
  );
  return [
    ...writes.flatMap((route) => [wholeRule(route), ruleAfterWrite(route)]),
    ...table.models.map((api) => api.linkRule),
  ];
}

/** The models of which a rule asks that some row does not exist. */
function unwantedRows(rule: Rule): Model[] {
  return nodesOf(rule).flatMap((node) => {
    if (node.kind === "every") return node.via.slice(-1).map((step) => step.target);
    if (node.kind !== "null" || !node.isNull || node.operand.kind !== "field") return [];
    const { field } = node.operand;
    return field.kind === "relation" && field.from.length === 0 ? [field.target] : [];
  });
}
