import type { RequestHandler } from "express";
import { forbidden } from "../http-error.js";
import type { Row } from "../model.js";

/** Refuses a body that has any of these fields, unless the caller is an admin. */
export function adminOnly(fields: string[], isAdmin: (user: never) => boolean): RequestHandler {
  return (req, _res, next) => {
    const rows = [req.body as Row | Row[] | undefined].flat();
    const sent = fields.filter((field) => rows.some((row) => row?.[field] !== undefined));
    if (sent.length === 0 || isAdmin((req as { user?: unknown }).user as never)) return next();
    next(forbidden(`Only an admin may write ${sent.join(", ")}.`));
  };
}
