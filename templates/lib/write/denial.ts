import type { HttpError } from "../http-error.js";
import { forbidden } from "../http-error.js";
import type { Row, Where } from "../model.js";
import type { Call } from "../service/call.js";
import { rowsOf } from "../service/call.js";
import { withRelationsJudged } from "./relations-first.js";

/**
 * A constraint fails before the written row is tested against its rule, and its 409 would tell a
 * denied caller what other rows hold. So this gives the 403 that the test would have.
 */
export async function denialBeforeConflict(
  error: Error,
  call: Call,
): Promise<HttpError | undefined> {
  const { code } = error as { code?: unknown };
  if (!call.after || (code !== "P2002" && code !== "P2003")) return undefined;
  const rows = rowsOf(call);
  const rule = await withRelationsJudged(call.model, call.after, rows);
  return rows.some((row) => contradicts(rule, row)) ? forbidden() : undefined;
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
