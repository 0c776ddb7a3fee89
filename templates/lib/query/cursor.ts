import type { HttpError } from "../http-error.js";
import { invalid } from "../http-error.js";
import { keyText } from "../keys.js";
import type { Model, Row, Where } from "../model.js";
import { and, noRows } from "../model.js";
import type { SortField } from "./sort.js";

// A cursor holds the sort values of the last row, not its key alone. So it outlives that row,
// and cannot be used to probe a row that the caller may not read.

function signature(order: readonly SortField[]): string {
  return order.map(({ name, direction }) => (direction === "desc" ? `-${name}` : name)).join();
}

export function writeCursor(row: Row, order: readonly SortField[]): string {
  const values = order.map(({ name }) => (row[name] === null ? null : keyText(row[name])));
  return Buffer.from(JSON.stringify([signature(order), ...values])).toString("base64url");
}

function badCursor(): HttpError {
  return invalid("cursor", 'Pass the "next" of the previous page, with the same sort.');
}

function readCursor(cursor: string, order: readonly SortField[]): unknown[] {
  let parts: unknown;
  try {
    parts = JSON.parse(Buffer.from(cursor, "base64url").toString());
  } catch {
    throw badCursor();
  }
  if (!Array.isArray(parts) || parts[0] !== signature(order)) throw badCursor();
  const texts: unknown[] = parts.slice(1);
  return order.map(({ column }, index) => {
    const text = texts[index];
    if (text === null && column.isOptional) return null;
    const value = typeof text === "string" ? column.parse(text) : undefined;
    if (value === undefined) throw badCursor();
    return value;
  });
}

/** The condition for the rows that come after the cursor. An empty cursor is the start. */
export function afterCursor(cursor: string, order: readonly SortField[], model: Model): Where {
  if (model.key.length === 0) throw invalid("cursor", `${model.name} has no key. Use page.`);
  const unfit = order.find(({ via, column }) => via.length > 0 || column.kind === "bytes");
  if (unfit) {
    throw invalid(
      "cursor",
      `A cursor cannot follow a sort by ${[...unfit.via, unfit.name].join(".")}.`,
    );
  }
  if (cursor === "") return {};
  const values = readCursor(cursor, order);
  const ties = order.map((field, index) => sameAs(field, values[index]));
  const branches = order.flatMap((field, index) =>
    beyond(field, values[index], model).map((later) => and(...ties.slice(0, index), later)),
  );
  return branches.length > 0 ? { OR: branches } : noRows(model);
}

/** The start of the next millisecond, when the database may hold digits that the Date has lost. */
function endOfInstant({ column }: SortField, value: unknown): Date | undefined {
  return "isFine" in column && value instanceof Date ? new Date(value.getTime() + 1) : undefined;
}

function sameAs(field: SortField, value: unknown): Where {
  const end = endOfInstant(field, value);
  return { [field.name]: end ? { gte: value, lt: end } : { equals: value } };
}

function beyond(field: SortField, value: unknown, { settings }: Model): Where[] {
  const { name, column, direction } = field;
  const ascending = direction === "asc";
  const nullsComeLast = (settings.provider === "postgresql") === ascending;
  if (value === null) return nullsComeLast ? [] : [{ [name]: { not: null } }];
  const nulls = column.isOptional && nullsComeLast ? [{ [name]: null }] : [];
  if (column.values) {
    const index = column.values.indexOf(value);
    const later = ascending ? column.values.slice(index + 1) : column.values.slice(0, index);
    return [...later.map((choice) => ({ [name]: choice })), ...nulls];
  }
  const end = endOfInstant(field, value);
  const greater = end ? { gte: end } : { gt: value };
  return [{ [name]: ascending ? greater : { lt: value } }, ...nulls];
}
