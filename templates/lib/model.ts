import type { Column } from "./column.js";
import { isBoolean, isComparable } from "./column.js";

export type Row = Record<string, unknown>;
export type Where = Record<string, unknown>;

export interface QuerySettings {
  provider: "sqlite" | "postgresql" | "cockroachdb" | "mysql" | "sqlserver" | "mongodb";
  filterMode: "AND" | "OR";
  defaultLimit: number;
  maxLimit: number;
  /** Prisma's marker for a Json column that holds either kind of null. */
  anyNull?: unknown;
  /** The database does not check foreign keys. */
  emulatesRelations?: boolean;
}

/** The fields that join two models, on this side and on the other. */
export interface LooseKey {
  here: readonly string[];
  there: readonly string[];
}

/** The arguments of an included list that is cut after its first rows by key. */
export interface CutList {
  where?: Where;
  select: Row;
  orderBy: object[];
  take: number;
}

/** Puts each parent's related rows under `name`. */
export type LoadLinked = (
  model: Model,
  parents: readonly Row[],
  name: string,
  list: CutList,
) => Promise<void>;

export interface Relation {
  model: () => Model;
  isList?: boolean;
  isOptional?: boolean;
  /** A query string may not name it, though code may. */
  isHidden?: boolean;
  /** The foreign key on this side, and the fields that it points at. */
  from?: readonly string[];
  to?: readonly string[];
  /** The schema's defaults for `from`, which may name no row. */
  defaults?: Row;
  /** For a one-to-many relation, its name on the other side, which has the foreign key. */
  via?: string;
  /** For a many-to-many relation, its name on the other side. */
  opposite?: string;
  /** For a many-to-many relation: loads a list without reading the rows past its end. */
  loadLinked?: LoadLinked;
  /** No client may write this many-to-many relation. */
  isReadOnly?: boolean;
  /** Its name on the other side, if a delete cascades through it to links that nothing would drop. */
  cascadesToLinks?: string;
  /** For a to-one relation whose key the database may match in another spelling. */
  loose?: LooseKey;
  /** Its rows keep this one from being deleted. */
  restricts?: boolean;
}

/** What a query string may say about a model. */
export interface Model {
  name: string;
  settings: QuerySettings;
  /** Empty for a view without a unique field. */
  key: readonly string[];
  /** Hidden fields are not here, which is what hides them. */
  columns: Readonly<Record<string, Column>>;
  relations?: Readonly<Record<string, Relation>>;
  /** The fields that `search` looks in. */
  search?: readonly string[];
  /** The unique constraints, the key first, each from field to database column. A 409 names them. */
  uniques?: readonly Readonly<Record<string, string>>[];
  /** Prisma's names for those of several fields, in the same order. */
  compoundKeys?: readonly string[];
  hasHooks?: boolean;
  /** The field that its service hashes. */
  password?: string;
  /** The rows that a caller may see through a relation. Without it, all. */
  readable?(user: unknown): Where;
  /** The rows that a caller may point a relation at, when that is not `readable`. */
  linkable?(user: unknown): Where;
  /** The transaction that `findMany` reads through, if any. */
  tx?: object;
  findMany(args: object): Promise<Row[]>;
}

/** A lookup by a client's text must not find `constructor` or `__proto__`. */
export function own<T>(
  table: Readonly<Record<string, T>> | undefined,
  name: string,
): T | undefined {
  return table && Object.hasOwn(table, name) ? table[name] : undefined;
}

export function visibleRelation(
  model: Pick<Model, "relations">,
  name: string,
): Relation | undefined {
  const relation = own(model.relations, name);
  return relation?.isHidden ? undefined : relation;
}

/** Undefined for a rule that holds for every row. */
export function unlessEmpty(where: Where | undefined): Where | undefined {
  return where && Object.keys(where).length > 0 ? where : undefined;
}

/** The condition on the rows that the caller may see, or undefined when that is all of them. */
export function readRule(model: Model, user: unknown): Where | undefined {
  return unlessEmpty(model.readable?.(user));
}

export function and(...conditions: (object | undefined)[]): Where {
  const real = conditions.filter((condition) => condition && Object.keys(condition).length > 0);
  return real.length > 1 ? { AND: real } : { ...real[0] };
}

/** A condition that no row meets. An empty `OR` would not do: Prisma drops it when nested. */
export function noRows(model: Model): Where {
  const [name = "", column] =
    Object.entries(model.columns).find(([, type]) => isComparable(type)) ?? [];
  if (column && isBoolean(column)) return { AND: [{ [name]: true }, { [name]: false }] };
  return { [name]: { in: [] } };
}
