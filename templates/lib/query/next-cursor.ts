import { identity, selectOnly } from "../keys.js";
import type { Model, Row } from "../model.js";
import { and } from "../model.js";
import type { Cluster, Cursor } from "./cursor.js";
import { clusterOf, valueTexts, writeCursor } from "./cursor.js";
import { tiedWith } from "./keyset.js";
import type { SortField } from "./sort.js";

/** A cursor must fit a URL. */
const MAX_CURSOR_LENGTH = 2000;

/**
 * The cursor for the page that follows `page`. `following` is that page's first row, and `previous`
 * is the cursor that led to this one.
 */
export async function nextCursor(
  page: readonly Row[],
  following: Row,
  previous: Cursor | undefined,
  order: readonly SortField[],
  model: Model,
): Promise<string> {
  const valuesOf = (row: Row | undefined): unknown[] => order.map(({ name }) => row?.[name]);
  const values = valuesOf(page.at(-1));
  const write = (sent?: Cursor["sent"]): string => writeCursor({ values, sent }, order, model);
  const cluster = clusterOf(values, order, model);
  if (!cluster) return write();

  const shared = valueTexts(cluster.shared);
  const isInside = (other: readonly unknown[]): boolean =>
    valueTexts(other.slice(0, shared.length)).every((text, index) => text === shared[index]);
  const earlier = previous && isInside(previous.values) ? previous.sent : [];
  // The cluster has been found to be a plain tie.
  if (earlier === undefined) return write();

  const rows = page.filter((row) => isInside(valuesOf(row)));
  if (Array.isArray(earlier) && !model.key.some((name) => model.columns[name]?.isFine)) {
    const listed = write([...earlier, ...rows]);
    if (listed.length <= MAX_CURSOR_LENGTH) return listed;
  }
  if (earlier === "all" || !isInside(valuesOf(following))) return write("all");
  if (typeof earlier === "number") return write(earlier + rows.length);
  // A count is the last resort, as it goes wrong when rows of the cluster come or go.
  return (await isPlainTie(cluster, order, model)) ? write() : write(earlier.length + rows.length);
}

/** Whether the cluster's rows do hold the same value, so that the later sort fields order them. */
async function isPlainTie(
  { field, shared }: Cluster,
  order: readonly SortField[],
  model: Model,
): Promise<boolean> {
  const later = order.slice(shared.length);
  if (later.some(({ column }) => column.isFine ?? column.isZoned)) return false;
  const where = tiedWith(shared, order, model);
  const select = selectOnly(model.key);
  if (model.key.includes(field.name)) {
    // Such keys cannot be told apart, but a row with microseconds can be looked for.
    const finer = and(where, { [field.name]: { gt: shared.at(-1) } });
    return (await model.findMany({ where: finer, select, take: 1 })).length === 0;
  }
  const byKey = model.key.map((name) => ({ [name]: "asc" }));
  const [lowest, highest] = await Promise.all(
    ["asc", "desc"].map(async (direction) => {
      const orderBy = [{ [field.name]: direction }, ...byKey];
      const [row] = await model.findMany({ where, select, orderBy, take: 1 });
      return row && identity(row, model.key);
    }),
  );
  return lowest === highest;
}
