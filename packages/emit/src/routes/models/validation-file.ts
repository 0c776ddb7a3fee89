import type { Collection, KeyParam, ModelOperation, RelationField } from "@create-routes/core";
import { bodyFields } from "@create-routes/core";
import { FieldCode, isOptionalOnCreate } from "../../models/field-code.js";
import type { SchemaName } from "../../models/symbols.js";
import { collectionFile, schemaExport, schemaType } from "../../models/symbols.js";
import { docComment, literal, objectLiteral, propertyKey } from "../../print/escape.js";
import type { Output } from "../../print/output.js";

/** The parameters that the ancestors put in a path, outermost first. */
export function parentParams({ parent }: Collection): KeyParam[] {
  return parent ? [...parentParams(parent.collection), ...parent.collection.params] : [];
}

/** The schemas that an operation validates its path and its body with. */
export function schemasOf(
  operation: ModelOperation,
  collection: Collection,
): { params?: "path" | "parents"; body?: SchemaName } {
  const isAboutRow = operation.endsWith("One") && operation !== "createOne";
  const parents = collection.parent ? "parents" : undefined;
  const bodies: Partial<Record<ModelOperation, SchemaName>> = {
    createOne: "create",
    createMany: "createMany",
    updateOne: "update",
    updateMany: "updateMany",
  };
  return { params: isAboutRow ? "path" : parents, body: bodies[operation] };
}

/** The schemas that a collection with these operations has. A bulk one is made from its twin. */
export function neededSchemas(
  collection: Collection,
  operations: readonly ModelOperation[],
): Set<SchemaName> {
  const used = operations.flatMap((operation) => Object.values(schemasOf(operation, collection)));
  const order: SchemaName[] = ["parents", "path", "create", "createMany", "update", "updateMany"];
  return new Set(order.filter((name) => used.some((it) => it === name || it === `${name}Many`)));
}

/** `<model>.validation.ts`: zod schemas for paths and bodies. */
export function emitValidation(
  collection: Collection,
  needed: Set<SchemaName>,
  output: Output,
): void {
  if (needed.size === 0) return;
  const file = output.file(collectionFile(collection, "validation"));
  const name = (schema: SchemaName): string => schemaExport(collection, schema, output).name;
  const type = (schema: SchemaName): string => schemaType(collection, schema, output).name;
  file.declare(...[...needed].flatMap((schema) => [name(schema), type(schema)]));
  const code = new FieldCode(file, output);
  const { links } = collection.api;
  const omitLinks =
    links.length > 0 ? `.omit(${objectLiteral(links.map((link) => [link.name, "true"]))})` : "";

  const definitions: Record<SchemaName, () => string> = {
    parents: () => pathSchema(parentParams(collection), code),
    path: () => pathSchema([...parentParams(collection), ...collection.params], code),
    create: () => bodySchema(collection, "create", code),
    createMany: () => `${code.input}.listOf(${name("create")}${omitLinks}, 1)`,
    update: () => {
      // Without links, the two bodies differ only in what may be left out.
      if (needed.has("create") && links.length === 0) return `${name("create")}.partial()`;
      return `${bodySchema(collection, "update", code)}.partial()`;
    },
    updateMany: () => `${code.input}.someOf(${name("update")}${omitLinks})`,
  };
  const schemas = [...needed].map((schema) => ({
    name: name(schema),
    type: type(schema),
    definition: definitions[schema](),
    output: schema === "path" || schema === "parents" ? `${code.z}.output` : `${code.input}.Body`,
  }));
  file.add(output.render("validation", { schemas }));
}

function pathSchema(params: readonly KeyParam[], code: FieldCode): string {
  return `${code.z}.object(${objectLiteral(params.map(({ field, param }) => [param, code.param(field)]))})`;
}

function bodySchema(collection: Collection, kind: "create" | "update", code: FieldCode): string {
  const { model, links } = collection.api;
  const inUrl = [...(model.key?.fields ?? []), ...collection.params.map(({ field }) => field)];
  const fields = bodyFields(collection).map((field) => {
    const optional = kind === "create" && isOptionalOnCreate(field) ? ".optional()" : "";
    const comment = field.documentation ? `${docComment(field.documentation)}\n` : "";
    return `${comment}${propertyKey(field.name)}: ${code.body(field, inUrl.includes(field))}${optional},`;
  });
  const linked = links.map((link) => `${propertyKey(link.name)}: ${linkSchema(link, kind, code)},`);
  return `${code.z}.strictObject({\n${[...fields, ...linked].join("\n")}\n})`;
}

function linkSchema({ target }: RelationField, kind: "create" | "update", code: FieldCode): string {
  const [key] = target.key?.fields ?? [];
  const args = key ? `${literal(key.name)}, ${code.item(key)}` : "";
  return kind === "create"
    ? `${code.input}.newLinks(${args}).optional()`
    : `${code.input}.links(${args})`;
}
