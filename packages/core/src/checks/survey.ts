import type { Entry } from "../config/value.js";
import { wholeRule } from "../lower/models/read-rule.js";
import { implies } from "../policy/implies.js";
import { ruleText } from "../policy/index.js";
import type { Model, RelationField } from "../schema/data-model.js";
import { relationFields } from "../schema/data-model.js";
import { groupBy } from "../source/group-by.js";
import type { Span } from "../source/span.js";
import type { Context } from "../table/context.js";
import type { Collection, ModelApi, ModelOperation, ModelTarget } from "../table/model-api.js";
import type { OptionLayer } from "../table/options.js";
import { expressPath } from "../table/path.js";
import type { Route, RouteTable } from "../table/route.js";
import { routesOfKind } from "../table/route.js";
import type { Rule } from "../table/rule.js";
import { isNever, LOGGED_IN } from "../table/rule.js";
import type { UserCode } from "./user-code.js";

export type ModelRoute = Route<ModelTarget>;

/** A route whose answer can include another model, and the relation by which. */
export interface Includer {
  route: ModelRoute;
  relation: RelationField;
}

/** The finished table, as the checks for gaps look at it. */
export class Survey {
  /** The resources that have others below them. */
  readonly parents: Collection[];
  readonly #routes: Map<ModelApi, ModelRoute[]>;
  readonly #apis: Map<Model, ModelApi>;
  #incoming?: Map<Model, { api: ModelApi; relation: RelationField }[]>;

  constructor(
    readonly table: RouteTable,
    readonly context: Context,
    readonly code: UserCode,
  ) {
    const routes = routesOfKind(table, "model");
    this.parents = [...new Set(routes.flatMap(({ target }) => ancestorsOf(target.collection)))];
    this.#routes = groupBy(routes, ({ target }) => target.api);
    this.#apis = new Map(table.models.map((api) => [api.model, api]));
  }

  apiOf(model: Model): ModelApi | undefined {
    return this.#apis.get(model);
  }

  /** Even those that nobody may call. */
  allRoutesOf(api: ModelApi): ModelRoute[] {
    return this.#routes.get(api) ?? [];
  }

  /** The routes that someone may call, in the order of these operations. */
  routesOf(api: ModelApi, ...operations: ModelOperation[]): ModelRoute[] {
    const all = this.allRoutesOf(api);
    return operations.flatMap((operation) =>
      all.filter((route) => route.target.operation === operation && !isClosed(route)),
    );
  }

  includersOf({ model }: ModelApi): Includer[] {
    this.#incoming ??= groupBy(
      this.table.models.flatMap((api) =>
        relationFields(api.model)
          .filter(({ name }) => !api.hidden.has(name))
          .map((relation) => ({ api, relation })),
      ),
      ({ relation }) => relation.target,
    );
    return (this.#incoming.get(model) ?? []).flatMap(({ api, relation }) =>
      this.routesOf(api, "findMany", "findOne", "createOne", "updateOne").map((route) => ({
        route,
        relation,
      })),
    );
  }

  /** Whether only admins, or nobody, can meet a rule. */
  needsAdmin(rule: Rule): boolean {
    return implies(rule, this.table.admin);
  }

  isForAdmins(route: ModelRoute): boolean {
    return Boolean(route.access.isForAdmins) || this.needsAdmin(wholeRule(route));
  }

  /** A way round a guard that only admins can take, while the guard is there for other callers. */
  isAdminsWay(way: ModelRoute, guarded: ModelRoute): boolean {
    return this.isForAdmins(way) && !this.isForAdmins(guarded);
  }

  /** Such as `DELETE /api/notes/many`. */
  nameOf({ method, segments }: Route): string {
    return `${method} ${this.table.settings.prefix}${expressPath(segments)}`;
  }

  /** The message has the usual way to close the gap, and `otherwise` any further ones. */
  gap(span: Span, message: string, otherwise: string): void {
    this.context.findings.warn("access-gap", span, message, {
      hint: `${otherwise} If this is meant, put "// routes-ignore access-gap" on the line above.`,
    });
  }
}

function ancestorsOf({ parent }: Collection): Collection[] {
  return parent ? [parent.collection, ...ancestorsOf(parent.collection)] : [];
}

function isClosed({ access, target }: ModelRoute): boolean {
  const { parent } = target.collection;
  return [access.caller, access.row, access.filter, parent?.row, parent?.filter].some(
    (rule) => rule && isNever(rule),
  );
}

/** Whether a rule asks for no more than a login. */
export function admitsAnyUser(rule: Rule): boolean {
  return implies(LOGGED_IN, rule);
}

/** Where the config gives a route the option that it ends up with. */
export function entryOf(route: Route, option: keyof OptionLayer): Entry | undefined {
  return route.access.layers.findLast((layer) => layer[option])?.[option];
}

export function saysWhoMayCall(layer: OptionLayer): boolean {
  return Boolean(layer.allow ?? layer.authentication);
}

/** The level that decides who may call a model's route. */
export function deciderOf(route: ModelRoute): OptionLayer | undefined {
  return route.access.layers.findLast(saysWhoMayCall);
}

/** An operation as the config spells it for this route. */
export function keyOfOperation({ target }: ModelRoute): string {
  return (target.collection.isResource && RESOURCE_KEYS[target.operation]) || target.operation;
}

const RESOURCE_KEYS: Partial<Record<ModelOperation, string>> = {
  findMany: "rA",
  createOne: "c",
  findOne: "r",
  updateOne: "u",
  deleteOne: "d",
};

export function quoted(rule: Rule, model: Model): string {
  return ruleText(rule, model, '"');
}
