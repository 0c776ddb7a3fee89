import { invalid } from "../http-error.js";
import { selectOnly } from "../keys.js";
import type { Model, Relation, Where } from "../model.js";
import { readRule, visibleRelation } from "../model.js";
import { followPath } from "./field-path.js";
import type { ListQuery } from "./lists.js";
import type { RowQuery } from "./loose-keys.js";
import { parseSort, toOrderBy } from "./sort.js";
import type { QueryContext } from "./terms.js";

const MAX_INCLUDES = 20;
const MAX_INCLUDED_LIST = 100;
/** Lists within lists multiply, so they shrink until a response holds about this many rows. */
const MAX_ROWS_IN_RESPONSE = 100_000;

/** What to load of a model, and what is left to do before the rows are sent. */
export interface Selection {
  model: Model;
  select: Record<string, unknown>;
  /** Loaded for our own use, and removed again. */
  unasked: string[];
  /** Fields that JSON cannot hold as they are. */
  wide: string[];
  includes: Include[];
}

export interface Include extends Selection {
  name: string;
  /** For a list: how many rows are sent. One more is loaded, to tell whether it was cut. */
  limit: number | undefined;
  /** For a required to-one, on which Prisma takes no `where`: the rule that is still to apply. */
  rule: Where | undefined;
  /** For a list that is not in its parent's `select`, but loaded afterwards. */
  later: ListQuery | undefined;
  /** For a to-one that Prisma may miss: how to look for it again. */
  again: RowQuery | undefined;
}

/** The items of `fields`, sorted by the model that they speak of. */
interface Wishes {
  only: Set<string>;
  added: Set<string>;
  removed: Set<string>;
  related: Map<string, Wishes & { relation: Relation }>;
}

function noWishes(): Wishes {
  return { only: new Set(), added: new Set(), removed: new Set(), related: new Map() };
}

function readWishes(items: readonly string[], context: QueryContext): Wishes {
  const root = noWishes();
  let includes = 0;
  for (const item of items) {
    // In a URL, + arrives as a space.
    const sign = /^[-+ ]/.exec(item)?.[0];
    const { steps, model, name } = followPath("fields", sign ? item.slice(1) : item, context);
    const relation = visibleRelation(model, name);
    let wishes = root;
    for (const step of relation && sign !== "-" ? [...steps, { name, relation }] : steps) {
      if (!sign) wishes.only.add(step.name);
      const known = wishes.related.get(step.name);
      if (!known && ++includes > MAX_INCLUDES) {
        throw invalid("fields", `Include ${MAX_INCLUDES} relations at most.`);
      }
      const inner = known ?? { ...noWishes(), relation: step.relation };
      wishes.related.set(step.name, inner);
      wishes = inner;
    }
    if (sign === "-") wishes.removed.add(name);
    // `+author.name` adds an author that has only a name.
    else if (!relation) (sign && steps.length === 0 ? wishes.added : wishes.only).add(name);
  }
  return root;
}

function listDepth({ related }: Wishes): number {
  const depths = [...related.values()].map(
    (inner) => listDepth(inner) + (inner.relation.isList ? 1 : 0),
  );
  return Math.max(0, ...depths);
}

/** Reads `id,title,+author,-body`. `needed` is loaded in any case, for up to `rows` rows. */
export function parseSelection(
  items: readonly string[],
  needed: readonly string[],
  rows: number,
  context: QueryContext,
): Selection {
  const wishes = readWishes(items, context);
  const share = Math.floor((MAX_ROWS_IN_RESPONSE / rows) ** (1 / Math.max(1, listDepth(wishes))));
  const limit = Math.max(1, Math.min(MAX_INCLUDED_LIST, context.model.settings.maxLimit, share));
  return select(wishes, needed, limit, context);
}

function select(
  wishes: Wishes,
  needed: readonly string[],
  limit: number,
  context: QueryContext,
): Selection {
  const { model } = context;
  const { only, added, removed, related } = wishes;
  const names = Object.keys(model.columns);
  const asked = names.filter(
    (name) => !removed.has(name) && (only.size === 0 || only.has(name) || added.has(name)),
  );
  const includes: Include[] = [];
  const nested: Record<string, object> = {};
  for (const [name, inner] of related) {
    if (removed.has(name)) continue;
    const { isList, isOptional, via, loose } = inner.relation;
    const target = { ...context, model: inner.relation.model() };
    const where = readRule(target.model, context.user);
    const rule = isList || isOptional ? undefined : where;
    const { from, to } = (via && !context.isDelete && target.model.relations?.[via]) || {};
    const included = select(inner, from ?? (rule ? target.model.key : []), limit, target);
    const args = { select: included.select, ...(where && !rule && { where }) };
    const paging = isList && { orderBy: toOrderBy(parseSort([], target)), take: limit + 1 };
    const later = paging && from && to ? { ...args, ...paging, from, to } : undefined;
    if (!later) nested[name] = { ...args, ...paging };
    const again = loose && { ...args, ...loose };
    includes.push({ ...included, name, rule, later, again, limit: isList ? limit : undefined });
  }
  const joined = includes.flatMap(({ later, again }) => later?.to ?? again?.here ?? []);
  const required = new Set([...needed, ...joined]);
  // Prisma refuses an empty select.
  const loaded = required.size + asked.length > 0 ? [...required] : names.slice(0, 1);
  const unasked = loaded.filter((name) => !asked.includes(name));
  return {
    model,
    select: { ...selectOnly([...asked, ...unasked]), ...nested },
    unasked,
    wide: asked.filter((name) => model.columns[name]?.isWide),
    includes,
  };
}
