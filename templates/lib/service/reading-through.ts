import type { Model, Relation } from "../model.js";

/** `client.post` for the model `Post`. */
export function delegateOf(client: object, { name }: Model): unknown {
  return Reflect.get(client, name.charAt(0).toLowerCase() + name.slice(1));
}

/** The model, and all that its relations lead to, reading through a transaction. */
export function readingThrough(tx: object, model: Model): Model {
  const delegate = delegateOf(tx, model) as Pick<Model, "findMany">;
  const relations = Object.entries(model.relations ?? {}).map(
    ([field, relation]): [string, Relation] => [
      field,
      { ...relation, model: () => readingThrough(tx, relation.model()) },
    ],
  );
  return {
    ...model,
    relations: Object.fromEntries(relations),
    tx,
    findMany: (args) => delegate.findMany(args),
  };
}
