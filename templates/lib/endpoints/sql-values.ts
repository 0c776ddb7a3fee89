import type { Row } from "./functions.js";

/** Any value as one bound value: an absent one is NULL, and an object or an array is JSON text. */
export function one(value: unknown): unknown {
  // SQLite's drivers bind every number as a real one, which a text column would hold as "42.0".
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  if (typeof value !== "object" || value === null) return value ?? null;
  return value instanceof Date || value instanceof Uint8Array ? value : JSON.stringify(value);
}

/** The bound values of a list. A single value is a list of one, and an absent one is empty. */
export function itemsOf(value: unknown): unknown[] {
  if (value === undefined || value === null) return [];
  return (Array.isArray(value) ? value : [value]).map(one);
}

/** The rows to skip for a page. */
export function offset(page: unknown, limit: unknown): number {
  return (Number(page ?? 1) - 1) * Number(limit ?? 0);
}

/** Drivers give counts as BigInt. Those that fit become numbers; the rest are sent as digits. */
export function plainRows(rows: Row[]): Row[] {
  for (const row of rows) {
    for (const [name, value] of Object.entries(row)) {
      if (typeof value === "bigint" && Number.isSafeInteger(Number(value)))
        row[name] = Number(value);
    }
  }
  return rows;
}
