import type { Model } from "../model.js";
import { visibleRelation } from "../model.js";
import { isFilterName } from "../query/filter.js";
import type { Shape } from "./shape.js";
import { isRecord } from "./shape.js";

/**
 * Whether a parameter that a validator declares or makes is for it alone. `value` and `shape` are
 * what it gave and expects under the first key.
 */
export type IsOwn = (keys: string[], value: unknown, shape: Shape | undefined) => boolean;

const RELATION_WORDS = ["is", "isNot", "some", "every", "none"];

/** For a route that takes no filters, no order and no paging. */
export const allButFields: IsOwn = ([name]) => name !== "fields";

/** Under the name of a relation, `author=jake` cannot be a filter, while `author[name]=jake` is. */
export function unlikeRelations(model: Model): IsOwn {
  return ([name = "", next = ""], value, shape) => {
    const relation = visibleRelation(model, name);
    if (!relation || value === undefined) return false;
    if (value === null) return relation.isList ?? false;
    if (!isRecord(value) || value instanceof Date) return true;
    const isFilter = RELATION_WORDS.includes(next) || isFilterName(relation.model(), next);
    return !isFilter && shape?.member?.(next) !== undefined;
  };
}
