import type { RouteTable, Segment } from "@create-routes/core";
import { allRoutes, expressPath } from "@create-routes/core";

/** A path in OpenAPI's form, with the prefix. */
export function openApiPath(segments: readonly Segment[], prefix: string): string {
  const parts = segments.map((segment) => {
    if (segment.kind === "fixed") return encodeURI(segment.text);
    if (segment.kind !== "mixed") return `{${segment.name}}`;
    return segment.text.replace(/(?<!\\)[:*](\w+)/g, "{$1}").replaceAll("\\", "");
  });
  return [prefix, ...parts].join("/").replace(/(?<=.)\/$/, "") || "/";
}

/** The health routes that are served: without a prefix, a route of the config may take their place. */
export function healthPaths(table: RouteTable): ("/" | "/ready")[] {
  if (table.settings.isEmbedded) return [];
  const own = table.settings.prefix === "" ? allRoutes(table) : [];
  const taken = own
    .filter((route) => route.method === "GET")
    .map((route) => expressPath(route.segments));
  return (["/", "/ready"] as const).filter((path) => !taken.includes(path));
}
