import { batchesOf, distinct, identity, matching, rename } from "../keys.js";
import type { LooseKey, Model, Row, Where } from "../model.js";
import { and } from "../model.js";

/** Into how many groups keys are split, to find out which of them a statement's rows belong to. */
const GROUPS = 8;

/** How to load the row of a to-one relation. */
export interface RowQuery extends LooseKey {
  where?: Where;
  select: object;
}

export function groupsOf(keys: readonly Row[]): Row[][] {
  const size = Math.ceil(keys.length / GROUPS);
  const groups: Row[][] = [];
  for (let start = 0; start < keys.length; start += size) {
    groups.push(keys.slice(start, start + size));
  }
  return groups;
}

/**
 * Puts under `name` the related rows that Prisma has missed. It pairs rows by the exact text of
 * their keys, where the database may take `no` and `NO` for the same.
 */
export async function loadMissed(
  rows: readonly Row[],
  name: string,
  model: Model,
  { here, there, where, select }: RowQuery,
): Promise<void> {
  const found = new Map<string, Row>();

  async function load(keys: readonly Row[]): Promise<void> {
    const ofKeys = and(matching(keys, there), where);
    const [row] = await model.findMany({ where: ofKeys, select, take: 1 });
    const [key, another] = keys;
    if (!row || !key) return;
    if (another) for (const group of groupsOf(keys)) await load(group);
    else found.set(identity(key, there), row);
  }

  const bare = rows.filter(
    (row) => row[name] === null && here.every((field) => (row[field] ?? null) !== null),
  );
  const keys = distinct(bare, here).map((row) => rename(row, here, there));
  for (const batch of batchesOf(keys, there)) await load(batch);
  for (const row of bare) row[name] = found.get(identity(row, here)) ?? null;
}
