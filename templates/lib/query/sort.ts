import type { Column } from "../column.js";
import { isComparable } from "../column.js";
import { invalid } from "../http-error.js";
import type { Model } from "../model.js";
import { own, readRule, visibleRelation } from "../model.js";
import { followPath } from "./field-path.js";
import type { QueryContext } from "./terms.js";

const MAX_SORT_FIELDS = 10;

export interface SortField {
  /** The to-one relations that lead to the field. */
  via: string[];
  name: string;
  column: Column;
  direction: "asc" | "desc";
}

/** Reads `-createdAt,author.name`. The key comes last, so that no two rows tie. */
export function parseSort(items: readonly string[], context: QueryContext): SortField[] {
  if (items.length > MAX_SORT_FIELDS) {
    throw invalid("sort", `Sort by ${MAX_SORT_FIELDS} fields at most.`);
  }
  const order = new Map<string, SortField>();
  for (const field of [
    ...items.map((item) => sortField(item, context)),
    ...tieBreakers(context.model),
  ]) {
    const path = [...field.via, field.name].join(".");
    if (!order.has(path)) order.set(path, field);
  }
  return [...order.values()];
}

function sortField(item: string, context: QueryContext): SortField {
  const { steps, model, name } = followPath("sort", item.replace(/^[-+ ]/, ""), context);
  for (const step of steps) {
    if (step.relation.isList) throw invalid("sort", `Cannot sort by the list "${step.name}".`);
    // The order of the result would tell of rows that the caller may not read.
    if (readRule(step.relation.model(), context.user)) {
      throw invalid("sort", `Cannot sort by "${step.name}", as you may not read all of it.`);
    }
  }
  const column = own(model.columns, name);
  if (!column || !isComparable(column)) {
    const advice = visibleRelation(model, name) ? " Name one of its fields." : "";
    throw invalid("sort", `Cannot sort by "${name}".${advice}`);
  }
  const direction = item.startsWith("-") ? "desc" : "asc";
  return { via: steps.map((step) => step.name), name, column, direction };
}

function tieBreakers({ key, columns }: Model): SortField[] {
  return (key.length > 0 ? key : Object.keys(columns)).flatMap((name) => {
    const column = columns[name];
    return column && isComparable(column) ? { via: [], name, column, direction: "asc" } : [];
  });
}

export function toOrderBy(order: readonly SortField[]): object[] {
  return order.map(({ via, name, direction }) =>
    via.reduceRight<object>((inner, relation) => ({ [relation]: inner }), { [name]: direction }),
  );
}
