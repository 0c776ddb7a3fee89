import type { Model, RelationField } from "../schema/data-model.js";

export interface RuleScope {
  /** The route's own row first, then its ancestors, each with the to-one path that leads to it. */
  rows: { model: Model; via: RelationField[] }[];
}
