import { forbidden } from "./http-error.js";
import type { Model, Row, Where } from "./model.js";
import { settleRelations } from "./settle.js";

/**
 * For `.catch()` on a write whose rule is tested afterwards. A constraint fails before that test,
 * and its 409 would tell a denied caller what other rows hold.
 */
export function deniedFirst(
  model: Model,
  rule: object,
  data: Row | Row[],
): (error: unknown) => Promise<never> {
  return async (error) => {
    const { code } = error as { code?: unknown };
    if (code !== "P2002" && code !== "P2003") throw error;
    const rows = [data].flat();
    const settled = await settleRelations(model, rule as Where, rows);
    throw rows.some((row) => contradicts(settled, row)) ? forbidden() : error;
  };
}

/** Whether the values that were sent already break a condition. In doubt, they do not. */
function contradicts(where: Where, row: Row): boolean {
  return Object.entries(where).some(([name, test]) => {
    const parts = [test].flat() as Where[];
    if (name === "AND") return parts.some((part) => contradicts(part, row));
    if (name === "OR") return parts.every((part) => contradicts(part, row));
    const value = row[name];
    if (value === undefined || (typeof value === "object" && value !== null)) return false;
    if (typeof test !== "object" || test === null) return value !== test;
    const { in: allowed, equals } = test as { in?: unknown[]; equals?: unknown };
    const choices = allowed ?? (equals === undefined ? [value] : [equals]);
    return choices.every((choice) => typeof choice !== "object" && choice !== value);
  });
}
