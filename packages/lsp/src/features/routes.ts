import type { Route, Span } from "@create-routes/core";
import { allRoutes, expressPath, groupBy } from "@create-routes/core";
import type { DocumentSymbol, InlayHint, SymbolInformation } from "vscode-languageserver";
import { SymbolKind } from "vscode-languageserver";
import type { ProjectReport } from "../protocol.js";
import type { Snapshot } from "../workspace/snapshot.js";
import { uriOf } from "../workspace/uris.js";
import { keyOf } from "./spans.js";

const MOST_PATHS_IN_HINT = 2;

export function routesOf({ analysis }: Snapshot): Route[] {
  return analysis.table ? allRoutes(analysis.table) : [];
}

/** With the prefix, as `routes list` shows it. */
export function urlOf({ analysis }: Snapshot, segments: Route["segments"]): string {
  const prefix = analysis.table?.settings.prefix ?? "";
  return segments.length === 0 ? prefix || "/" : prefix + expressPath(segments);
}

/** The key of the endpoint or resource that a route belongs to. */
export function ownerOf({ target }: Route): Span | undefined {
  if (target.kind === "endpoint") return target.operation.declaration;
  return target.kind === "model" ? target.collection.span : undefined;
}

/** The URLs beside each endpoint method and resource in a stretch of a file. */
export function inlayHints(snapshot: Snapshot, { file, start, end }: Span): InlayHint[] {
  const anchored = routesOf(snapshot).flatMap((route) => {
    const span = route.target.kind === "endpoint" ? route.span : ownerOf(route);
    return span?.file === file && span.end >= start && span.start <= end ? { route, span } : [];
  });
  const document = snapshot.document(file);
  const text = document.getText();
  return [...groupBy(anchored, ({ span }) => keyOf(span)).values()]
    .flatMap(([first, ...others]) => {
      if (!first) return [];
      const routes = [first, ...others].map(({ route }) => route);
      const all = [...new Set(routes.map(({ segments }) => urlOf(snapshot, segments)))];
      // The URL of a resource's row holds that of its list.
      const isResource = first.route.target.kind === "model";
      const urls = all.filter((url) => !isResource || !all.some((it) => it.startsWith(`${url}/`)));
      const more = urls.length > MOST_PATHS_IN_HINT ? [`+${urls.length - MOST_PATHS_IN_HINT}`] : [];
      const restOfKey = /^(\([^()]*\))?["'`]?\]?(\s*:|\(\))?/.exec(text.slice(first.span.end));
      return {
        offset: first.span.end + (restOfKey?.[0].length ?? 0),
        label: [...urls.slice(0, MOST_PATHS_IN_HINT), ...more].join("  "),
      };
    })
    .sort((a, b) => a.offset - b.offset)
    .map(({ offset, label }) => ({
      position: document.positionAt(offset),
      label,
      paddingLeft: true,
    }));
}

function titleOf(snapshot: Snapshot, { method, segments }: Route): string {
  return `${method} ${urlOf(snapshot, segments)}`;
}

/** The routes that a config file declares, by URL. */
export function documentSymbols(snapshot: Snapshot, file: string): DocumentSymbol[] {
  return (snapshot.isConfig(file) ? routesOf(snapshot) : [])
    .filter(({ span }) => span.file === file)
    .sort((a, b) => a.span.start - b.span.start)
    .map((route) => {
      const range = snapshot.range(route.span);
      const name = titleOf(snapshot, route);
      const detail = route.access.summary;
      return { name, detail, kind: SymbolKind.Method, range, selectionRange: range };
    });
}

/** The routes whose method and URL hold the letters of a query, in their order. */
export function workspaceSymbols(snapshot: Snapshot, query: string): SymbolInformation[] {
  const letters = [...query.toLowerCase().replace(/\s/g, "")];
  return routesOf(snapshot).flatMap((route) => {
    const name = titleOf(snapshot, route);
    const lowerCase = name.toLowerCase();
    let from = 0;
    if (!letters.every((letter) => (from = lowerCase.indexOf(letter, from) + 1) > 0)) return [];
    return { name, kind: SymbolKind.Method, location: snapshot.location(route.span) };
  });
}

export function projectReport(snapshot: Snapshot): ProjectReport {
  const errors = snapshot.diagnostics.filter(({ severity }) => severity === "error").length;
  return {
    root: uriOf(snapshot.project.root),
    errors,
    warnings: snapshot.diagnostics.length - errors,
    routes: routesOf(snapshot).map(({ method, segments, access, span }) => ({
      method,
      path: urlOf(snapshot, segments),
      group: urlOf(snapshot, segments.slice(0, 1)),
      access: access.summary,
      location: snapshot.location(span),
    })),
  };
}
