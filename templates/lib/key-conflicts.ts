import { conflict, danglingKey } from "./conflicts.js";
import type { Signs } from "./error-signs.js";
import type { HttpError } from "./http-error.js";
import { rename } from "./keys.js";
import type { Model, Relation, Row } from "./model.js";
import { allExist } from "./targets.js";

const CODE = "ForeignKeyConflict";
const IN_THE_WAY = "A foreign key stands in the way.";

/** Names the foreign key that failed. SQLite does not say which, so the written keys are looked up. */
export async function foreignKeyConflict(
  signs: Signs,
  model: Model | undefined,
  data: Row[],
): Promise<HttpError> {
  const isReferred =
    signs.is(/^(P2014|RestrictViolation|23001|1451|1217)$/) ||
    /^update or delete/.test(signs.message);
  if (!model) return conflict(CODE, [], IN_THE_WAY);
  if (isReferred || data.length === 0) return stillReferred(model);

  const relations = Object.values(model.relations ?? {}).filter(({ from }) => from?.length);
  const reported = byName(signs, relations);
  const suspects = reported ? [reported] : await byLookUp(relations, data);
  const errors = suspects.map(({ from = [], model: target }) => danglingKey(from, target()));
  const [first, second] = errors;
  if (!second) return first ?? conflict(CODE, [], IN_THE_WAY);
  const fields = [...new Set(suspects.flatMap(({ from = [] }) => from))];
  return conflict(CODE, fields, errors.map(({ message }) => message).join(" "));
}

function stillReferred(model: Model): HttpError {
  const holders = Object.entries(model.relations ?? {})
    .filter(([, relation]) => relation.restricts && !relation.isHidden)
    .map(([name]) => name);
  const where = holders.length > 0 ? ` Look at its ${holders.join(", ")}.` : "";
  return conflict(CODE, holders, `Other rows refer to this ${model.name}.${where}`);
}

/** MySQL lists the columns, and Prisma names a constraint `<table>_<columns>_fkey`. */
function byName({ constraint, message }: Signs, relations: Relation[]): Relation | undefined {
  const plain = (names: readonly string[]): string =>
    names.join("").replace(/[\W_]/g, "").toLowerCase();
  const named = (columns: string[]): Relation | undefined =>
    relations.find(({ from = [] }) => plain(from) !== "" && plain(from) === plain(columns));
  const listed = /FOREIGN KEY \((.+?)\) REFERENCES/.exec(message)?.[1];
  if (listed) return named([listed]);
  const words = typeof constraint === "string" ? constraint.split("_") : [];
  if (words.pop() !== "fkey") return undefined;
  return words.map((_, at) => named(words.slice(at + 1))).find((relation) => relation);
}

/** The first relation whose key is missing, or else all whose key is only known in part. */
async function byLookUp(relations: Relation[], data: Row[]): Promise<Relation[]> {
  const unsure: Relation[] = [];
  for (const relation of relations) {
    const { from = [], to = [] } = relation;
    // A key with a null in it points nowhere.
    const rows = data.filter(
      (row) => from.some((it) => row[it] !== undefined) && from.every((it) => row[it] !== null),
    );
    if (rows.length === 0) continue;
    const known = from.filter((field) => rows.every((row) => row[field] !== undefined));
    const theirs = to.filter((_, at) => known.includes(from[at] ?? ""));
    const keys = rows.map((row) => rename(row, known, theirs));
    if (known.length > 0 && !(await allExist(relation.model(), keys, theirs))) return [relation];
    if (known.length < from.length) unsure.push(relation);
  }
  return unsure;
}
