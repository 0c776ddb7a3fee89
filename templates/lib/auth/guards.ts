import type { NextFunction, Request, Response } from "express";
import { forbidden, HttpError, unauthorized } from "../http-error.js";
import { keepPrivate } from "../http/private-answer.js";

/** Middleware that leaves the types of a route's parameters and body as they are. */
export type Guard = (req: object, res: object, next: NextFunction) => void | Promise<void>;

type Params = Readonly<Record<string, unknown>>;

/** The answer to a request that needs a caller and has none. */
export function noCaller(res: object): HttpError {
  const response = res as Response;
  if (response.locals.isCrossSite) {
    const message = "Another site may not write with the login cookie. Send a Bearer token.";
    return new HttpError(403, "CrossSiteRequest", message);
  }
  response.setHeader("WWW-Authenticate", "Bearer");
  return unauthorized();
}

/** Makes the middleware that puts the caller in `req.user`. */
export function guards<Caller>(
  find: (req: Request, res: Response) => Promise<Caller | undefined>,
  isAdmin: (user: Caller) => boolean,
): Record<"identify" | "requireLogin" | "requireAdmin", Guard> {
  // A request may pass several guards. `req.user` cannot tell, since other middleware may set it.
  const found = new WeakMap<object, Caller | undefined>();

  function guard(check: (user: Caller | undefined, res: object) => void): Guard {
    return async (req, res, next) => {
      if (!found.has(req)) {
        keepPrivate(res as Response);
        found.set(req, await find(req as Request, res as Response));
      }
      const user = found.get(req);
      (req as { user?: unknown }).user = user;
      check(user, res);
      next();
    };
  }

  return {
    identify: guard(() => undefined),
    requireLogin: guard((user, res) => {
      if (!user) throw noCaller(res);
    }),
    requireAdmin: guard((user, res) => {
      if (!user) throw noCaller(res);
      if (!isAdmin(user)) throw forbidden();
    }),
  };
}

/** Lets a request pass when a rule about its caller holds. */
export function allowCaller(rule: (user: never, params: Params) => boolean): Guard {
  return (req, res, next) => {
    const { user, params } = req as { user?: unknown; params: Params };
    if (rule(user as never, params)) next();
    else next(user ? forbidden() : noCaller(res));
  };
}

/** Lets a request pass when a rule about its path parameters holds. */
export function allowPath(rule: (params: Params) => boolean): Guard {
  return (req, _res, next) => next(rule((req as Request).params) ? undefined : forbidden());
}

export const allowNobody: Guard = (_req, _res, next) => next(forbidden());
