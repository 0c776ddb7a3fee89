import { batchesOf, identity, inBatches, matching, selectOnly } from "../keys.js";
import type { Model, Relation, Row, Where } from "../model.js";
import { and } from "../model.js";
import type { Call } from "../service/call.js";
import { delegateOf } from "../service/reading-through.js";
import { byKey } from "../service/unique.js";

// With `relationMode = "prisma"`, nothing keeps the table of a many-to-many relation in step with
// its two ends. A link that outlived its row would pass to the next row with that key.

interface Delegate {
  update(args: object): Promise<unknown>;
}

function linksOf(model: Model): [string, Relation][] {
  return Object.entries(model.relations ?? {}).filter(([, relation]) => relation.opposite);
}

/** Ahead of a delete: unlinks the rows with these keys, and those that its cascades will take. */
export async function dropLinks({ db, model }: Call, deleted: readonly object[]): Promise<void> {
  const seen = new Set<string>();

  async function visit(table: Model, rows: Where): Promise<void> {
    const select = selectOnly(table.key);
    for (const [name] of linksOf(table)) {
      const linked = await table.findMany({ where: and(rows, { [name]: { some: {} } }), select });
      for (const row of linked) await unlink(db, table, row, name);
    }
    const cascades = Object.values(table.relations ?? {}).filter((it) => it.cascadesToLinks);
    if (cascades.length === 0) return;
    const keys = (await table.findMany({ where: rows, select })).filter((row) => {
      const id = `${table.name} ${identity(row, table.key)}`;
      return !seen.has(id) && seen.add(id);
    });
    for (const batch of batchesOf(keys, table.key)) {
      for (const { model: child, cascadesToLinks: via = "" } of cascades) {
        await visit(child(), { [via]: { is: matching(batch, table.key) } });
      }
    }
  }

  await inBatches(deleted as Row[], model.key, (batch) => visit(model, batch as Where));
}

/** Ahead of an update that changes the key: moves the links of the `old` row into the update. */
export async function moveLinks({ db, model, data }: Call, old: object): Promise<void> {
  const changes = data as Row;
  if (model.key.every((field) => changes[field] === undefined)) return;
  for (const [name, { model: target, opposite = "" }] of linksOf(model)) {
    const { key } = target();
    const where = { [opposite]: { some: byKey(model, old as Row) } };
    const linked = await target().findMany({ where, select: selectOnly(key) });
    await unlink(db, model, old as Row, name);
    const { set, disconnect = [], connect = [], ...rest } = (changes[name] ?? {}) as Row;
    if (set) continue;
    const dropped = new Set(([disconnect].flat() as Row[]).map((row) => identity(row, key)));
    const kept = linked.filter((row) => !dropped.has(identity(row, key)));
    changes[name] = { ...rest, connect: [kept, connect].flat() };
  }
}

function unlink(db: object, model: Model, row: Row, name: string): Promise<unknown> {
  const [where, select] = [byKey(model, row), selectOnly(model.key)];
  return (delegateOf(db, model) as Delegate).update({
    where,
    data: { [name]: { set: [] } },
    select,
  });
}
