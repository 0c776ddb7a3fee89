import { fixed } from "../routes/path.js";
import { shapeOf } from "../routes/precedence.js";
import type { Route, RouteTable } from "../routes/route.js";
import { allRoutes } from "../routes/route.js";
import type { Findings } from "../source/findings.js";

/** A route at a fixed path below the prefix, whatever its method. */
export function routeAt(path: readonly string[], table: RouteTable): Route | undefined {
  const shape = shapeOf(path.map(fixed));
  return allRoutes(table).find(
    ({ segments }) => segments.length === path.length && shapeOf(segments) === shape,
  );
}

/** A route wins over the docs page, which would otherwise vanish without a word. */
export function checkDocsPage(table: RouteTable, findings: Findings): void {
  const { page } = table.http.docs;
  const route = page && routeAt(page, table);
  if (!route) return;
  const path = [table.settings.prefix, ...page].join("/");
  findings.warn("duplicate-route", route.span, `This takes ${path}, so there is no docs page.`, {
    hint: 'Move the page with docs: { path: "/reference" }, or drop it with docs: false.',
  });
}
