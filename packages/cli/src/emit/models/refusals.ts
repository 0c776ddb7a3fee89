import type { Collection, Rule } from "@create-routes/core";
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
function refusal(collection: Collection, visible: Rule | undefined, scope: HandlerScope): string {
  if (!visible) return `throw ${missing(collection, scope)};`;
  const narrowed = scope.where("maySee", visible, collection.api);
  return render("controller/refusal", {
    db: delegate(scope.prisma, collection.api),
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

/** Loads the parent that the URL names, which verifies the whole chain and its rules. */
export function loadParent(scope: HandlerScope): { statements: string[]; key: Known } {
  const { parent } = scope.collection;
  if (!parent) return { statements: [], key: new Map() };
  const { collection, relation, row, filter } = parent;
  const name = scope.file.local("parent");
  const rule = scope.where("mayEnter", allOf([row, filter]), collection.api);
  const mayTell = !isAlways(row) && scope.output.table.settings.denyAs === 403;
  const statement = render("controller/parent", {
    name,
    db: delegate(scope.prisma, collection.api),
    where: objectLiteral([...rowCondition(collection, "req.params"), ["AND", rule]]),
    select: selectLiteral(
      relation.target,
      relation.to.map((field) => [field.name, "true"]),
    ),
    refusal: refusal(collection, mayTell ? filter : undefined, scope),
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
