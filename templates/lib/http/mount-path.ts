import type { RequestHandler } from "express";

const mountPaths = new WeakMap<object, string>();

/** Notes where the app has mounted the routes, as in `app.use("/shop", routes)`. */
export const noteMountPath: RequestHandler = (req, _res, next) => {
  if (req.baseUrl) mountPaths.set(req, req.baseUrl);
  next();
};

/** What goes in front of the paths that the app gives out. Empty at the root. */
export function mountPathOf(req: object): string {
  // Under a mount such as `/:tenant` the client chooses it, and it ends up in HTML.
  return mountPaths.get(req)?.replace(/["<>\\`]/g, encodeURIComponent) ?? "";
}
