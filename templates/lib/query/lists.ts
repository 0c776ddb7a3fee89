import { distinct, identity, inBatches, matching, rename } from "../keys.js";
import type { Model, Row, Where } from "../model.js";
import { and } from "../model.js";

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
  const load = (ofParents: object, most: number): Promise<Row[]> =>
    model.findMany({ where: and(ofParents, where), select, orderBy, take: most });
  const keys = parents
    .filter((parent) => to.every((field) => parent[field] !== null))
    .map((parent) => rename(parent, to, from));
  const lists = new Map<string, Row[]>();

  await inBatches(distinct(keys, from), from, async (ofBatch, batch) => {
    const most = batch.length > 1 ? batch.length * take + SPARE_ROWS : take;
    const rows = await load(ofBatch, most);
    for (const key of batch) lists.set(identity(key, from), []);
    for (const row of rows) {
      const list = lists.get(identity(row, from));
      if (list && list.length < take) list.push(row);
    }
    if (rows.length < most) return;
    // Some parents have so many rows that they may have crowded out the others'.
    for (const key of batch) {
      const id = identity(key, from);
      if (lists.get(id)?.length !== take) lists.set(id, await load(matching([key], from), take));
    }
  });
  for (const parent of parents) parent[name] = lists.get(identity(parent, to)) ?? [];
}
