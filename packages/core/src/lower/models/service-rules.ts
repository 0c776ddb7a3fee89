import { readOperand, resolveAccess, withoutParams } from "../../policy/index.js";
import type { RelationField } from "../../schema/data-model.js";
import { groupBy } from "../../source/group-by.js";
import type { Access } from "../../table/access.js";
import type { Context } from "../../table/context.js";
import { quietly } from "../../table/context.js";
import type {
  Collection,
  ModelApi,
  ModelOperation,
  ModelTarget,
  ServiceRule,
} from "../../table/model-api.js";
import { OPERATIONS } from "../../table/model-api.js";
import { param, paramNames } from "../../table/path.js";
import type { Route } from "../../table/route.js";
import type { Rule } from "../../table/rule.js";
import {
  allOf,
  ALWAYS,
  anyOf,
  isAlways,
  isNever,
  LOGGED_IN,
  NEVER,
  ruleKey,
} from "../../table/rule.js";
import type { Settings } from "../../table/settings.js";
import { afterRule, twinRule } from "./after-rule.js";
import type { ModelConfig } from "./model-config.js";
import { impossibility, TWINS } from "./model-routes.js";
import { inherited } from "./read-rule.js";

type ModelRoute = Route<ModelTarget>;

/** One route's terms, where there is no URL. */
interface Way {
  gate: Rule;
  needsLogin: boolean;
  caller: Rule;
  filter: Rule;
  rows: Rule;
  after: Rule;
}

/** For each operation, the rules of the model's routes for it, or else the model's own `allow`. */
export function serviceRules(
  api: ModelApi,
  config: ModelConfig,
  routes: readonly ModelRoute[],
  context: Context,
): ModelApi["service"] {
  const byOperation = groupBy(routes, (route) => route.target.operation);
  const possible = OPERATIONS.filter((operation) => !impossibility(api.model, operation));
  return Object.fromEntries(
    possible.map((operation) => {
      const ways =
        byOperation
          .get(operation)
          ?.map(({ access, target }) => wayOf(operation, access, inherited(target.collection))) ??
        unroutedWays(api, config, operation, routes, context);
      return [operation, anyWay(operation, ways, api, context.settings)];
    }),
  );
}

/** The model's `set`, as far as code can fill it. Its mistakes are told where routes read it. */
export function serviceSet({ set }: ModelConfig, context: Context): ModelApi["set"] {
  return [...set].flatMap(([field, value]) => {
    const operand = readOperand(value, field, [], quietly(context));
    return operand && operand.kind !== "param" ? { field, operand } : [];
  });
}

function wayOf(operation: ModelOperation, access: Access, above: { row: Rule; filter: Rule }): Way {
  const needsLogin = access.login === "required";
  const caller = withoutParams(access.caller);
  const rows = allOf([access.row, access.filter, above.row, above.filter]);
  const isCreate = operation.startsWith("create");
  // Code can write what a URL fixes, so the ancestors' rules must hold afterwards too.
  const after = access.after
    ? allOf([isCreate ? access.row : ALWAYS, access.after, above.row, above.filter])
    : rows;
  return {
    gate: allOf([needsLogin ? LOGGED_IN : ALWAYS, caller]),
    needsLogin,
    caller,
    filter: withoutParams(allOf([access.filter, above.filter])),
    rows: isCreate ? ALWAYS : withoutParams(rows),
    after: isCreate || operation.startsWith("update") ? withoutParams(after) : ALWAYS,
  };
}

