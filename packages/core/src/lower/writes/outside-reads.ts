import { fieldsRead, nodesOf, pathsOf } from "../../policy/index.js";
import type { Field, Model, RelationField } from "../../schema/data-model.js";
import { relationFields } from "../../schema/data-model.js";
import { apiOf } from "../../table/api-of.js";
import type { ModelTarget, Parent } from "../../table/model-api.js";
import type { RouteTable } from "../../table/route.js";
import { routesOfKind } from "../../table/route.js";
import type { Rule } from "../../table/rule.js";
import { allOf, isAlways } from "../../table/rule.js";
import { wholeRule } from "../models/read-rule.js";
import { bodyFields, ruleAfterWrite } from "../models/write-rule.js";

/** The foreign keys and the many-to-many relations that a route's body can write. */
export function sentRelations({ api, collection, operation }: ModelTarget): RelationField[] {
  if (!/^(create|update)/.test(operation)) return [];
  const sent = bodyFields(collection);
  const keys = relationFields(api.model).filter(({ from }) => from.some((f) => sent.includes(f)));
  return [...keys, ...(operation.endsWith("One") ? api.links : [])];
}

/** Whether the database's constraints are not enough for a write of these relations. */
export function checksLinks(relations: readonly RelationField[], table: RouteTable): boolean {
  return relations.some(
    ({ target, isManyToMany }) =>
      isManyToMany || table.schema.emulatesRelations || !isAlways(apiOf(target, table).linkRule),
  );
}

/** Whether another transaction can change a rule's verdict on a row that is named by `key`. */
function isRevocable(rule: Rule, key: readonly Field[]): boolean {
  return [...fieldsRead(rule)].some((field) => !key.includes(field));
}

export function isLinkRevocable({ target, to }: RelationField, table: RouteTable): boolean {
  return isRevocable(apiOf(target, table).linkRule, to);
}

export function isParentRevocable({ row, filter, relation }: Parent): boolean {
  return isRevocable(allOf([row, filter]), relation.to);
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
  const ofServices = table.models.flatMap(({ service: { findMany, findOne, ...others } }) =>
    Object.values(others).flatMap(({ rows, after }) => [rows, after]),
  );
  return [
    ...writes.flatMap((route) => [wholeRule(route), ruleAfterWrite(route)]),
    ...ofServices,
    ...table.models.map((api) => api.linkRule),
  ];
}

/** The models of which a rule asks that some row does not exist. */
export function unwantedRows(rule: Rule): Model[] {
  return nodesOf(rule).flatMap((node) => {
    if (node.kind === "every") return node.via.slice(-1).map((step) => step.target);
    if (node.kind !== "null" || !node.isNull || node.operand.kind !== "field") return [];
    const { field } = node.operand;
    return field.kind === "relation" && field.from.length === 0 ? [field.target] : [];
  });
}
