import type { Row, Where } from "./model.js";
import { toWire } from "./wire.js";

/** Prisma binds at most 999 values in a statement on SQLite; the rest is room for a rule. */
const VALUES_PER_BATCH = 800;

/** One value of a key, as it stands in a URL. */
export function keyText(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(toWire(value));
}

/** Text that is equal for two rows exactly when these fields are. */
export function identity(row: Row, fields: readonly string[]): string {
  return JSON.stringify(fields.map((field) => (row[field] === null ? null : keyText(row[field]))));
}

export function distinct(rows: readonly Row[], fields: readonly string[]): Row[] {
  return [...new Map(rows.map((row) => [identity(row, fields), row])).values()];
}

export function selectOnly(fields: readonly string[]): Record<string, true> {
  return Object.fromEntries(fields.map((field) => [field, true]));
}

/** The values of `from` in a row, under the names of `to`. */
export function rename(row: Row, from: readonly string[], to: readonly string[]): Row {
  return Object.fromEntries(to.map((field, index) => [field, row[from[index] ?? field]]));
}

/** A condition for the rows that have the same values in these fields as one of the given rows. */
export function matching(rows: readonly Row[], fields: readonly string[]): Where {
  const [first = ""] = fields;
  // Prisma has no `in` for booleans.
  if (rows.length === 0 || (fields.length === 1 && typeof rows[0]?.[first] !== "boolean")) {
    return { [first]: { in: rows.map((row) => row[first]) } };
  }
  return { OR: rows.map((row) => rename(row, fields, fields)) };
}

/** The rows in groups that are small enough for `matching`. */
export function batchesOf(
  rows: readonly Row[],
  fields: readonly string[],
  values = VALUES_PER_BATCH,
): Row[][] {
  const size = Math.floor(values / fields.length);
  const batches: Row[][] = [];
  for (let start = 0; start < rows.length; start += size)
    batches.push(rows.slice(start, start + size));
  return batches;
}

/** Runs a query for the given rows, in as few statements as the database allows. */
export async function inBatches<T>(
  rows: readonly Row[],
  fields: readonly string[],
  run: (where: object) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  for (const batch of batchesOf(rows, fields)) results.push(await run(matching(batch, fields)));
  return results;
}
