import { HttpError } from "./http-error.js";
import type { Model, Row } from "./model.js";
import { allExist, targetsOf, writtenRelations } from "./targets.js";

/** What the database says of a constraint: columns, an index's name, or nothing at all. */
export type Constraint = readonly string[] | string | undefined;

function conflict(code: string, fields: readonly string[], message: string): HttpError {
  const issues = fields.map((path) => ({ path, message }));
  return new HttpError(409, code, message, issues.length > 0 ? issues : undefined);
}

export function uniqueConflict(constraint: Constraint, model?: Model, data: Row[] = []): HttpError {
  const columns = typeof constraint === "string" ? [] : (constraint ?? []).map(unquote);
  const unique = Object.entries(model?.unique ?? {});
  const named = unique.filter(([field, column]) =>
    typeof constraint === "string"
      ? constraint.includes(`_${column}_`)
      : columns.includes(column) || columns.includes(field),
  );
  const sent = unique.filter(([field]) => data.some((row) => field in row));
  const guessed = (named.length > 0 || columns.length > 0 ? named : sent).map(([field]) => field);
  const fields = guessed.length > 0 ? guessed : columns;
  const message = `Another ${model?.name ?? "row"} has the same ${fields.join(" and ") || "key"}.`;
  return conflict("UniqueConflict", fields, message);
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
  if (!model) return conflict("ForeignKeyConflict", [], "A foreign key stands in the way.");
  for (const relation of writtenRelations(model, data)) {
    const { from = [], to = [] } = relation;
    const keys = await targetsOf(model, relation, data);
    const isPartial = data.some((row) => from.some((field) => row[field] === undefined));
    const isSuspect = from.length > 1 && isPartial;
    if (isSuspect || !(await allExist(relation.model(), keys, to))) {
      return danglingKey(from, relation.model());
    }
  }
  const holders = Object.entries(model.relations ?? {})
    .filter(([, relation]) => relation.restricts && !relation.isHidden)
    .map(([name]) => name);
  const where = holders.length > 0 ? ` Look at its ${holders.join(", ")}.` : "";
  return conflict("ForeignKeyConflict", holders, `Other rows refer to this ${model.name}.${where}`);
}
