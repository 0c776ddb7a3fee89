import { callerPaths, fieldsRead, usesNow } from "../../policy/index.js";
import type { Field, Model } from "../../schema/data-model.js";
import { relationFields } from "../../schema/data-model.js";
import type { RouteTable } from "../../table/route.js";
import { allRoutes } from "../../table/route.js";
import type { Rule } from "../../table/rule.js";
import { ALWAYS } from "../../table/rule.js";

const GRANT_FIELDS = ["role", "resource", "action"];

/** Every rule that the app may test. */
export function allRules(table: RouteTable): Set<Rule> {
  const rules = new Set([table.admin, table.active, table.docsAccess?.caller ?? ALWAYS]);
  for (const { access, target } of allRoutes(table)) {
    const parent = target.kind === "model" ? target.collection.parent : undefined;
    const { caller, row, after, filter } = access;
    for (const rule of [caller, row, after, filter, parent?.row, parent?.filter]) {
      rules.add(rule ?? ALWAYS);
    }
  }
  for (const { readRule, linkRule, service } of table.models) {
    rules.add(readRule).add(linkRule);
    for (const { caller, rows, visible = ALWAYS, after, ways = [] } of Object.values(service)) {
      const parts = [caller, rows, visible, after, ...ways.flatMap((way) => [way.rows, way.after])];
      for (const rule of parts) rules.add(rule);
    }
  }
  return rules;
}

/** What `set` reads through `@req_user` to fill the fields that `counts`. */
function setSources(table: RouteTable, counts: (field: Field, model: Model) => boolean): Field[][] {
  return table.models.flatMap(({ set, model }) =>
    set.flatMap(({ field, operand }) =>
      operand.kind === "field" && counts(field, model) ? [[...operand.via, operand.field]] : [],
    ),
  );
}

/** All that rules and `set` read through `@req_user`, each as its relations and then its field. */
export function callerReads(table: RouteTable): Field[][] {
  return [...[...allRules(table)].flatMap(callerPaths), ...setSources(table, () => true)];
}

/** The fields, of any model, by which a caller could raise their own rights. */
export function privilegedFields(table: RouteTable): Set<Field> {
  const { auth } = table;
  if (!auth) return new Set();
  const rules = [...allRules(table)];
  const decidesAccess = (field: Field, model: Model): boolean =>
    relationFields(model).some(({ from }) => from.some((key) => key === field)) ||
    rules.some((rule) => fieldsRead(rule).has(field));
  const fields = [
    auth.password,
    auth.role,
    ...relationFields(auth.model).filter((relation) => relation.isManyToMany),
    ...(auth.permissions?.fields.filter(({ name }) => GRANT_FIELDS.includes(name)) ?? []),
    ...rules.flatMap(callerPaths).flat(),
    ...setSources(table, decidesAccess).flat(),
  ];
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

/** Whether any rule or `set` reads `@now`. */
export function readsClock(table: RouteTable): boolean {
  const isSet = table.models.some(({ set }) => set.some(({ operand }) => operand.kind === "now"));
  return isSet || [...allRules(table)].some(usesNow);
}
