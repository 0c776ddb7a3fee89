import { danglingKey } from "../database/conflicts.js";
import { forbidden } from "../http-error.js";
import { selectOnly } from "../keys.js";
import type { Model, Relation, Row, Where } from "../model.js";
import { and, unlessEmpty } from "../model.js";
import type { Call } from "../service/call.js";
import { rowsOf } from "../service/call.js";
import { flatten, isPlainObject, namedUnique } from "../service/unique.js";
import { allExist, existing, targetsOf, writtenRelations } from "../database/targets.js";

/** A many-to-many field of `data`. */
type Links = Partial<Record<"connect" | "disconnect" | "set", Row | Row[]>>;

/**
 * Makes sure that the caller points only at rows that exist and that they may link to. In a
 * many-to-many field, it narrows `set` and `disconnect` to such rows.
 */
export async function checkLinks(step: Call): Promise<void> {
  if (step.access.skipsLinks) return;
  const { model, sent, operation } = step;
  const data = rowsOf(step);
  const updated = operation.startsWith("update") ? (step.where as Where) : undefined;
  for (const relation of writtenRelations(model, sent)) {
    const rule = linkRule(relation, step);
    // Otherwise the database's own constraint does the job.
    if (!rule && !model.settings.emulatesRelations) continue;
    const keys = await targetsOf(model, relation, data, updated);
    await requireAll(relation.from ?? [], relation.model(), keys, relation.to ?? [], rule);
  }
  for (const [name, relation, row] of sentLinks(step)) {
    const links = row[name] as Links;
    row[name] = await checkManyToMany(name, relation, links, linkRule(relation, step), updated);
  }
}

/** Whether the caller points at rows that a rule guards, so that check and write must be one step. */
export function sendsRuledLink(call: Call): boolean {
  if (call.access.skipsLinks) return false;
  const manyToMany = sentLinks(call).map(([, relation]) => relation);
  return [...writtenRelations(call.model, call.sent), ...manyToMany].some((relation) =>
    linkRule(relation, call),
  );
}

/** On a route, a read-only one can only have come from an interceptor, which is trusted. */
function sentLinks(call: Call): [string, Relation, Row][] {
  const relations = Object.entries(call.model.relations ?? {}).filter(
    ([, { opposite, isReadOnly }]) => opposite && !(isReadOnly && call.by === "route"),
  );
  return rowsOf(call).flatMap((row) =>
    relations.flatMap(([name, relation]): [string, Relation, Row][] =>
      isPlainObject(row[name]) ? [[name, relation, row]] : [],
    ),
  );
}

function linkRule(relation: Relation, { by, user }: Call): Where | undefined {
  if (by === "system") return undefined;
  const target = relation.model();
  return unlessEmpty(target.linkable ? target.linkable(user) : target.readable?.(user));
}

async function requireAll(
  fields: readonly string[],
  target: Model,
  keys: readonly Row[],
  keyFields: readonly string[],
  rule: Where | undefined,
): Promise<void> {
  if (!(await allExist(target, keys, keyFields, rule))) throw refusal(fields, target, rule);
}

/** Under a rule, a missing row and a denied one must look alike. */
function refusal(fields: readonly string[], target: Model, rule: Where | undefined): Error {
  if (!rule) return danglingKey(fields, target);
  return forbidden(
    `${fields.join(" and ")} must point at ${/^[AEIO]/i.test(target.name) ? "an" : "a"} ${target.name} that you may read.`,
  );
}

async function checkManyToMany(
  name: string,
  { model, opposite = "" }: Relation,
  { connect = [], disconnect = [], set, ...others }: Links,
  rule: Where | undefined,
  updated: Where | undefined,
): Promise<Links> {
  const target = model();
  const wanted = [set ?? [], connect].flat();
  const added = await keysOf(target, wanted);
  if (added.length < wanted.length) throw refusal([name], target, rule);
  await requireAll([name], target, added, target.key, rule);
  if (!updated) return { connect: added, ...others };
  if (!rule) return set ? { set: added, ...others } : { disconnect, connect, ...others };
  // Prisma's `set` would also drop the links that the caller cannot see.
  const removed = set
    ? await target.findMany({
        where: and({ [opposite]: { some: updated } }, rule),
        select: selectOnly(target.key),
      })
    : await existing(target, await keysOf(target, [disconnect].flat()), target.key, rule);
  return { disconnect: removed, connect: added, ...others };
}

/** Code may name a row by any of its unique fields. Those that name none are left out. */
async function keysOf(target: Model, named: readonly Row[]): Promise<Row[]> {
  const keys: Row[] = [];
  for (const row of named) {
    const where = flatten(target, row);
    const unique = namedUnique(target, where);
    if (!unique) throw new TypeError(`A link must name its ${target.name} by a unique field.`);
    if (Object.keys(where).join() === target.key.join()) keys.push(where);
    else keys.push(...(await target.findMany({ where, select: selectOnly(target.key) })));
  }
  return keys;
}
