import type { ModelApi, RelationField, RouteTable, ValueField } from "@create-routes/core";
import {
  allOf,
  checksLinks,
  relationFields,
  rowRule,
  ruleAfterWrite,
  sentRelations,
  visibleRule,
} from "@create-routes/core";
import type { Property } from "../../print/escape.js";
import { objectLiteral } from "../../print/escape.js";
import { call } from "../../print/expressions.js";
import { readsCaller, setValues } from "../../services/set-values.js";
import type { ModelRoute } from "./model-route.js";
import type { RouteRules } from "./route-rules.js";
import { keyNames } from "./route-rules.js";
import type { UrlRows } from "./url-rows.js";

/** The context in which a route calls its service: the route's own rule, and what it fills in. */
export function routeContext(
  rules: RouteRules,
  urls: UrlRows,
  read: ModelRoute | undefined,
): string {
  const { route, file, output } = rules;
  const { operation } = route.target;
  const access = objectLiteral([
    ...storedRows(rules, read),
    ...(operation.startsWith("create") ? newRows(rules, urls) : []),
    ...(/^(create|update)/.test(operation) ? writtenRows(rules) : []),
    ["shown", operation.endsWith("Many") && operation !== "findMany" ? "query" : undefined],
  ]);
  return call(file.use(output.lib("service/access", "viaRoute")), "req", access);
}

function storedRows(rules: RouteRules, read: ModelRoute | undefined): Property[] {
  const { route, output } = rules;
  const { operation, collection } = route.target;
  if (operation.startsWith("create")) return [];
  const verb = operation.startsWith("update") ? "mayUpdate" : "mayDelete";
  if (operation.endsWith("One")) {
    return [
      ["rows", rules.where(operation === "findOne" ? "mayRead" : verb, rowRule(route))],
      ["visible", rules.visible(visibleRule(route, read, output.table.settings))],
      ["key", keyNames(collection)],
    ];
  }
  const { parent } = collection;
  const gate =
    parent && rules.where("mayEnter", allOf([parent.row, parent.filter]), parent.collection.api);
  const own = rules.where(
    operation === "findMany" ? "mayList" : verb,
    allOf([route.access.row, route.access.filter]),
  );
  return [
    [
      "rows",
      parent && gate
        ? objectLiteral([
            [parent.relation.name, gate],
            ["AND", own],
          ])
        : own,
    ],
  ];
}

function newRows(rules: RouteRules, urls: UrlRows): Property[] {
  const { route, file, output } = rules;
  const { set } = route.target;
  const parent = urls.enterParent(rules, "tx");
  rules.usesUser ||= readsCaller(set);
  const withoutUser = route.access.login === "required" ? undefined : "null";
  const values = setValues(
    set,
    { user: "req.user", params: "req.params", withoutUser },
    file,
    output,
  );
  return [
    ["parent", parent && `(tx) => ${parent}`],
    ["fixed", set.length > 0 ? objectLiteral(values) : undefined],
  ];
}

function writtenRows(rules: RouteRules): Property[] {
  const { route, output } = rules;
  const { api, collection, operation, set } = route.target;
  const isCreate = operation.startsWith("create");
  const fixed = [
    ...set.map(({ field }) => field),
    ...(isCreate ? (collection.parent?.relation.from ?? []) : []),
  ];
  return [
    ["after", rules.where(isCreate ? "mayCreate" : "mayKeep", ruleAfterWrite(route))],
    skipsLinks(api, sentRelations(route.target), fixed, output.table),
  ];
}

/** For a route whose clients can send no link that needs a check, where an interceptor could add one. */
export function skipsLinks(
  { model }: ModelApi,
  sent: readonly RelationField[],
  fixed: readonly ValueField[],
  table: RouteTable,
): Property {
  const keys = relationFields(model).filter(
    ({ from, isManyToMany }) => !isManyToMany && from.some((field) => !fixed.includes(field)),
  );
  return !checksLinks(sent, table) && checksLinks(keys, table) ? "skipsLinks: true" : undefined;
}
