import { danglingKey } from "./conflicts.js";
import { forbidden } from "./http-error.js";
import { selectOnly } from "./keys.js";
import type { Model, Relation, Row, Where } from "./model.js";
import { and, unlessEmpty } from "./model.js";
import { allExist, existing, targetsOf, writtenRelations } from "./targets.js";

/** A many-to-many field of a body. */
interface Links {
  connect?: Row[];
  disconnect?: Row[];
  set?: Row[];
}

interface LinkOptions {
  user?: unknown;
  /** Values that the server adds to each row. They complete a key, and need no check. */
  fixed?: Row;
  /** For an update: the rows that it will change. */
  updated?: Where;
}

/**
 * Makes sure that a body points only at rows that exist and that the caller may link to.
 * It returns the many-to-many fields to write, with `set` and `disconnect` narrowed to such rows.
 */
export async function checkLinks(
  model: Model,
  body: Row | Row[],
  { user, fixed, updated }: LinkOptions = {},
): Promise<object> {
  const sent = [body].flat();
  const data = sent.map((row) => ({ ...row, ...fixed }));
  for (const relation of writtenRelations(model, sent)) {
    const rule = linkRule(relation.model(), user);
    // Otherwise the database's own constraint does the job.
    if (!rule && !model.settings.emulatesRelations) continue;
    const keys = await targetsOf(model, relation, data, updated);
    await requireAll(relation.from ?? [], relation.model(), keys, relation.to ?? [], rule);
  }
  const linked: Record<string, Links> = {};
  for (const [name, relation, links] of sentLinks(model, body)) {
    linked[name] = await checkManyToMany(name, relation, links, user, updated);
  }
  return linked;
}

/** Whether a body points at rows that a rule guards, so that check and write must be one step. */
export function sendsRuledLink(model: Model, body: Row | Row[], user?: unknown): boolean {
  const manyToMany = sentLinks(model, body).map(([, relation]) => relation);
  return [...writtenRelations(model, [body].flat()), ...manyToMany].some((relation) =>
    linkRule(relation.model(), user),
  );
}

/** A bulk write has none. */
function sentLinks(model: Model, body: Row | Row[]): [string, Relation, Links][] {
  if (Array.isArray(body)) return [];
  return Object.entries(model.relations ?? {}).flatMap(([name, relation]) =>
    relation.opposite && body[name] ? [[name, relation, body[name]]] : [],
  );
}

function linkRule(target: Model, user: unknown): Where | undefined {
  return unlessEmpty(target.linkable ? target.linkable(user) : target.readable?.(user));
}

async function requireAll(
  fields: readonly string[],
  target: Model,
  keys: readonly Row[],
  keyFields: readonly string[],
  rule: Where | undefined,
): Promise<void> {
  if (await allExist(target, keys, keyFields, rule)) return;
  // Under a rule, a missing row and a denied one must look alike.
  if (rule)
    throw forbidden(`${fields.join(" and ")} must point at a ${target.name} that you may read.`);
  throw danglingKey(fields, target);
}

async function checkManyToMany(
  name: string,
  { model, opposite = "" }: Relation,
  { connect = [], disconnect = [], set }: Links,
  user: unknown,
  updated: Where | undefined,
): Promise<Links> {
  const target = model();
  const rule = linkRule(target, user);
  const added = [...(set ?? []), ...connect];
  await requireAll([name], target, added, target.key, rule);
  if (!updated) return { connect: added };
  if (!rule) return set ? { set: added } : { disconnect, connect };
  // Prisma's `set` would also drop the links that the caller cannot see.
  const removed = set
    ? await target.findMany({
        where: and({ [opposite]: { some: updated } }, rule),
        select: selectOnly(target.key),
      })
    : await existing(target, disconnect, target.key, rule);
  return { disconnect: removed, connect: added };
}
