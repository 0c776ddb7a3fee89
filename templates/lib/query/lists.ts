import { batchesOf, distinct, identity, matching, rename } from "../keys.js";
import type { Model, Row, Where } from "../model.js";
import { and } from "../model.js";
import { groupsOf } from "./loose-keys.js";

/** How many rows past those to be sent are worth loading, to save a statement for each parent. */
const SPARE_ROWS = 10_000;

/** How to load the rows of a one-to-many relation. */
export interface ListQuery {
  /** The foreign key of those rows, and the parent's fields that it points at. */
  from: readonly string[];
  to: readonly string[];
  where?: Where;
  select: object;
  orderBy: object[];
  /** For each parent. */
  take: number;
}

/**
 * Puts each parent's related rows under `name`. Prisma could, but for several parents it reads all
 * their rows before it applies `take`, which a large table turns into more than memory holds.
 */
export async function loadLists(
  parents: readonly Row[],
  name: string,
  model: Model,
  { from, to, where, select, orderBy, take }: ListQuery,
): Promise<void> {
  const lists = new Map<string, Row[]>();

  async function load(keys: readonly Row[], spare: number): Promise<void> {
    const most = keys.length > 1 ? keys.length * take + spare : take;
    const ofKeys = and(matching(keys, from), where);
    const rows = await model.findMany({ where: ofKeys, select, orderBy, take: most });
    const [only, another] = keys;
    if (only && !another) {
      lists.set(identity(only, from), rows);
      return;
    }
    for (const key of keys) lists.set(identity(key, from), []);
    let rest: readonly Row[] = [];
    for (const row of rows) {
      const list = lists.get(identity(row, from));
      // The database took the row's `no` for some parent's `NO`, and only it can say whose.
      if (!list) rest = keys;
      else if (list.length < take) list.push(row);
    }
    if (rest.length === 0 && rows.length === most) {
      // Some parents have so many rows that they may have crowded out the others'.
      rest = keys.filter((key) => lists.get(identity(key, from))?.length !== take);
    }
    for (const group of groupsOf(rest)) await load(group, 0);
  }

  const keys = parents
    .filter((parent) => to.every((field) => parent[field] !== null))
    .map((parent) => rename(parent, to, from));
  for (const batch of batchesOf(distinct(keys, from), from)) await load(batch, SPARE_ROWS);
  for (const parent of parents) parent[name] = lists.get(identity(parent, to)) ?? [];
}
