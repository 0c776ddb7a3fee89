import type { Request, RequestHandler, Router } from "express";

/** An entry in a router's stack. Express has no public way to ask what would take a request. */
interface Layer {
  handle: { stack?: Layer[] };
  route?: { methods: Record<string, boolean | undefined> };
  /** Express's router gives the matched part here, or in older versions leaves it in `path`. */
  match(path: string): boolean | { path: string };
  path?: string;
}

/** Only a catch-all, such as the app's 404 or its single page, takes this path too. */
const NOWHERE = "/-/-/-/-/-/-/-/-";

/** Leaves a request to the app when a route of its own, declared after `api`, takes it. */
export function yieldToApp(api: Router): RequestHandler {
  return (req, _res, next) => {
    const { stack } = req.app.router as unknown as { stack: Layer[] };
    const base = withinApp(req);
    const layers = takers(stack, req.method, base + req.path, api);
    const later = layers.slice(layers.findIndex(({ handle }) => handle === (api as object)) + 1);
    if (later.length === 0) return next();
    const catchAlls = takers(stack, req.method, base + NOWHERE, api);
    next(later.every((layer) => catchAlls.includes(layer)) ? undefined : "router");
  };
}

/** `req.baseUrl` without the part at which the app itself is mounted in another. */
function withinApp({ app, baseUrl }: Request): string {
  const outer = app.path().split("/").filter(Boolean).length;
  return ["", ...baseUrl.split("/").slice(outer + 1)].join("/");
}

/** The routes that take a request, in Express's order, with the layer of `api` in its place. */
function takers(stack: Layer[], method: string, path: string, api: object): Layer[] {
  return stack.flatMap((layer) => {
    const { handle, route } = layer;
    const matched = matchedPart(layer, path);
    if (matched === undefined) return [];
    if (route) return hasMethod(route.methods, method) ? layer : [];
    if (handle === api) return layer;
    return takers(handle.stack ?? [], method, path.slice(matched.length) || "/", api);
  });
}

function matchedPart(layer: Layer, path: string): string | undefined {
  try {
    const match = layer.match(path);
    if (!match) return undefined;
    return (match === true ? layer.path : match.path)?.replace(/\/$/, "");
  } catch {
    // A parameter has a malformed escape, which is for that route's app to refuse.
    return path;
  }
}

/** A preflight belongs to whoever has the path, under any method. */
function hasMethod(methods: Record<string, boolean | undefined>, method: string): boolean {
  const names = ["_all", method.toLowerCase(), ...(method === "HEAD" ? ["get"] : [])];
  return method === "OPTIONS" || names.some((name) => methods[name]);
}
