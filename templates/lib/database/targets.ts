import { distinct, identity, inBatches, rename, selectOnly } from "../keys.js";
import type { Model, Relation, Row, Where } from "../model.js";
import { and } from "../model.js";

/**
 * The keys of the rows that a foreign key will point at once `data` is written. For an update,
 * `updated` matches the rows that supply the parts of the key that `data` leaves as they are.
 */
export async function targetsOf(
  model: Model,
  { from = [], to = [] }: Relation,
  data: readonly Row[],
  updated?: Where,
): Promise<Row[]> {
  let rows = data;
  const [changes] = data;
  if (updated && changes && from.some((field) => changes[field] === undefined)) {
    const stored = await model.findMany({
      where: updated,
      select: selectOnly(from),
      distinct: from,
    });
    rows = stored.map((row) => ({ ...row, ...changes }));
  }
  const complete = rows.filter((row) => from.every((field) => (row[field] ?? null) !== null));
  return distinct(complete, from).map((row) => rename(row, from, to));
}

/** Those of the given keys whose rows exist and meet `rule`, as the database spells them. */
export async function existing(
  model: Model,
  keys: readonly Row[],
  fields: readonly string[],
  rule?: Where,
): Promise<Row[]> {
  const found = await inBatches(distinct(keys, fields), fields, (where) =>
    model.findMany({ where: and(where, rule), select: selectOnly(fields) }),
  );
  return found.flat();
}

/** Whether the rows of all the given keys exist and meet `rule`. */
export async function allExist(
  model: Model,
  keys: readonly Row[],
  fields: readonly string[],
  rule?: Where,
): Promise<boolean> {
  const wanted = distinct(keys, fields);
  const found = await existing(model, wanted, fields, rule);
  if (found.length >= wanted.length) return true;
  if (found.length === 0) return false;
  // Fewer rows than keys will do where the database takes `no` and `NO` for the same.
  const spelled = new Set(found.map((row) => identity(row, fields)));
  for (const key of wanted.filter((other) => !spelled.has(identity(other, fields)))) {
    if ((await existing(model, [key], fields, rule)).length === 0) return false;
  }
  return true;
}

/** The relations of a model whose foreign key some row of `data` sets. */
export function writtenRelations(model: Model, data: readonly Row[]): Relation[] {
  return Object.values(model.relations ?? {}).filter(({ from = [] }) =>
    from.some((field) => data.some((row) => row[field] !== undefined)),
  );
}
