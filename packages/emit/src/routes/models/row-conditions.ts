import type { Collection, Parent, ValueField } from "@create-routes/core";
import type { Property } from "../../print/escape.js";
import { member, objectLiteral } from "../../print/escape.js";

/** An expression for each field whose value is known. */
type Known = Map<ValueField, string>;

function toProperties(known: Known): Property[] {
  return [...known].map(([field, value]) => [field.name, value]);
}

/** The row's own fields, as the path parameters in `params` give them. */
function ownValues({ params: keys }: Collection, params: string): Known {
  return new Map(keys.map(({ field, param }) => [field, member(params, param)]));
}

/** The foreign key to the parent, when the URL spells it out. */
function foreignKeyValues(parent: Parent | undefined, params: string): Known | undefined {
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
    ...(rest.length > 0 ? [[relation.name, objectLiteral(rest)] as const] : []),
  ];
}

/** Whether the foreign key to the parent, as the URL gives it, is all that the URL asks of a row. */
export function isKeyEnough(collection: Collection): boolean {
  const { relation } = collection.parent ?? {};
  const members = underParents(collection, new Map(), "params");
  return !members.some(
    (property) => typeof property === "object" && property[0] === relation?.name,
  );
}

/** The members that compare the foreign key to the parent. Empty if the URL does not give it. */
export function parentKeyCondition({ parent }: Collection, params: string): Property[] {
  return toProperties(foreignKeyValues(parent, params) ?? new Map<ValueField, string>());
}

/** The members for the row's own fields. */
export function ownCondition(collection: Collection, params: string): Property[] {
  return toProperties(ownValues(collection, params));
}

/** Whether a compound key needs values that only the parent's row has. */
export function needsParentRow(collection: Collection): boolean {
  const { unique, parent, params } = collection;
  return (unique?.fields.length ?? 0) > params.length && !foreignKeyValues(parent, "");
}

/** The member that names a compound key as `update` and `delete` want it, from the URL alone. */
export function compoundCondition(collection: Collection, params: string): Property {
  const { unique, parent } = collection;
  if (!unique || unique.fields.length === 1) return undefined;
  const known = new Map([
    ...(foreignKeyValues(parent, params) ?? []),
    ...ownValues(collection, params),
  ]);
  return [unique.name, objectLiteral(unique.fields.map((field) => [field.name, known.get(field)]))];
}
