import type { Rule } from "../policy/index.js";
import { ALWAYS, callerPaths } from "../policy/index.js";
import type { RouteTable } from "../routes/route.js";
import { allRoutes, routesOfKind } from "../routes/route.js";
import type { Field } from "../schema/data-model.js";
import { relationFields } from "../schema/data-model.js";

/** Every rule that the app may test. */
export function allRules(table: RouteTable): Set<Rule> {
  const rules = new Set([table.admin]);
  for (const { access, target } of allRoutes(table)) {
    const parent = target.kind === "model" ? target.collection.parent : undefined;
    const { caller, row, after, filter } = access;
    for (const rule of [caller, row, after, filter, parent?.row, parent?.filter]) {
      rules.add(rule ?? ALWAYS);
    }
  }
  for (const { readRule, linkRule } of table.models) rules.add(readRule).add(linkRule);
  return rules;
}

/** All that rules and `set` read through `@req_user`, each as its relations and then its field. */
export function callerReads(table: RouteTable): Field[][] {
  const filled = routesOfKind(table, "model")
    .flatMap((route) => route.target.set)
    .flatMap(({ operand }) => (operand.kind === "field" ? [[...operand.via, operand.field]] : []));
  return [...[...allRules(table)].flatMap(callerPaths), ...filled];
}

/** The fields, of any model, by which a caller could raise their own rights. */
export function privilegedFields(table: RouteTable): Set<Field> {
  const { auth } = table;
  if (!auth) return new Set();
  const links = relationFields(auth.model).filter((relation) => relation.isManyToMany);
  const fields = [auth.password, auth.role, ...links, ...callerReads(table).flat()];
  return new Set(
    fields.flatMap((field): Field[] => {
      if (field?.kind !== "relation") return field ? [field] : [];
      return [field, field.opposite ?? field].flatMap((end) => [end, ...end.from]);
    }),
  );
}

/** It takes the finished table, because a rule on any kind of route may read the caller. */
export function reserveForAdmins(table: RouteTable): void {
  const privileged = privilegedFields(table);
  for (const api of table.models) {
    api.adminOnly = [...api.writable, ...api.links]
      .filter((field) => privileged.has(field) && !api.opened.has(field.name))
      .map((field) => field.name);
  }
}
