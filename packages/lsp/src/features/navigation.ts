import type { Candidate, Reference, Span } from "@create-routes/core";
import { touches } from "@create-routes/core";
import type { Location } from "vscode-languageserver";
import type { Cursor, Snapshot } from "../workspace/snapshot.js";
import { atCursor, isSame, keyOf, uniqueBy } from "./spans.js";

/** The narrowest name at the cursor, once for each thing that it declares or refers to. */
export function namesAt({ findings }: Snapshot, cursor: Cursor): Reference[] {
  const declared = atCursor(findings.declarations, cursor).map((target) => ({
    span: target.span,
    target,
  }));
  const found = atCursor([...declared, ...atCursor(findings.references, cursor)], cursor);
  return found.filter(({ span }) => isSame(span, found[0]?.span));
}

export function definition(snapshot: Snapshot, cursor: Cursor): Location[] {
  const spans = namesAt(snapshot, cursor).flatMap(({ target }) => target.span ?? []);
  return uniqueBy(spans, keyOf).map((span) => snapshot.location(span));
}

export function references(
  snapshot: Snapshot,
  cursor: Cursor,
  includeDeclaration: boolean,
): Location[] {
  const { references: all } = snapshot.findings;
  const named = namesAt(snapshot, cursor).map(({ target }) => target);
  // A model, a field or a route is declared without a record of its own.
  const pointedAt = all.find(
    ({ target }) =>
      target.span?.file === cursor.file &&
      touches(snapshot.current(target.span), cursor.file, cursor.offset),
  );
  const targets = named.length > 0 || !pointedAt ? named : [pointedAt.target];
  const distinct = uniqueBy(targets, identityOf);
  const wanted = new Set(distinct.map(identityOf));
  const spans: Span[] = [
    ...(includeDeclaration ? distinct.flatMap(({ span }) => span ?? []) : []),
    ...all.filter(({ target }) => wanted.has(identityOf(target))).map(({ span }) => span),
  ];
  return uniqueBy(spans, keyOf).map((span) => snapshot.location(span));
}

/** A built-in name has no place, so its kind and name stand for it. */
export function identityOf({ span, kind, name }: Candidate): string {
  return span ? keyOf(span) : `${kind} ${name}`;
}
