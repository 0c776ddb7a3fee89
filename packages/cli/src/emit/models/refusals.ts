import type { Collection, Parent, Rule } from "@create-routes/core";
import { allOf, inherited, isAlways, ruleKey, wholeRule } from "@create-routes/core";
import { literal, member, objectLiteral } from "../escape.js";
import { render } from "../template.js";
import type { HandlerScope, ModelRoute } from "./handler-scope.js";
import { selectLiteral } from "./inherited-names.js";
import type { Known } from "./row-conditions.js";
import { ownValues, rowCondition } from "./row-conditions.js";
import { delegate, modelTable } from "./symbols.js";

/** The 404 for the row that the URL names. */
function missing(collection: Collection, scope: HandlerScope): string {
  const table = scope.file.use(modelTable(collection.api, scope.output));
  const own = [...ownValues(collection, "req.params")];
  const key = collection.isResource
    ? objectLiteral(own.map(([field, value]) => [field.name, value]))
    : "req.params";
  return `${scope.lib("reply", "missing")}(${table}, ${key})`;
}

/**
 * The statements for when no row met the rule: 403 if the row is among the `visible` ones,
 * else 404. Without `visible` there is nothing to deny, or nothing that may be told.
 */
function refusal(
  collection: Collection,
  visible: Rule | undefined,
  scope: HandlerScope,
  client = scope.prisma,
): string {
  if (!visible) return `throw ${missing(collection, scope)};`;
  const narrowed = scope.where("maySee", visible, collection.api);
  return render("controller/refusal", {
    db: delegate(client, collection.api),
    where: objectLiteral([...rowCondition(collection, "req.params"), ["AND", narrowed]]),
    forbidden: scope.lib("http-error", "forbidden"),
    missing: missing(collection, scope),
  });
}

/** For a route about one row. `read` is the collection's own route for reading it, if any. */
export function rowRefusal(scope: HandlerScope, read: ModelRoute | undefined): string {
  const { route, collection, api } = scope;
  const above = inherited(collection);
  const filter = allOf([route.access.filter, above.filter]);
  if (isAlways(route.access.row) && isAlways(above.row))
    return refusal(collection, undefined, scope);
  if (scope.output.table.settings.denyAs === 403) return refusal(collection, filter, scope);
  const readable = read ? wholeRule(read) : api.readRule;
  const isSameAsRead = ruleKey(readable) === ruleKey(wholeRule(route));
  return refusal(collection, isSameAsRead ? undefined : allOf([filter, readable]), scope);
}

/** The statements for when the parent in the URL is missing or fails its rule. */
function parentRefusal(
  { collection, row, filter }: Parent,
  scope: HandlerScope,
  client: string,
): string {
  const mayTell = !isAlways(row) && scope.output.table.settings.denyAs === 403;
  return refusal(collection, mayTell ? filter : undefined, scope, client);
}

/** Verifies in `tx` that a parent which was loaded with `keepsWhere` still passes. */
export function recheckParent(scope: HandlerScope): string[] {
  const { parent } = scope.collection;
  if (!parent) return [];
  const view = {
    name: scope.file.local("parent"),
    db: delegate("tx", parent.collection.api),
    refusal: parentRefusal(parent, scope, "tx"),
  };
  return [render("controller/parent-again", view)];
}

/** Loads the parent that the URL names, which verifies the whole chain and its rules. */
export function loadParent(
  scope: HandlerScope,
  { client = scope.prisma, keepsWhere = false } = {},
): { statements: string[]; key: Known } {
  const { parent } = scope.collection;
  if (!parent) return { statements: [], key: new Map() };
  const { collection, relation, row, filter } = parent;
  const name = scope.file.local("parent");
  const rule = scope.where("mayEnter", allOf([row, filter]), collection.api);
  const statement = render("controller/parent", {
    name,
    keepsWhere,
    db: delegate(client, collection.api),
    where: objectLiteral([...rowCondition(collection, "req.params"), ["AND", rule]]),
    select: selectLiteral(
      relation.target,
      relation.to.map((field) => [field.name, "true"]),
    ),
    refusal: parentRefusal(parent, scope, client),
  });
  const key: Known = new Map();
  for (const [index, field] of relation.from.entries()) {
    const target = relation.to[index];
    const value = member(name, target?.name ?? "");
    const mayBeNull = target?.isOptional ?? false;
    key.set(
      field,
      mayBeNull
        ? `${scope.lib("write-checks", "filled")}(${value}, ${literal(field.name)})`
        : value,
    );
  }
  return { statements: [statement], key };
}
