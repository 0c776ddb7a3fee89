import { routeAt } from "../lower/options/docs-page.js";
import type { Findings } from "../source/findings.js";
import type { RouteTable } from "../table/route.js";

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
