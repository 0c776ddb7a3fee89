import { HttpError } from "./http-error.js";
import type { Model, Row } from "./model.js";
import { allExist, existing, targetsOf, writtenRelations } from "./targets.js";

/** What the database says of a constraint: columns, an index's name, or nothing at all. */
export type Constraint = readonly string[] | string | undefined;

const IN_THE_WAY = "A foreign key stands in the way.";

function conflict(code: string, fields: readonly string[], message: string): HttpError {
  const issues = fields.map((path) => ({ path, message }));
  return new HttpError(409, code, message, issues.length > 0 ? issues : undefined);
}

export async function uniqueConflict(
  constraint: Constraint,
  model?: Model,
  data: Row[] = [],
): Promise<HttpError> {
  const columns = typeof constraint === "string" ? [] : (constraint ?? []).map(unquote);
  const unique = model && (byName(constraint, columns, model) ?? (await byLookUp(model, data)));
  const fields = unique ? Object.keys(unique) : columns;
  const message = `Another ${model?.name ?? "row"} has the same ${fields.join(" and ") || "key"}.`;
  return conflict("UniqueConflict", fields, message);
}

type Unique = Readonly<Record<string, string>>;

function byName(
  constraint: Constraint,
  columns: string[],
  { uniques = [] }: Model,
): Unique | undefined {
  if (typeof constraint !== "string") {
    const isReported = (names: string[]): boolean =>
      names.length === columns.length && names.every((name) => columns.includes(name));
    return uniques.find(
      (unique) => isReported(Object.values(unique)) || isReported(Object.keys(unique)),
    );
  }
  if (/(^|\.)PRIMARY$|_pkey$/.test(constraint)) return uniques[0];
  const fitting = uniques.filter((unique) =>
    constraint.endsWith(`_${Object.values(unique).join("_")}_key`),
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** For an index whose name does not tell its columns: the one whose sent values are taken. */
async function byLookUp(model: Model, data: Row[]): Promise<Unique | undefined> {
  const touched = (model.uniques ?? []).filter((unique) =>
    data.some((row) => Object.keys(unique).some((field) => field in row)),
  );
  for (const unique of touched.length > 1 ? touched : []) {
    const fields = Object.keys(unique);
    const complete = data.filter((row) => fields.every((field) => (row[field] ?? null) !== null));
    if ((await existing(model, complete, fields)).length > 0) return unique;
  }
  return touched[0];
}

function unquote(column: string): string {
  return column.replace(/["`]/g, "");
}

export function danglingKey(fields: readonly string[], target: Model): HttpError {
  const message = `${fields.join(" and ")} must point at an existing ${target.name}.`;
  return conflict("ForeignKeyConflict", fields, message);
}

/** SQLite does not say which foreign key failed, so the keys that were sent are looked up. */
export async function foreignKeyConflict(model?: Model, data: Row[] = []): Promise<HttpError> {
  if (!model) return conflict("ForeignKeyConflict", [], IN_THE_WAY);
  for (const relation of writtenRelations(model, data)) {
    const { from = [], to = [] } = relation;
    const keys = await targetsOf(model, relation, data);
    const isPartial = data.some((row) => from.some((field) => row[field] === undefined));
    const isSuspect = from.length > 1 && isPartial;
    if (isSuspect || !(await allExist(relation.model(), keys, to))) {
      return danglingKey(from, relation.model());
    }
  }
  // A write that sent no bad key: the fault is in a default, or in rows that refer to a changed key.
  if (data.length > 0) return conflict("ForeignKeyConflict", [], IN_THE_WAY);
  const holders = Object.entries(model.relations ?? {})
    .filter(([, relation]) => relation.restricts && !relation.isHidden)
    .map(([name]) => name);
  const where = holders.length > 0 ? ` Look at its ${holders.join(", ")}.` : "";
  return conflict("ForeignKeyConflict", holders, `Other rows refer to this ${model.name}.${where}`);
}
