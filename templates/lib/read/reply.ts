import type { Request } from "express";
import { keyText } from "../keys.js";
import type { Row } from "../model.js";
import { loadLists } from "../query/lists.js";
import { loadMissed } from "../query/loose-keys.js";
import { nextCursor } from "../query/next-cursor.js";
import type { Query } from "../query/parse.js";
import type { Selection } from "../query/selection.js";
import { loadApart, relatedRows, setApart } from "./apart.js";
import { nullUnreadable } from "./unreadable.js";
import { toWire } from "../wire.js";

export interface RowReply<Data = Row> {
  data: Data;
  /** The included lists that were cut short, such as `comments`. */
  truncated?: string[];
}

export interface ListReply<Data = Row> extends RowReply<Data[]> {
  /** All rows that match. With a cursor, `next` takes its place. */
  total?: number | undefined;
  next?: string | null;
  results: number;
}

export async function rowReply(
  row: Row,
  { selection }: Pick<Query, "selection">,
): Promise<RowReply> {
  return { data: row, ...(await finish([row], selection)) };
}

export async function listReply(
  rows: Row[],
  total: number | undefined,
  { selection, cursorOrder, cursor, take }: Query,
): Promise<ListReply> {
  if (!cursorOrder) {
    return { total, results: rows.length, data: rows, ...(await finish(rows, selection)) };
  }
  const data = rows.slice(0, take - 1);
  const following = data.length > 0 ? rows[take - 1] : undefined;
  const next = following
    ? await nextCursor(data, following, cursor, cursorOrder, selection.model)
    : null;
  return { next, results: data.length, data, ...(await finish(data, selection)) };
}

/** The URL of a row that a POST to its collection has made. */
export function locationOf(req: Pick<Request, "originalUrl">, ...key: unknown[]): string {
  const collection = req.originalUrl.replace(/\/?(\?.*)?$/, "");
  const path = key.map((value) => encodeURIComponent(keyText(value))).join("/");
  // Written plainly, a key of "many" would reach the bulk routes.
  return `${collection}/${path.replace(/^m(?=any$)/i, (m) => `%${m.charCodeAt(0).toString(16)}`)}`;
}

/** Makes rows ready to send, in place. */
async function finish(rows: Row[], selection: Selection): Promise<Pick<RowReply, "truncated">> {
  const truncated = selection.includes.length > 0 ? await finishIncludes(rows, selection) : [];
  finishFields(rows, selection);
  return truncated.length > 0 ? { truncated } : {};
}

function finishFields(rows: Row[], { unasked, wide }: Selection): void {
  for (const name of unasked) for (const row of rows) delete row[name];
  for (const name of wide) for (const row of rows) row[name] = toWire(row[name]);
}

async function finishIncludes(rows: Row[], { includes }: Selection): Promise<string[]> {
  const truncated: string[] = [];
  for (const include of includes) {
    const { name, model, limit, rule, later, again } = include;
    if (later) {
      const apart = setApart(model, later.select);
      await loadLists(rows, name, model, { ...later, select: apart.select });
      if (apart.parts.length > 0) await loadApart(model, relatedRows(rows, name), apart);
    }
    if (again) {
      const apart = setApart(model, again.select);
      const bare = rows.filter((row) => row[name] === null);
      await loadMissed(bare, name, model, { ...again, select: apart.select });
      await loadApart(model, relatedRows(bare, name), apart);
    }
    if (rule) await nullUnreadable(rows, name, model, rule);
    if (limit !== undefined) {
      const cut = rows.filter((row) => (row[name] as Row[]).length > limit);
      for (const row of cut) row[name] = (row[name] as Row[]).slice(0, limit);
      if (cut.length > 0) truncated.push(name);
    }
    const related = relatedRows(rows, name);
    const deeper = await finishIncludes(related, include);
    truncated.push(...deeper.map((path) => `${name}.${path}`));
    finishFields(related, include);
  }
  return truncated;
}
