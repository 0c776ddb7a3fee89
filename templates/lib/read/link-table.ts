import { identity } from "../keys.js";
import type { Model, Row } from "../model.js";

/** SQLite takes 500 selects in a union, and Prisma 999 values in a statement. */
const SELECTS_PER_UNION = 400;
/** Up to this many links for each parent, on average, are read with one plain statement. */
const FEW_LINKS = 20;
/** Sorting more links than this costs SQLite more than a look at the head of the table. */
const MANY_LINKS = 1000;
const HEAD_OF_TABLE = 20_000;
const HEAD_KEYS = 1000;

type KeyType = "Int" | "BigInt" | "String" | "Uuid" | "Bytes";

/** The table in which Prisma keeps a many-to-many relation, seen from one of its ends. */
export interface LinkTable {
  name: string;
  /** From `@@schema`. */
  schema?: string;
  /** The column with this end's key. */
  column: "A" | "B";
  /** The types of this end's key, and of the other's. */
  keys: readonly [KeyType, KeyType];
}

interface RawClient {
  $queryRawUnsafe(sql: string, ...values: unknown[]): Promise<Row[]>;
}

/** Gives each parent's first `most` linked keys, in their order. */
type FirstLinks = (parents: readonly Row[], most: number) => Promise<unknown[][]>;

/** Undefined if there is no telling where the table is. */
export function linkReader(model: Model, table: LinkTable, client: object): FirstLinks | undefined {
  const { provider } = model.settings;
  const path = provider === "postgresql" ? postgresqlPath(table, client) : [table.name];
  if (!path) return undefined;
  const mark = provider === "mysql" ? "`" : '"';
  const quote = (name: string): string => mark + name.replaceAll(mark, mark + mark) + mark;
  const links = path.map(quote).join(".");
  const [here, there] = [quote(table.column), quote(table.column === "A" ? "B" : "A")];
  const [field = ""] = model.key;
  const [ownType, otherType] = table.keys;

  function send(write: (bind: (parent: Row) => string) => string): Promise<Row[]> {
    const values: unknown[] = [];
    const sql = write((parent) => {
      values.push(parent[field]);
      if (provider !== "postgresql") return "?";
      return `$${values.length}${ownType === "Uuid" ? "::uuid" : ""}`;
    });
    return ((model.tx ?? client) as RawClient).$queryRawUnsafe(sql, ...values);
  }

  /** All links of the parents, unless there are many. */
  async function ifFew(parents: readonly Row[], most: number): Promise<unknown[][] | undefined> {
    const limit = most + parents.length * FEW_LINKS;
    // The inner order keeps the database on the index, where a bare limit invites a scan.
    const rows = await send(
      (bind) =>
        `SELECT * FROM (SELECT ${here} AS parent, ${there} AS linked FROM ${links} ` +
        `WHERE ${here} IN (${parents.map(bind).join(",")}) ORDER BY 1 LIMIT ${limit}) ` +
        `AS few ORDER BY linked`,
    );
    if (rows.length === limit) return undefined;
    const lists = new Map(parents.map((parent) => [identity(parent, [field]), [] as unknown[]]));
    for (const { parent, linked } of rows) {
      const list = lists.get(identity({ [field]: decode(parent, ownType) }, [field]));
      // The database took the link's `no` for some parent's `NO`, and only it can say whose.
      if (!list) return undefined;
      if (list.length < most) list.push(decode(linked, otherType));
    }
    return [...lists.values()];
  }

  /** One select for each parent, so that each has a limit of its own. */
  async function each(
    parents: readonly Row[],
    select: (key: () => string) => string,
  ): Promise<unknown[][]> {
    const lists = parents.map((): unknown[] => []);
    for (let start = 0; start < parents.length; start += SELECTS_PER_UNION) {
      const rows = await send((bind) => {
        const selects = parents.slice(start, start + SELECTS_PER_UNION).map((parent, index) => {
          const own = select(() => bind(parent));
          return `SELECT ${start + index} AS place, ${there} AS linked FROM (${own}) AS own`;
        });
        return `${selects.join(" UNION ALL ")} ORDER BY place, linked`;
      });
      for (const { place, linked } of rows) lists[Number(place)]?.push(decode(linked, otherType));
    }
    return lists;
  }

  function sorted(parents: readonly Row[], most: number): Promise<unknown[][]> {
    return each(
      parents,
      (key) => `SELECT ${there} FROM ${links} WHERE ${here} = ${key()} ORDER BY 1 LIMIT ${most}`,
    );
  }

  /**
   * Prisma's index on B is not ordered by A, so SQLite would sort all links of a parent. One that
   * has many is likely to have enough of them early in the index on (A, B).
   */
  async function headFirst(parents: readonly Row[], most: number): Promise<unknown[][]> {
    const ifCrowded = (key: string, limit: number): string =>
      `${limit} * EXISTS (SELECT 1 FROM ${links} WHERE B = ${key} LIMIT 1 OFFSET ${MANY_LINKS})`;
    const amongFirstLinks = (key: () => string): string =>
      `SELECT A FROM (SELECT A, B FROM ${links} ORDER BY A LIMIT ${ifCrowded(key(), HEAD_OF_TABLE)}) ` +
      `WHERE B = ${key()} LIMIT ${most}`;
    // Where a few values of A fill that head, this steps from one value to the next.
    const amongFirstKeys = (key: () => string): string =>
      `WITH RECURSIVE head(A) AS (SELECT min(A) FROM ${links} UNION ALL ` +
      `SELECT (SELECT min(A) FROM ${links} WHERE A > head.A) FROM head WHERE A IS NOT NULL ` +
      `LIMIT ${ifCrowded(key(), HEAD_KEYS)}) SELECT A FROM head ` +
      `WHERE (SELECT 1 FROM ${links} WHERE A = head.A AND B = ${key()}) LIMIT ${most}`;

    const full = new Map<Row, unknown[]>();
    const open = (): Row[] => parents.filter((parent) => !full.has(parent));
    for (const select of [amongFirstLinks, amongFirstKeys]) {
      const tried = open();
      for (const [index, head] of (await each(tried, select)).entries()) {
        if (head.length === most) full.set(tried[index] as Row, head);
      }
    }
    const rest = await sorted(open(), most);
    return parents.map((parent) => full.get(parent) ?? rest.shift() ?? []);
  }

  const ifMany = provider === "sqlite" && table.column === "B" ? headFirst : sorted;
  return async (parents, most) => (await ifFew(parents, most)) ?? ifMany(parents, most);
}

/** Prisma puts its adapter's schema before each table, but not in raw SQL, and has no getter for it. */
function postgresqlPath({ name, schema }: LinkTable, client: object): string[] | undefined {
  if (schema) return [schema, name];
  const { _engineConfig: config } = client as {
    _engineConfig?: { adapter?: { options?: { schema?: string } } };
  };
  if (!config) return undefined;
  // Prisma 6's own driver sets the search path.
  if (!config.adapter) return [name];
  return "options" in config.adapter
    ? [config.adapter.options?.schema ?? "public", name]
    : undefined;
}

/** A key from raw SQL, as Prisma gives it in a row. */
function decode(value: unknown, type: KeyType): unknown {
  if (type === "Int") return Number(value);
  if (type === "BigInt") return BigInt(value as bigint | number | string);
  // MySQL's driver gives text in a binary collation as bytes.
  return type !== "Bytes" && value instanceof Uint8Array ? Buffer.from(value).toString() : value;
}
