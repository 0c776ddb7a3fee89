import type { RequestHandler } from "express";
import { Router } from "express";

function firstSegment(path: string): string {
  const end = path.indexOf("/", 1);
  return path.slice(1, end < 0 ? undefined : end).toLowerCase();
}

/** As a `use(path, router)` for each, but a request skips those under other first segments. */
export function mountAll(mounts: [path: string, router: Router][]): RequestHandler {
  const bySegment = new Map<string, Router>();
  for (const [path, router] of mounts) {
    const segment = firstSegment(path.replaceAll("\\", ""));
    bySegment.set(segment, (bySegment.get(segment) ?? Router()).use(path, router));
  }
  return (req, res, next) => {
    const router = bySegment.get(firstSegment(req.path));
    if (router) router(req, res, next);
    else next();
  };
}
