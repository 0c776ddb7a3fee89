import { rename } from "../keys.js";
import type { Model, Row, Where } from "../model.js";

/** A `where` with each compound key spelt out as its fields, which is all that `findFirst` takes. */
export function flatten({ compoundKeys }: Model, where: Where): Where {
  let flat = where;
  for (const name of compoundKeys ?? []) {
    const { [name]: values, ...rest } = flat;
    if (!values) continue;
    const isRepeated = Object.keys(values).some((field) => rest[field] !== undefined);
    flat = isRepeated ? narrow(values as Where, rest) : { ...rest, ...(values as Where) };
  }
  return flat;
}

/** `where` and `rule`. Its own keys stay on top, where Prisma looks for a unique and heeds `OR: []`. */
export function narrow(where: Where, rule: Where | undefined): Where {
  if (!rule) return where;
  return { ...where, AND: where.AND ? [where.AND, rule].flat() : rule };
}

/** The fields of the first unique constraint of which a flat `where` gives every value. */
export function namedUnique({ uniques = [] }: Model, where: Where): string[] | undefined {
  const isValue = (value: unknown): boolean =>
    value !== undefined && value !== null && !isPlainObject(value);
  return uniques.map(Object.keys).find((fields) => fields.every((field) => isValue(where[field])));
}

/** The condition for a row's key, as `update` and `delete` take it. */
export function byKey({ key, compoundKeys = [] }: Model, row: Row): Where {
  const values = rename(row, key, key);
  const [name] = key.length > 1 ? compoundKeys : [];
  return name ? { [name]: values } : values;
}

/** As against a Date, a Decimal, bytes, a list, or one of Prisma's markers of null. */
export function isPlainObject(value: unknown): value is Row {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}
