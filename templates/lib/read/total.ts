import type { Query } from "../query/parse.js";

/** A list's `total`. A page that is not full is the last, so it tells without a count. */
export async function totalOf(
  page: readonly unknown[],
  { skip, take, cursorOrder, skipsTotal }: Query,
  count: () => Promise<number>,
): Promise<number | undefined> {
  if (cursorOrder || skipsTotal) return undefined;
  const isLast = page.length < take && (page.length > 0 || !skip);
  return isLast ? (skip || 0) + page.length : count();
}
