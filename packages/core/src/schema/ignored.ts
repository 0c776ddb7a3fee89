import type { Field } from "./data-model.js";

/**
 * Whether Prisma's client lacks a relation, since its other end or a field of its key has
 * `@ignore`. It stays in the model, because its foreign key can still be written.
 */
export function isIgnored(field: Field): boolean {
  if (field.kind !== "relation" || field.isManyToMany) return false;
  return !field.opposite || field.from.length + field.opposite.from.length === 0;
}

export const IGNORED_HINT = "Take @ignore off both ends of the relation, and off its key.";
