import type { Model, Relation } from "./model.js";

/** The model, and all that its relations lead to, reading through a transaction. */
export function within(tx: object, model: Model): Model {
  const name = model.name.charAt(0).toLowerCase() + model.name.slice(1);
  const delegate = Reflect.get(tx, name) as Pick<Model, "findMany">;
  const relations = Object.entries(model.relations ?? {}).map(
    ([field, relation]): [string, Relation] => [
      field,
      { ...relation, model: () => within(tx, relation.model()) },
    ],
  );
  return {
    ...model,
    relations: Object.fromEntries(relations),
    findMany: (args) => delegate.findMany(args),
  };
}
