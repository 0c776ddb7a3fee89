import type { RequestHandler } from "express";

/** Passes a request on to the next route unless its path parameters match these patterns. */
export function constrain(patterns: Record<string, RegExp>): RequestHandler {
  const entries = Object.entries(patterns);
  return (req, _res, next) => {
    if (entries.every(([name, pattern]) => pattern.test(String(req.params[name])))) next();
    else next("route");
  };
}
