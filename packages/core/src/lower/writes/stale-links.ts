import type { DataModel, Model, RelationField } from "../../schema/data-model.js";
import { relationFields } from "../../schema/data-model.js";

/** Whether a model has many-to-many links that nothing keeps in step with its rows. */
export function hasLooseLinks(model: Model, { emulatesRelations, provider }: DataModel): boolean {
  const isLinked = relationFields(model).some((relation) => relation.isManyToMany);
  return emulatesRelations && provider !== "mongodb" && isLinked;
}

/** Whether deleting a row deletes, through this relation, rows that have such links. */
export function cascadesToLinks(
  relation: RelationField,
  schema: DataModel,
  seen = new Set<RelationField>(),
): boolean {
  if (!schema.emulatesRelations || relation.opposite?.onDelete !== "Cascade") return false;
  if (relation.isManyToMany || seen.has(relation)) return false;
  seen.add(relation);
  const { target } = relation;
  return (
    hasLooseLinks(target, schema) ||
    relationFields(target).some((next) => cascadesToLinks(next, schema, seen))
  );
}
