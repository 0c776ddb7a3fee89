import { conflict, danglingKey } from "./conflicts.js";
import type { Signs } from "./error-signs.js";
import type { HttpError } from "../http-error.js";
import { rename } from "../keys.js";
import type { Model, Relation, Row } from "../model.js";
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
  const columns = reportedColumns(signs);
  const reported = columns
    .map((name) => relations.find(({ from = [] }) => plain(from.join("")) === name))
    .find((relation) => relation);
  // The relation itself may be unknown to Prisma's client, or lead to a table that it ignores.
  const field = Object.keys(model.columns).find((name) => plain(name) === columns[0]);
  if (!reported && field) return conflict(CODE, [field], `${field} must point at an existing row.`);
  const suspects = reported ? [reported] : await suspectsIn(relations, data);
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

/** `authorId` and `author_id` alike. */
function plain(name: string): string {
  return name.replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
}

/** MySQL lists the columns. In Prisma's `<table>_<columns>_fkey`, any underscore may end the table. */
function reportedColumns({ constraint, message }: Signs): string[] {
  const listed = /FOREIGN KEY \((.+?)\) REFERENCES/.exec(message)?.[1];
  if (listed) return [plain(listed)];
  const words = typeof constraint === "string" ? constraint.split("_") : [];
  if (words.pop() !== "fkey") return [];
  return words.slice(1).map((_, at) => plain(words.slice(at + 1).join("")));
}

/** The keys that were written come first, since an update takes no defaults. */
async function suspectsIn(relations: Relation[], data: Row[]): Promise<Relation[]> {
  const written = await byLookUp(relations, data);
  if (written.length > 0) return written;
  const defaulted = relations.filter(({ defaults }) => defaults);
  const defaults = Object.fromEntries(defaulted.flatMap((it) => Object.entries(it.defaults ?? {})));
  return byLookUp(
    defaulted,
    data.map((row) => ({ ...defaults, ...row })),
  );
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
