import type { Model } from "../schema/data-model.js";
import type { ModelApi } from "./model-api.js";
import type { RouteTable } from "./route.js";

const indexes = new WeakMap<RouteTable, Map<Model, ModelApi>>();

/** A model of the schema as clients see it. */
export function apiOf(model: Model, table: RouteTable): ModelApi {
  const index = indexes.get(table) ?? new Map(table.models.map((api) => [api.model, api]));
  indexes.set(table, index);
  const api = index.get(model);
  if (!api) throw new Error(`The route table has no model ${model.name}.`);
  return api;
}
