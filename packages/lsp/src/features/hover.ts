import type { Route, Span } from "@create-routes/core";
import { expressPath, touches } from "@create-routes/core";
import type { Hover } from "vscode-languageserver";
import { MarkupKind } from "vscode-languageserver";
import type { Cursor, Snapshot } from "../workspace/snapshot.js";
import { namesAt } from "./navigation.js";
import { ownerOf, routesOf, urlOf } from "./routes.js";
import { atCursor, isSame } from "./spans.js";

const MOST_ROUTES = 20;
/** A rule that many models share has a note for each. */
const MOST_NOTES = 3;

export function hover(snapshot: Snapshot, cursor: Cursor): Hover | null {
  if (!snapshot.isConfig(cursor.file)) return null;
  const notes = atCursor(snapshot.findings.notes, cursor);
  const [name] = namesAt(snapshot, cursor);
  const all = routesOf(snapshot);
  const own = all.filter(({ span }) => touches(span, cursor.file, cursor.offset));
  const named = all.filter((route) => {
    const { target } = route;
    if (name?.target.kind === "route") {
      return route.method === "GET" && expressPath(route.segments) === name.target.name;
    }
    if (name?.target.kind === "base" && target.kind === "endpoint") {
      return target.operation.base === name.target.name.toLowerCase();
    }
    if (name?.target.kind === "model" && target.kind === "model") {
      return isSame(target.api.model.span, name.target.span);
    }
    return [route.span, ownerOf(route)].some((span) => isSame(span, name?.target.span));
  });
  const routes = named.length > 0 && name?.target.kind !== "root" ? named : own;
  const span: Span | undefined = name?.span ?? notes[0]?.span ?? own[0]?.span;

  const hasOwnNote = notes.some((note) => isSame(note.span, name?.span));
  const detail = !hasOwnNote && name?.target.detail;
  const isInRule = notes.length > 0 && !hasOwnNote;
  const sections = [
    detail && block(`${name.target.name}: ${detail}`),
    !isInRule && routes.length > 0 && routeList(snapshot, routes),
    ...[...new Set(notes.slice(0, MOST_ROUTES).map((note) => note.text()))].slice(0, MOST_NOTES),
  ].filter(Boolean);
  if (!span || sections.length === 0) return null;
  const value = sections.join("\n\n---\n\n");
  return { contents: { kind: MarkupKind.Markdown, value }, range: snapshot.range(span) };
}

/** Each route with who may call it, in columns. */
function routeList(snapshot: Snapshot, routes: readonly Route[]): string {
  const shown = routes.slice(0, MOST_ROUTES);
  const urls = shown.map(({ segments }) => urlOf(snapshot, segments));
  const methodWidth = Math.max(...shown.map(({ method }) => method.length));
  const urlWidth = Math.max(...urls.map((url) => url.length));
  const lines = shown.map(({ method, access }, index) => {
    const who = access.summary.replace(/\s+/g, " ");
    return `${method.padEnd(methodWidth)} ${urls[index]?.padEnd(urlWidth)}  ${who}`;
  });
  const more = routes.length > shown.length ? [`and ${routes.length - shown.length} more`] : [];
  return block([...lines, ...more].join("\n"));
}

function block(text: string): string {
  const fence = "`".repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}text\n${text}\n${fence}`;
}
