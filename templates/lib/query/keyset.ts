import type { Model, Where } from "../model.js";
import { and } from "../model.js";
import type { SortField } from "./sort.js";

const FIRST_DAY = new Date("0001-01-01");
const LAST_INSTANTS = { dated: Date.parse("9999-12-31T23:59:59.999Z"), timed: 86_399_999 };

/** MySQL's 0000-00-00 is read as null, and sorts between null and every real date. */
export function mayBeZero({ column }: SortField, { settings }: Model): boolean {
  return settings.provider === "mysql" && column.isDated === true;
}

/** The rows whose first sort fields are read as these values. */
export function tiedWith(
  values: readonly unknown[],
  order: readonly SortField[],
  model: Model,
): Where {
  const fields = order.slice(0, values.length);
  return and(...fields.map((field, index) => sameAs(field, values[index], model)));
}

/** The alternatives for a row to sort after these values of the first sort fields. */
export function laterThan(
  values: readonly unknown[],
  order: readonly SortField[],
  model: Model,
): Where[] {
  return order.slice(0, values.length).flatMap((field, index) => {
    const tie = tiedWith(values.slice(0, index), order, model);
    return beyond(field, values[index], model).map((later) => and(tie, later));
  });
}

/** The start of the next millisecond. The last one that a column can hold has none. */
function nextInstant({ column }: SortField, value: unknown): Date | undefined {
  const time = (value as Date).getTime();
  return time < LAST_INSTANTS[column.isDated ? "dated" : "timed"] ? new Date(time + 1) : undefined;
}

function sameAs(field: SortField, value: unknown, model: Model): Where {
  const { name, column } = field;
  if (value === null && mayBeZero(field, model)) {
    return {
      OR: [{ [name]: { lt: FIRST_DAY } }, ...(column.isOptional ? [{ [name]: null }] : [])],
    };
  }
  if (value === null || !column.isFine) return { [name]: { equals: value } };
  const end = nextInstant(field, value);
  return { [name]: { gte: value, ...(end && { lt: end }) } };
}

function beyond(field: SortField, value: unknown, model: Model): Where[] {
  const { name, column, direction } = field;
  const ascending = direction === "asc";
  const nullsComeLast = (model.settings.provider === "postgresql") === ascending;
  if (value === null) {
    if (nullsComeLast) return [];
    return [{ [name]: mayBeZero(field, model) ? { gte: FIRST_DAY } : { not: null } }];
  }
  const nulls = column.isOptional && nullsComeLast ? [{ [name]: null }] : [];
  if (column.values) {
    const index = column.values.indexOf(value);
    const later = ascending ? column.values.slice(index + 1) : column.values.slice(0, index);
    return [...later.map((choice) => ({ [name]: choice })), ...nulls];
  }
  if (!ascending) return [{ [name]: { lt: value } }, ...nulls];
  if (!column.isFine) return [{ [name]: { gt: value } }, ...nulls];
  const end = nextInstant(field, value);
  return end ? [{ [name]: { gte: end } }, ...nulls] : nulls;
}
