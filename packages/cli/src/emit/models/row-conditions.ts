import type { Collection, Parent, ValueField } from "@create-routes/core";
import type { Property } from "../escape.js";
import { member, objectLiteral } from "../escape.js";

/** An expression for each field whose value is known. */
export type Known = Map<ValueField, string>;

function toProperties(known: Known): Property[] {
  return [...known].map(([field, value]) => [field.name, value]);
}

/** The row's own fields, as the path parameters in `params` give them. */
export function ownValues({ params: keys }: Collection, params: string): Known {
  return new Map(keys.map(({ field, param }) => [field, member(params, param)]));
}

/** The foreign key to the parent, when the URL spells it out. */
export function foreignKeyValues(parent: Parent | undefined, params: string): Known | undefined {
  if (!parent) return new Map();
  const { collection, relation } = parent;
  const above = new Map([
    ...(foreignKeyValues(collection.parent, params) ?? []),
    ...ownValues(collection, params),
  ]);
  const known: Known = new Map();
  for (const [index, field] of relation.from.entries()) {
    const target = relation.to[index];
    const value = target && above.get(target);
    if (!value) return undefined;
    known.set(field, value);
  }
  return known;
}

/** The members of a `where` for the row that the URL names, with its whole chain of parents. */
export function rowCondition(collection: Collection, params: string): Property[] {
  const own = ownValues(collection, params);
  return [...toProperties(own), ...underParents(collection, own, params)];
}

/** Compares the foreign key where it can, and joins only for what that leaves unverified. */
function underParents({ parent }: Collection, own: Known, params: string): Property[] {
  if (!parent) return [];
  const { collection, relation } = parent;
  const key = foreignKeyValues(parent, params);
  const whole = rowCondition(collection, params);
  if (!key || relation.from.some((field) => own.has(field))) {
    return [[relation.name, objectLiteral(whole)]];
  }
  const compared = new Set(relation.to.map((field) => field.name));
  const rest = whole.filter(
    (property) => typeof property !== "object" || !compared.has(property[0]),
  );
  return [
    ...toProperties(key),
    rest.length > 0 ? [relation.name, objectLiteral(rest)] : undefined,
  ].filter(Boolean) as Property[];
}

/** Whether a compound key needs values that only the parent's row has. */
export function needsParentRow(collection: Collection): boolean {
  const { unique, parent, params } = collection;
  return (unique?.fields.length ?? 0) > params.length && !foreignKeyValues(parent, "");
}

/** As `rowCondition`, for `findUnique`, `update` and `delete`, which want a compound key by name. */
export function uniqueCondition(
  collection: Collection,
  params: string,
  parentKey: Known,
): Property[] {
  const { unique } = collection;
  const members = rowCondition(collection, params);
  if (!unique || unique.fields.length === 1) return members;
  const known = new Map([...parentKey, ...ownValues(collection, params)]);
  const inKey = new Set(unique.fields.map((field) => field.name));
  return [
    [unique.name, objectLiteral(unique.fields.map((field) => [field.name, known.get(field)]))],
    ...members.filter((property) => typeof property !== "object" || !inKey.has(property[0])),
  ];
}
