import { selectOnly } from "../keys.js";
import type { Model, Row, Where } from "../model.js";
import { own } from "../model.js";
import { nullUnreadable } from "../read/unreadable.js";
import type { Reader } from "./code-where.js";
import { checkOrder, readableWhere, ruleOf } from "./code-where.js";
import { narrow } from "./unique.js";

/** What to load for a `select` from code, and what is left to do to the rows. */
export interface Choice {
  select: Row;
  /** Loaded for our own use, and removed again. */
  unasked: string[];
  /** A required to-one takes no `where` in Prisma, so it has a `rule` that is still to apply. */
  related: { name: string; model: Model; rule: Where | undefined; choice: Choice }[];
}

interface RelationArgs {
  select?: Row;
  include?: Row;
  omit?: Row;
  where?: Where;
  orderBy?: unknown;
}

/** Without `wanted`, the fields that are not hidden. `needed` is loaded in any case. */
export function choose(
  model: Model,
  wanted: object | undefined,
  needed: readonly string[],
  reader: Reader,
): Choice {
  const select: Row = { ...(wanted ?? shownFields(model)) };
  const unasked = needed.filter((field) => !own(select, field));
  const related: Choice["related"] = [];
  for (const [name, value] of Object.entries(select)) {
    if (value && name === "_count") select[name] = counts(model, argsOf(value), reader);
    const relation = value ? own(model.relations, name) : undefined;
    if (!relation) continue;
    const target = relation.model();
    const { select: inner, include, omit = {}, ...args } = argsOf(value);
    const isRequired = !relation.isList && !relation.isOptional;
    const rule = isRequired ? ruleOf(target, reader) : undefined;
    const fields = inner ?? { ...shownFields(target, omit), ...include };
    const choice = choose(target, fields, rule ? target.key : [], reader);
    checkOrder(target, args.orderBy, reader);
    select[name] = {
      ...(isRequired ? args : readable(target, args, reader)),
      select: choice.select,
    };
    related.push({ name, model: target, rule, choice });
  }
  return { select: { ...select, ...selectOnly(unasked) }, unasked, related };
}

/** Makes loaded rows what the caller asked for, in place. */
export async function finishChoice(rows: Row[], { unasked, related }: Choice): Promise<void> {
  for (const { name, model, rule, choice } of related) {
    if (rule) await nullUnreadable(rows, name, model, rule);
    const inner = rows.flatMap<Row>((row) => (row[name] as Row | Row[] | null) ?? []);
    await finishChoice([...new Set(inner)], choice);
  }
  for (const name of unasked) for (const row of rows) delete row[name];
}

function argsOf(value: unknown): RelationArgs {
  return value === true ? {} : (value as RelationArgs);
}

function shownFields({ columns }: Model, omit: Row = {}): Row {
  return selectOnly(Object.keys(columns).filter((name) => !own(omit, name)));
}

function readable(model: Model, args: RelationArgs, reader: Reader): RelationArgs {
  const where = narrow(readableWhere(model, args.where ?? {}, reader), ruleOf(model, reader));
  return Object.keys(where).length > 0 ? { ...args, where } : args;
}

function counts(model: Model, { select }: RelationArgs, reader: Reader): RelationArgs {
  const lists = Object.entries(model.relations ?? {}).filter(([, { isList }]) => isList);
  const counted: Row = { ...(select ?? selectOnly(lists.map(([name]) => name))) };
  for (const [name, relation] of lists) {
    if (own(counted, name))
      counted[name] = readable(relation.model(), argsOf(counted[name]), reader);
  }
  return { select: counted };
}
