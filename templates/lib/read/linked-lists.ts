import { batchesOf, distinct, identity, matching, selectOnly } from "../keys.js";
import type { CutList, LoadLinked, Model, Row } from "../model.js";
import { and, own } from "../model.js";
import { groupsOf } from "../query/loose-keys.js";
import type { LinkTable } from "./link-table.js";
import { linkReader } from "./link-table.js";

/** How many keys a statement may name on a database server. SQLite takes fewer. */
const KEYS_PER_READ = 25_000;
/** By how much a search widens when it has not filled every list. */
const WIDENING = 8;

/** The keys of related rows, by the identity of their parent. */
type Lists = Map<string, Row[]>;

/**
 * Makes the loader of a many-to-many relation. It reads each parent's first links from `table`,
 * and then their rows under the rule. Prisma searches for what that leaves open.
 */
export function linkedLists(client: () => object, table?: LinkTable): LoadLinked {
  return async (model, parents, name, list) => {
    const relation = own(model.relations, name);
    if (!relation?.opposite) throw new TypeError(`${model.name}.${name} is not many-to-many.`);
    const target = relation.model();
    const [field = ""] = target.key;
    const firstLinks = table && linkReader(model, table, client());
    const { read, rowsOf } = rowCache(target, list);
    // Some to spare, for the rows that a rule holds back.
    const most = list.where ? list.take * 2 : list.take;
    const lists: Lists = new Map();

    for (const batch of batchesOf(distinct(parents, model.key), model.key)) {
      const links = (await firstLinks?.(batch, most)) ?? [];
      const keys = links.map((values) => values.map((value) => ({ [field]: value })));
      const hasStrays = await read(keys.flat());
      const open = batch.filter((parent, index) => {
        const first = keys[index];
        if (!first) return true;
        lists.set(identity(parent, model.key), first);
        const { length } = rowsOf(first);
        if (length < first.length && (hasStrays || !list.where)) return true;
        return first.length === most && length < list.take;
      });
      const found = await search(model, open, target, relation.opposite, list);
      await read([...found.values()].flat());
      for (const [parent, linked] of found) lists.set(parent, linked);
    }
    for (const parent of parents) {
      const rows = rowsOf(lists.get(identity(parent, model.key)) ?? []);
      // Copies, as an interceptor may change the rows of one parent.
      parent[name] = rows.slice(0, list.take).map((row) => ({ ...row }));
    }
  };
}

interface RowCache {
  /** Reads each row once. True if the database took a key such as `no` for a row's `NO`. */
  read: (keys: Row[]) => Promise<boolean>;
  /** Leaves out those that the rule held back. */
  rowsOf: (keys: Row[]) => Row[];
}

function rowCache(model: Model, { where, select }: CutList): RowCache {
  const { key } = model;
  const known = new Map<string, Row | undefined>();
  return {
    async read(keys) {
      const unread = keys.filter((row) => {
        const id = identity(row, key);
        return !known.has(id) && known.set(id, undefined);
      });
      const { size: asked } = known;
      const size = model.settings.provider === "sqlite" ? undefined : KEYS_PER_READ;
      for (const batch of batchesOf(unread, key, size)) {
        const rows = await model.findMany({ where: and(matching(batch, key), where), select });
        for (const row of rows) known.set(identity(row, key), row);
      }
      return known.size > asked;
    },
    rowsOf: (keys) => keys.map((row) => known.get(identity(row, key))).filter((row) => !!row),
  };
}

/** Finds the parents' lists among the first rows that meet the rule and are linked to any of them. */
async function search(
  { key }: Model,
  parents: readonly Row[],
  target: Model,
  opposite: string,
  { where, orderBy, take }: CutList,
): Promise<Lists> {
  const lists: Lists = new Map();
  const listOf = (parent: Row): Row[] | undefined => lists.get(identity(parent, key));

  async function among(open: readonly Row[], most: number): Promise<void> {
    const [only, another] = open;
    if (!only) return;
    const ofParents = matching(open, key);
    const args = { where: and({ [opposite]: { some: ofParents } }, where), orderBy };
    const select = selectOnly(target.key);
    if (!another) {
      lists.set(identity(only, key), await target.findMany({ ...args, select, take }));
      return;
    }
    const whose = { [opposite]: { where: ofParents, select: selectOnly(key) } };
    const rows = await target.findMany({ ...args, select: { ...select, ...whose }, take: most });
    for (const parent of open) lists.set(identity(parent, key), []);
    for (const row of rows) {
      for (const list of (row[opposite] as Row[]).map(listOf)) {
        if (list && list.length < take) list.push(row);
      }
    }
    if (rows.length < most) return;
    const rest = open.filter((parent) => listOf(parent)?.length !== take);
    if (most < rest.length * take) return among(rest, most * WIDENING);
    // Some parents have so many rows that they crowd out the others'.
    for (const group of groupsOf(rest)) await among(group, take);
  }

  await among(parents, take);
  return lists;
}
