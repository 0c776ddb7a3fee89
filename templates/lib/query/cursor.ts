import type { HttpError } from "../http-error.js";
import { invalid } from "../http-error.js";
import { keyText, matching } from "../keys.js";
import type { Model, Row, Where } from "../model.js";
import { and, noRows } from "../model.js";
import { laterThan, mayBeZero, tiedWith } from "./keyset.js";
import type { SortField } from "./sort.js";

// A cursor holds the sort values of the last row, not its key alone. So it outlives that row,
// and cannot be used to probe a row that the caller may not read.
//
// Prisma reads some values that differ as the same, such as the times within one millisecond.
// Those rows make a cluster, whose order no `where` can follow. So a cursor that stands in a
// cluster also says which of its rows have been sent.

export interface Cursor {
  /** The last row's values of the sort fields. */
  values: unknown[];
  /** Of the last row's cluster: the keys of those sent, or how many. Absent if `values` tell. */
  sent?: Row[] | number | "all" | undefined;
}

export interface Cluster {
  /** The first sort field whose value is not known exactly. */
  field: SortField;
  /** The values of the first sort fields, which all its rows share. */
  shared: unknown[];
}

export function clusterOf(
  values: readonly unknown[],
  order: readonly SortField[],
  model: Model,
): Cluster | undefined {
  const index = order.findIndex(
    (field, at) =>
      field.column.isZoned ?? (values[at] === null ? mayBeZero(field, model) : field.column.isFine),
  );
  const field = order[index];
  // A time's own zone takes part in its order, so what is read of it says nothing about its place.
  return field && { field, shared: values.slice(0, field.column.isZoned ? index : index + 1) };
}

function signature(order: readonly SortField[]): string {
  return order.map(({ name, direction }) => (direction === "desc" ? `-${name}` : name)).join();
}

export function valueTexts(values: readonly unknown[]): (string | null)[] {
  return values.map((value) => (value === null ? null : keyText(value)));
}

export function writeCursor(
  { values, sent }: Cursor,
  order: readonly SortField[],
  { key }: Model,
): string {
  const parts: unknown[] = [signature(order), ...valueTexts(values)];
  if (Array.isArray(sent)) parts.push(sent.flatMap((row) => key.map((name) => keyText(row[name]))));
  else if (sent !== undefined) parts.push(sent);
  return Buffer.from(JSON.stringify(parts)).toString("base64url");
}

function badCursor(): HttpError {
  return invalid("cursor", 'Pass the "next" of the previous page, with the same sort.');
}

/** Undefined for an empty cursor, which is the start. */
export function readCursor(
  text: string,
  order: readonly SortField[],
  model: Model,
): Cursor | undefined {
  if (model.key.length === 0) throw invalid("cursor", `${model.name} has no key. Use page.`);
  const unfit = order.find(({ via, column }) => via.length > 0 || column.kind === "bytes");
  if (unfit) {
    throw invalid(
      "cursor",
      `A cursor cannot follow a sort by ${[...unfit.via, unfit.name].join(".")}.`,
    );
  }
  if (text === "") return undefined;
  let parts: unknown;
  try {
    parts = JSON.parse(Buffer.from(text, "base64url").toString());
  } catch {
    throw badCursor();
  }
  if (!Array.isArray(parts) || parts[0] !== signature(order)) throw badCursor();
  const texts: unknown[] = parts.slice(1);
  const values = order.map((field, index) => {
    const isNull = texts[index] === null && (field.column.isOptional ?? mayBeZero(field, model));
    return isNull ? null : readValue(texts[index], field.name, model);
  });
  return { values, sent: readSent(texts[order.length], model) };
}

function readValue(text: unknown, name: string, { columns }: Model): unknown {
  const value = typeof text === "string" ? columns[name]?.parse(text) : undefined;
  if (value === undefined) throw badCursor();
  return value;
}

function readSent(part: unknown, model: Model): Cursor["sent"] {
  if (part === undefined) return undefined;
  if (part === "all") return "all";
  if (typeof part === "number" && Number.isInteger(part) && part > 0 && part < 2 ** 31) return part;
  if (!Array.isArray(part)) throw badCursor();
  const { key } = model;
  return Array.from({ length: Math.ceil(part.length / key.length) }, (_, row) =>
    Object.fromEntries(
      key.map((name, at) => [name, readValue(part[row * key.length + at], name, model)]),
    ),
  );
}

/** The rows that come after the cursor, as arguments for Prisma. */
export function afterCursor(
  cursor: Cursor | undefined,
  order: readonly SortField[],
  model: Model,
): { where: Where; skip: number } {
  if (!cursor) return { where: {}, skip: 0 };
  const { values, sent } = cursor;
  const cluster = sent === undefined ? undefined : clusterOf(values, order, model);
  const branches = laterThan(cluster?.shared ?? values, order, model);
  if (cluster && sent !== "all") {
    const unsent = Array.isArray(sent) ? { NOT: matching(sent, model.key) } : undefined;
    branches.push(and(tiedWith(cluster.shared, order, model), unsent));
  }
  const [first = noRows(model)] = branches;
  const skip = cluster && typeof sent === "number" ? sent : 0;
  return { where: branches.length > 1 ? { OR: branches } : first, skip };
}
