import type { RelationField } from "../../schema/data-model.js";
import { relationFields } from "../../schema/data-model.js";
import { groupBy } from "../../source/group-by.js";
import type { HookName, ModelApi, ModelTarget, Parent } from "../../table/model-api.js";
import type { Route, RouteTable } from "../../table/route.js";
import { routesOfKind } from "../../table/route.js";
import type { Rule } from "../../table/rule.js";
import { isAlways } from "../../table/rule.js";
import type { WriteOperation } from "../../table/write-plan.js";
import { rowRule } from "../models/row-rules.js";
import { ruleAfterWrite } from "../models/write-rule.js";

export type Verb = "create" | "update" | "delete";

/** All that bears on a write of a model, by whichever route or from code. */
export interface Subject {
  api: ModelApi;
  table: RouteTable;
  verb: Verb;
  /** The rules on stored rows and on written ones, without those that always hold. */
  before: Rule[];
  after: Rule[];
  /** The rules about the caller alone. */
  callers: Rule[];
  hasWays: boolean;
  parents: Parent[];
  /** The relations that its data can write. */
  relations: RelationField[];
  /** The model's hooks on either side of this kind of write. */
  hookBefore?: HookName;
  hookAfter?: HookName;
}

const HOOKS: Record<Verb, [HookName, HookName]> = {
  create: ["creating", "created"],
  update: ["updating", "updated"],
  delete: ["deleting", "deleted"],
};

const routesByTable = new WeakMap<RouteTable, Map<ModelApi, Route<ModelTarget>[]>>();

function routesOf(api: ModelApi, table: RouteTable): Route<ModelTarget>[] {
  const index =
    routesByTable.get(table) ?? groupBy(routesOfKind(table, "model"), ({ target }) => target.api);
  routesByTable.set(table, index);
  return index.get(api) ?? [];
}

export function verbOf(operation: WriteOperation): Verb {
  return operation.slice(0, "create".length) as Verb;
}

/** `operations` are of one verb, and share their steps. */
export function subjectOf(
  api: ModelApi,
  operations: [WriteOperation, ...WriteOperation[]],
  table: RouteTable,
): Subject {
  const verb = verbOf(operations[0]);
  const routes = routesOf(api, table).filter(({ target }) =>
    operations.some((operation) => operation === target.operation),
  );
  const rules = operations.flatMap((operation) => api.service[operation] ?? []);
  const ways = rules.flatMap((rule) => rule.ways ?? []);
  const real = (all: Rule[]): Rule[] => all.filter((rule) => !isAlways(rule));
  const [hookBefore, hookAfter] = HOOKS[verb].map((name) =>
    api.hooks.has(name) ? name : undefined,
  );
  const isSingle = operations.some((operation) => operation.endsWith("One"));
  return {
    api,
    table,
    verb,
    before: verb === "create" ? [] : real([...routes.map(rowRule), ...rules.map((it) => it.rows)]),
    after:
      verb === "delete"
        ? []
        : real([...routes.map(ruleAfterWrite), ...[...rules, ...ways].map((it) => it.after)]),
    callers: real(rules.map((rule) => rule.caller)),
    hasWays: ways.length > 0,
    parents:
      verb === "create" ? routes.flatMap(({ target }) => target.collection.parent ?? []) : [],
    relations: relationFields(api.model).filter(
      ({ from, isManyToMany }) => verb !== "delete" && (isManyToMany ? isSingle : from.length > 0),
    ),
    hookBefore,
    hookAfter,
  };
}
