import { resolveAccess } from "../../policy/index.js";
import type { Access } from "../../table/access.js";
import type { Context } from "../../table/context.js";
import type { Place } from "../../table/options.js";
import { fixed } from "../../table/path.js";
import { shapeOf } from "../../table/precedence.js";
import type { Route, RouteTable } from "../../table/route.js";
import { allRoutes } from "../../table/route.js";

/** A route at a fixed path below the prefix, whatever its method. */
export function routeAt(path: readonly string[], table: RouteTable): Route | undefined {
  const shape = shapeOf(path.map(fixed));
  return allRoutes(table).find(
    ({ segments }) => segments.length === path.length && shapeOf(segments) === shape,
  );
}

/** Only `docs` itself decides: `defaults` are for the routes of the API. */
export function docsAccess(context: Context): Access | undefined {
  const { guard } = context.http.docs;
  if (!guard) return undefined;
  const place: Place = { kind: "custom", method: "GET", segments: [], span: guard.span, rows: [] };
  return resolveAccess([guard.options], place, context);
}
