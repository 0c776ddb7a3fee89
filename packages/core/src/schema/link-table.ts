import type { Model, RelationField } from "./data-model.js";

/** Where Prisma keeps the links of a many-to-many relation on an SQL database. */
export interface LinkTable {
  name: string;
  schema: string | undefined;
  /** The column with the key of the model that has the field. */
  column: "A" | "B";
}

export function linkTable(owner: Model, relation: RelationField): LinkTable {
  const { target, opposite } = relation;
  // A is the model whose name comes first, or in a self relation the field.
  const isA = owner === target ? relation.name < (opposite?.name ?? "") : owner.name < target.name;
  return {
    name: `_${relation.relationName}`,
    schema: (isA ? owner : target).schema,
    column: isA ? "A" : "B",
  };
}
