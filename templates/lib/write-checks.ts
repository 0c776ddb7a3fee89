import type { RequestHandler } from "express";
import { forbidden } from "./http-error.js";
import { inBatches } from "./keys.js";
import type { Model, Row } from "./model.js";

/** Refuses a body that has any of these fields, unless the caller is an admin. */
export function adminOnly(fields: string[], isAdmin: (user: never) => boolean): RequestHandler {
  return (req, _res, next) => {
    const rows = [req.body as Row | Row[] | undefined].flat();
    const sent = fields.filter((field) => rows.some((row) => row?.[field] !== undefined));
    if (sent.length === 0 || isAdmin((req as { user?: unknown }).user as never)) return next();
    next(forbidden(`Only an admin may write ${sent.join(", ")}.`));
  };
}

/** Throws unless `count` finds every one of the written rows. In a transaction, that undoes them. */
export async function requireAll(
  model: Model,
  keys: readonly Row[],
  count: (where: object) => Promise<number>,
): Promise<void> {
  const counts = await inBatches(keys, model.key, count);
  if (counts.reduce((sum, part) => sum + part, 0) < keys.length) throw forbidden();
}

/** For a required field that is filled from the caller's, which may be empty. */
export function filled<T>(value: T | null | undefined, field: string): T {
  if (value === null || value === undefined) throw forbidden(`There is no value for ${field}.`);
  return value;
}
