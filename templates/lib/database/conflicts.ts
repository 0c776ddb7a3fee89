import type { Constraint } from "./error-signs.js";
import { HttpError } from "../http-error.js";
import type { Model, Row } from "../model.js";
import { existing } from "./targets.js";

export function conflict(code: string, fields: readonly string[], message: string): HttpError {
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

/** An exclusion constraint, as against bookings that overlap. */
export function exclusionConflict(model?: Model): HttpError {
  return conflict("ExclusionConflict", [], `This clashes with another ${model?.name ?? "row"}.`);
}

export function danglingKey(fields: readonly string[], target: Model): HttpError {
  const message = `${fields.join(" and ")} must point at an existing ${target.name}.`;
  return conflict("ForeignKeyConflict", fields, message);
}
