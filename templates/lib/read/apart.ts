import { isDeepStrictEqual } from "node:util";
import { selectOnly } from "../keys.js";
import type { CutList, Model, Relation, Row } from "../model.js";
import { own } from "../model.js";
import { loadLists } from "../query/lists.js";

// Prisma applies the `take` of an included list in memory, once it has read all of its rows.
// So such lists are taken out of a `select`, and loaded apart.

/** A `select` without its cut lists, and how to complete the rows that it gives. */
export interface Apart {
  select: Row;
  /** The relations that are such a list, or lead to one. */
  parts: { name: string; list: CutList | undefined; inner: Apart }[];
  /** What was selected, in its order. */
  asked: string[];
  /** Loaded for our own use, and removed again. */
  unasked: string[];
}

/** `needed` is loaded in any case. */
export function setApart(model: Model, wanted: object, needed: readonly string[] = []): Apart {
  const select: Row = { ...wanted };
  const asked = Object.keys(select);
  const parts: Apart["parts"] = [];
  const joined = [...needed];
  for (const name of asked) {
    const args = select[name] as Partial<CutList> | undefined;
    const relation = args?.select && own(model.relations, name);
    if (!args?.select || !relation) continue;
    const target = relation.model();
    const join = isCut(args, target) ? joinOf(model, relation) : undefined;
    const inner = setApart(target, args.select, join?.there);
    const rest = { ...args, select: inner.select };
    if (join) {
      delete select[name];
      joined.push(...join.here);
    } else if (inner.parts.length > 0) select[name] = rest;
    else continue;
    parts.push({ name, list: join && (rest as CutList), inner });
  }
  const unasked = joined.filter((field) => !own(select, field));
  return { select: Object.assign(select, selectOnly(unasked)), parts, asked, unasked };
}

/** An interceptor may have asked for something else, which is left to Prisma. */
function isCut(args: Partial<CutList>, { key }: Model): boolean {
  const byKey = key.map((field) => ({ [field]: "asc" }));
  const isPlain = Object.keys(args).every((name) => /^(where|select|orderBy|take)$/.test(name));
  return isPlain && (args.take ?? 0) > 0 && isDeepStrictEqual(args.orderBy, byKey);
}

/** The fields by which a list's rows find their parents, if it can be loaded apart. */
function joinOf(
  { key }: Model,
  { model, via, loadLinked }: Relation,
): { here: readonly string[]; there: readonly string[] } | undefined {
  if (loadLinked) return { here: key, there: model().key };
  const { from, to } = (via && model().relations?.[via]) || {};
  return from && to && { here: to, there: from };
}

/** Makes rows that were read with `apart.select` what the whole `select` would have given. */
export async function loadApart(model: Model, rows: readonly Row[], apart: Apart): Promise<void> {
  for (const { name, list, inner } of apart.parts) {
    const relation = own(model.relations, name);
    if (!relation || rows.length === 0) continue;
    const target = relation.model();
    const join = list && joinOf(model, relation);
    if (list && relation.loadLinked) await relation.loadLinked(model, rows, name, list);
    else if (join)
      await loadLists(rows, name, target, { ...list, from: join.there, to: join.here });
    await loadApart(target, relatedRows(rows, name), inner);
  }
  for (const name of apart.unasked) for (const row of rows) delete row[name];
  restoreOrder(rows, apart);
}

/** The lists came last, and go back to their places among the properties. */
function restoreOrder(rows: readonly Row[], { parts, asked }: Apart): void {
  const lists = parts.filter(({ list }) => list);
  const moved = lists[0] ? asked.slice(asked.indexOf(lists[0].name)) : [];
  if (moved.length === lists.length) return;
  for (const name of moved) {
    for (const row of rows) {
      if (!Object.hasOwn(row, name)) continue;
      const value = row[name];
      delete row[name];
      row[name] = value;
    }
  }
}

/** The rows that these have under a relation, each once. */
export function relatedRows(rows: readonly Row[], name: string): Row[] {
  return [...new Set(rows.flatMap<Row>((row) => (row[name] as Row | Row[] | null) ?? []))];
}
