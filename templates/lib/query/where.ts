import type { Model, Relation, Where } from "../model.js";
import { and, noRows, readRule } from "../model.js";

/** A client's filter, before the rules of the models that it reaches are woven in. */
export type Filter =
  | { kind: "all" | "any"; of: Filter[] }
  | { kind: "not"; of: Filter }
  /** `isBlank`: it says nothing, as `contains=` does. */
  | { kind: "field"; where: Where; isBlank?: boolean }
  /** There is a related row, and it meets `of`. */
  | { kind: "related"; name: string; relation: Relation; of: Filter | undefined };

export function all(of: Filter[]): Filter {
  return { kind: "all", of };
}

export function any(of: Filter[]): Filter {
  return { kind: "any", of };
}

export function not(of: Filter): Filter {
  return { kind: "not", of };
}

/** Whether a filter says nothing about which rows are meant. */
export function isBlank(filter: Filter, negated = false): boolean {
  switch (filter.kind) {
    case "all":
    case "any": {
      const blanks = filter.of.map((part) => isBlank(part, negated));
      return (filter.kind === "all") !== negated ? !blanks.includes(false) : blanks.includes(true);
    }
    case "not":
      return isBlank(filter.of, !negated);
    case "field":
      return filter.isBlank ?? false;
    case "related":
      return filter.of !== undefined && isBlank(filter.of);
  }
}

/**
 * Turns a filter into Prisma's `where`, in which rows that the caller may not read do not exist.
 * Negations move down to the fields: in SQL a rule may be neither true nor false, and negating
 * "the rule and the filter" would then tell whether an unreadable row meets the filter.
 */
export function toWhere(filter: Filter, model: Model, user: unknown, negated = false): Where {
  switch (filter.kind) {
    case "all":
    case "any": {
      const parts = filter.of.map((part) => toWhere(part, model, user, negated));
      const isAnd = (filter.kind === "all") !== negated || parts.length === 1;
      return isAnd ? and(...parts) : { OR: parts };
    }
    case "not":
      return toWhere(filter.of, model, user, !negated);
    case "field":
      return negated ? { NOT: filter.where } : filter.where;
    case "related":
      return relatedWhere(filter, model, user, negated);
  }
}

function relatedWhere(
  { name, relation, of }: Filter & { kind: "related" },
  model: Model,
  user: unknown,
  negated: boolean,
): Where {
  const target = relation.model();
  const rule = readRule(target, user);
  const meeting = (opposite: boolean): Where =>
    and(rule, of && toWhere(of, target, user, opposite));
  if (relation.isList) return { [name]: { [negated ? "none" : "some"]: meeting(false) } };
  if (!rule && !relation.isOptional) {
    if (of) return { [name]: { is: meeting(negated) } };
    return negated ? noRows(model) : { NOT: noRows(model) };
  }
  if (!negated && (rule || of)) return { [name]: { is: meeting(false) } };
  if (!negated) return { NOT: isUnset(name, relation, model) };
  const absent = rule ? { [name]: { isNot: rule } } : isUnset(name, relation, model);
  return of ? { OR: [absent, { [name]: { is: meeting(true) } }] } : absent;
}

/** Prisma asks whether all fields of a foreign key are null, but one null is enough. */
function isUnset(name: string, { from = [] }: Relation, model: Model): Where {
  if (from.length < 2) return { [name]: { is: null } };
  const optional = from.filter((field) => model.columns[field]?.isOptional);
  return { OR: optional.map((field) => ({ [field]: null })) };
}
