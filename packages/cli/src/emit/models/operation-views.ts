import type { ModelOperation } from "@create-routes/core";
import {
  allOf,
  bodyFields,
  camelCase,
  defaultPath,
  inherited,
  returnsTo,
} from "@create-routes/core";
import type { Property } from "../escape.js";
import { member, objectLiteral } from "../escape.js";
import type { HandlerScope, ModelRoute } from "./handler-scope.js";
import { selectLiteral } from "./inherited-names.js";
import { beginIsolated, ruleIsolation, writesByKey } from "./isolation.js";
import { loadParent, rowRefusal } from "./refusals.js";
import type { Known } from "./row-conditions.js";
import {
  foreignKeyValues,
  needsParentRow,
  rowCondition,
  uniqueCondition,
} from "./row-conditions.js";
import { delegate } from "./symbols.js";
import { writeView } from "./write-view.js";

/** What `templates/module/controller/<operation>.hbs` is filled with. */
type View = Record<string, unknown>;
type ViewBuilder = (scope: HandlerScope, read: ModelRoute | undefined) => View;

const NO_VALUES: Known = new Map();

function rowName(scope: HandlerScope): string {
  return scope.file.local(camelCase(scope.api.name));
}

function rowsName(scope: HandlerScope): string {
  return scope.file.local(camelCase(defaultPath(scope.api.model)));
}

function keyOf(scope: HandlerScope, value: (field: string) => string): Property[] {
  return (scope.api.model.key?.fields ?? []).map(({ name }) => [name, value(name)]);
}

/** The client's filter, with what the route adds to it. */
function filteredWhere(scope: HandlerScope, verb: string, parentKey = NO_VALUES): string {
  const { row, filter } = scope.route.access;
  const rule = scope.where(verb, allOf([row, filter]));
  if (!rule && parentKey.size === 0) return "query.where";
  const key = [...parentKey].map(([field, value]): Property => [field.name, value]);
  return objectLiteral([...key, ["AND", rule ? `[query.where, ${rule}]` : "query.where"]]);
}

/** The row that the URL names, with the route's rule and its ancestors'. */
function namedRow(
  scope: HandlerScope,
  verb: string,
): { before: string[]; where: string; plain: string; guard: string | false } {
  const { collection, route } = scope;
  const parent = needsParentRow(collection) ? loadParent(scope) : undefined;
  const key = parent?.key ?? foreignKeyValues(collection.parent, "req.params") ?? NO_VALUES;
  const above = inherited(collection);
  const whole = allOf([route.access.row, route.access.filter, above.row, above.filter]);
  const rule = scope.where(verb, whole);
  const plain = objectLiteral([...rowCondition(collection, "req.params"), ["AND", rule]]);
  const isApart = writesByKey(scope) && returnsTo(scope.api.model, whole);
  const unique = uniqueCondition(collection, "req.params", key);
  return {
    before: parent?.statements ?? [],
    where: objectLiteral([...unique, ["AND", isApart ? undefined : rule]]),
    plain,
    guard: isApart && plain,
  };
}

function keySelect(scope: HandlerScope): string {
  return selectLiteral(
    scope.api.model,
    keyOf(scope, () => "true"),
  );
}

function singleWrite(scope: HandlerScope, updated?: string): View {
  const view = writeView(scope, { updated });
  const key = keyOf(scope, (field) => member("written", field));
  return {
    ...view,
    row: rowName(scope),
    written: objectLiteral([...key, ["AND", view.after]]),
    forbidden: view.after && scope.lib("http-error", "forbidden"),
    rowReply: scope.lib("reply", "rowReply"),
  };
}

function bulkWrite(scope: HandlerScope, updated?: string): View {
  const { provider } = scope.output.table.schema;
  const canReturn =
    provider === "sqlite" || provider === "postgresql" || provider === "cockroachdb";
  const view = writeView(scope, { updated, needsTransaction: !canReturn });
  return {
    ...view,
    canReturn,
    key: keySelect(scope),
    table: (view.after ?? (!canReturn && updated)) && scope.table,
    requireAll: view.after && scope.lib("write-checks", "requireAll"),
    writtenReply: scope.lib("reply", "writtenReply"),
  };
}

/** A delete runs in a transaction with a callback only when it must be isolated. */
function deletion(scope: HandlerScope): View {
  const isolation = ruleIsolation(scope);
  return {
    begin: isolation && beginIsolated(isolation, scope.file, scope.output),
    db: isolation ? delegate("tx", scope.api) : scope.db,
  };
}

export const VIEWS: Record<ModelOperation, ViewBuilder> = {
  findMany(scope) {
    const parent = loadParent(scope);
    return {
      before: parent.statements,
      where: filteredWhere(scope, "mayList", parent.key),
      rows: rowsName(scope),
      db: scope.db,
      listReply: scope.lib("reply", "listReply"),
    };
  },
  findOne: (scope, read) => ({
    ...namedRow(scope, "mayRead"),
    row: rowName(scope),
    db: scope.db,
    refusal: rowRefusal(scope, read),
    rowReply: scope.lib("reply", "rowReply"),
  }),
  createOne: (scope) => ({
    ...singleWrite(scope),
    location: locationOf(scope),
  }),
  createMany(scope) {
    const view = bulkWrite(scope);
    // Without RETURNING, a key that the database makes is known only from a create of its own.
    const keyFields = scope.api.model.key?.fields ?? [];
    return { ...view, isKeySent: keyFields.every((field) => field.default === undefined) };
  },
  updateOne(scope, read) {
    const row = namedRow(scope, "mayUpdate");
    return {
      ...row,
      ...singleWrite(scope, row.plain),
      nullIfUnmatched: scope.lib("database-errors", "nullIfUnmatched"),
      refusal: rowRefusal(scope, read),
    };
  },
  updateMany(scope) {
    const where = filteredWhere(scope, "mayUpdate");
    const view = bulkWrite(scope, "where");
    const sent = bodyFields(scope.collection);
    return {
      ...view,
      where,
      inBatches: !view.canReturn && scope.lib("keys", "inBatches"),
      mayChangeKey: scope.api.model.key?.fields.some((field) => sent.includes(field)),
    };
  },
  deleteOne(scope, read) {
    return {
      ...namedRow(scope, "mayDelete"),
      ...deletion(scope),
      isSilent: !scope.collection.isResource,
      row: rowName(scope),
      nullIfUnmatched: scope.lib("database-errors", "nullIfUnmatched"),
      refusal: rowRefusal(scope, read),
      rowReply: scope.lib("reply", "rowReply"),
    };
  },
  deleteMany(scope) {
    const byKey = writesByKey(scope) && {
      key: keySelect(scope),
      table: scope.table,
      inBatches: scope.lib("keys", "inBatches"),
    };
    return {
      ...deletion(scope),
      prisma: scope.prisma,
      byKey,
      where: filteredWhere(scope, "mayDelete"),
      rows: rowsName(scope),
      listReply: scope.lib("reply", "listReply"),
    };
  },
};

/** A resource answers a create with 200, and so without a `Location`. */
function locationOf(scope: HandlerScope): string | undefined {
  if (scope.collection.isResource) return undefined;
  const key = scope.collection.params.map(({ field }) => member(rowName(scope), field.name));
  return `${scope.lib("reply", "locationOf")}(req, ${key.join(", ")})`;
}
