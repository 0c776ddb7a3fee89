import type { RequestHandler } from "express";
import { HttpError } from "../http-error.js";

/** Whether a path has the shape of a pattern such as `/posts/:id`. */
function fits(path: string, pattern: string): boolean {
  const given = path.toLowerCase().replace(/\/$/, "").split("/");
  const wanted = pattern.toLowerCase().replace(/\/$/, "").split("/");
  const isOpenEnded = wanted.at(-1)?.startsWith("*");
  if (isOpenEnded ? given.length < wanted.length : given.length !== wanted.length) return false;
  return wanted.every(
    (part, index) => part === given[index] || (/[:*]/.test(part) && given[index]),
  );
}

/** Passes these paths on, although the route's own pattern matches them. */
export function except(...patterns: string[]): RequestHandler {
  return (req, _res, next) => {
    if (patterns.some((pattern) => fits(req.path, pattern))) next("route");
    else next();
  };
}

/** For a request that no route took: 405 when its path is known under other methods. */
export function methodNotAllowed(known: Readonly<Record<string, string[]>>): RequestHandler {
  return (req, res, next) => {
    const methods = Object.entries(known).find(([pattern]) => fits(req.path, pattern))?.[1] ?? [];
    const allowed = new Set(methods.includes("GET") ? [...methods, "HEAD"] : methods);
    if (allowed.size === 0 || allowed.has(req.method)) return next();
    res.set("Allow", [...allowed].join(", "));
    next(new HttpError(405, "MethodNotAllowed", `${req.method} is not allowed on this path.`));
  };
}
