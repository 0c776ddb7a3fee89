import type { NextFunction, Request, Response } from "express";

/** What the middleware ahead of a handler has made sure of. */
export interface Checked {
  /** `req.params` */
  params?: object;
  /** `req.body` */
  body?: unknown;
  /** `res.locals.query` */
  query?: unknown;
  /** `req.user` */
  user?: unknown;
}

export type CheckedRequest<In extends Checked> = Request<In["params"], unknown, In["body"]> &
  (In extends { user: infer User } ? { user: User } : unknown);

export type CheckedResponse<In extends Checked, Locals = unknown> = Response<
  unknown,
  Record<string, unknown> & { query: In["query"] } & Locals
>;

/** An Express handler that knows the types of its input. */
export type Handler<In extends Checked = Checked, Locals = unknown> = (
  req: CheckedRequest<In>,
  res: CheckedResponse<In, Locals>,
  next: NextFunction,
) => unknown;
