import type { Span } from "@create-routes/core";
import { touches } from "@create-routes/core";
import type { Cursor } from "../workspace/snapshot.js";

export function keyOf({ file, start, end }: Span): string {
  return `${start} ${end} ${file}`;
}

export function isSame(a: Span | undefined, b: Span | undefined): boolean {
  return a !== undefined && a.start === b?.start && a.end === b.end && a.file === b.file;
}

/** The items at the cursor, narrowest first. */
export function atCursor<T extends { span: Span }>(items: readonly T[], cursor: Cursor): T[] {
  return items
    .filter(({ span }) => touches(span, cursor.file, cursor.offset))
    .sort(({ span: a }, { span: b }) => a.end - a.start - (b.end - b.start));
}

/** The first of the items with each key. */
export function uniqueBy<T>(items: readonly T[], key: (item: T) => string): T[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(key(item)).size);
}