/** The model's `allow`, within its filters and, if it is served only under parents, their rules. */
function unroutedWays(
  { model }: ModelApi,
  { options, operations, span = model.span }: ModelConfig,
  operation: ModelOperation,
  routes: readonly ModelRoute[],
  context: Context,
): Way[] {
  if (!(options.allow ?? options.authentication)) return [];
  const twin = operations[TWINS[operation] ?? operation]?.options ?? {};
  const scratch = quietly(context);
  const singles = routes.filter(({ target }) => target.operation === TWINS[operation]);
  const served = singles.length > 0 ? singles : routes;
  const collections = [...new Set(served.map(({ target }) => target.collection))];
  return (collections.length > 0 ? collections : [undefined]).map((collection) => {
    const own = routes.filter(({ target }) => target.collection === collection);
    const params = new Set(own.flatMap(({ segments }) => paramNames(segments)));
    const rows = [{ model, via: [] }, ...ancestorsOf(collection, [])];
    const place = {
      kind: "model",
      method: "GET",
      segments: [...params].map(param),
      span,
      rows,
    } as const;
    const written = resolveAccess(
      [context.defaults, options, { filter: twin.filter }],
      place,
      scratch,
    );
    const after = afterRule(written, {
      isCreate: operation.startsWith("create"),
      isShared: true,
      ofTwin: twin.allowAfter && twinRule(twin.allowAfter, model, scratch),
    });
    const parent = collection?.parent;
    const needsLogin = parent?.needsLogin ?? false;
    const access: Access = {
      ...written,
      after,
      login: needsLogin ? "required" : written.login,
      caller: allOf([written.caller, parent?.caller ?? ALWAYS]),
    };
    const above = collection ? inherited(collection) : { row: ALWAYS, filter: ALWAYS };
    const way = wayOf(operation, access, above);
    // Closing a bulk route must not open, to code, a way round the single one's rule.
    const single = singles.find(({ target }) => target.collection === collection);
    return single ? both(way, wayOf(operation, single.access, above)) : way;
  });
}

function both(a: Way, b: Way): Way {
  return {
    gate: allOf([a.gate, b.gate]),
    needsLogin: a.needsLogin || b.needsLogin,
    caller: allOf([a.caller, b.caller]),
    filter: allOf([a.filter, b.filter]),
    rows: allOf([a.rows, b.rows]),
    after: allOf([a.after, b.after]),
  };
}

function ancestorsOf(
  collection: Collection | undefined,
  below: RelationField[],
): { model: ModelApi["model"]; via: RelationField[] }[] {
  if (!collection?.parent) return [];
  const { relation, collection: above } = collection.parent;
  const via = [...below, relation];
  return [{ model: relation.target, via }, ...ancestorsOf(above, via)];
}

function anyWay(
  operation: ModelOperation,
  all: readonly Way[],
  { readRule }: ModelApi,
  { denyAs }: Settings,
): ServiceRule {
  const ways = all.filter((way) => !isNever(way.gate));
  const needsLogin =
    all.length > 0 && (ways.length > 0 ? ways : all).every((way) => way.needsLogin);
  if (ways.length === 0) return { needsLogin, caller: NEVER, rows: ALWAYS, after: ALWAYS };
  const isOneGate = new Set(ways.map((way) => ruleKey(way.gate))).size === 1;
  const gated = (way: Way, rule: Rule): Rule => (isOneGate ? rule : allOf([way.gate, rule]));
  const any = (part: "rows" | "filter" | "after"): Rule =>
    ways.some((way) => !isAlways(way[part]))
      ? anyOf(ways.map((way) => gated(way, way[part])))
      : ALWAYS;

  const [rows, filter] = [any("rows"), any("filter")];
  const isRead = operation === "findOne";
  const isTold = ruleKey(rows) !== ruleKey(filter) && (denyAs === 403 || !isRead);
  const distinct = new Map(
    ways.map((way) => [`${ruleKey(gated(way, way.rows))} ${ruleKey(way.after)}`, way]),
  );
  const differ = new Set(ways.map((way) => ruleKey(way.after))).size > 1;
  return {
    needsLogin,
    caller: anyOf(ways.map((way) => (needsLogin ? way.caller : way.gate))),
    rows,
    visible: isTold ? (denyAs === 403 ? filter : allOf([filter, readRule])) : undefined,
    after: any("after"),
    ways:
      differ && operation.startsWith("update")
        ? [...distinct.values()].map((way) => ({ rows: gated(way, way.rows), after: way.after }))
        : undefined,
  };
}
