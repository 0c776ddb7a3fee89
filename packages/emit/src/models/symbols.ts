import type { Collection, CompositeType, ModelApi } from "@create-routes/core";
import { camelCase, lowerFirst, pascalCase } from "@create-routes/core";
import { identifier, member } from "../print/escape.js";
import type { Output } from "../print/output.js";
import type { Export, SourceFile } from "../print/source-file.js";

/** `post/post.model`: a file that all the routes of a model share. */
export function modelFile(
  { name }: ModelApi,
  kind: "model" | "policy" | "service" | "types",
): string {
  return `${name}/${name}.${kind}`;
}

export function collectionFile(
  { api, name }: Collection,
  kind: "controller" | "validation",
): string {
  return `${api.name}/${name}.${kind}`;
}

export function modelTable(api: ModelApi, output: Output): Export {
  return output.generated(modelFile(api, "model"), identifier(`${camelCase(api.name)}Model`));
}

export function queryType(api: ModelApi, output: Output): Export {
  return output.generated(modelFile(api, "model"), identifier(`${pascalCase(api.name)}Query`));
}

export type SchemaName = "path" | "parents" | "create" | "createMany" | "update" | "updateMany";

function schemaStem({ name }: Collection, schema: SchemaName): string {
  if (schema === "path") return `${name} path`;
  return schema === "parents" ? `${name} parents` : `${schema} ${name} body`;
}

export function schemaExport(collection: Collection, schema: SchemaName, output: Output): Export {
  const name = identifier(camelCase(schemaStem(collection, schema)));
  return output.generated(collectionFile(collection, "validation"), name);
}

export function schemaType(collection: Collection, schema: SchemaName, output: Output): Export {
  const name = identifier(pascalCase(schemaStem(collection, schema)));
  return output.generated(collectionFile(collection, "validation"), name);
}

export function compositeExport(
  type: CompositeType,
  kind: "Columns" | "Input",
  output: Output,
): Export {
  return output.generated("composites", identifier(`${lowerFirst(kind)}Of${type.name}`));
}

/** `Prisma.PostWhereInput` for `WhereInput`. */
export function prismaType(
  api: ModelApi,
  suffix: string,
  file: SourceFile,
  output: Output,
): string {
  return `${file.useType(output.client("Prisma"))}.${api.model.name}${suffix}`;
}

/** `prisma.post` or `tx.post`. */
export function delegate(client: string, api: ModelApi): string {
  return member(client, lowerFirst(api.model.name));
}
