import type { Collection, ModelApi, ModelOperation, RelationField } from "@create-routes/core";
import {
  apiOf,
  bodyFields,
  camelCase,
  isAlways,
  pascalCase,
  relationFields,
} from "@create-routes/core";
import { visibleFields } from "../../models/model-file.js";
import type {
  ApiDocument,
  ApiResponse,
  ErrorStatus,
  JsonSchema,
  Operation,
  Parameter,
  Ref,
} from "../../openapi/document.js";
import { jsonContent } from "../../openapi/document.js";
import { itemSchema, nullable, objectSchema } from "./describe-fields.js";
import { filterParameters, listParameters, reservedParameter } from "./describe-query.js";
import type { ModelRoute } from "./model-route.js";
import { parentParams, schemasOf } from "./validation-file.js";

const SUMMARIES: Record<ModelOperation, (model: string) => string> = {
  findMany: (model) => `List ${model} rows`,
  findOne: (model) => `Read one ${model}`,
  createOne: (model) => `Create one ${model}`,
  createMany: (model) => `Create several ${model} rows`,
  updateOne: (model) => `Update one ${model}`,
  updateMany: (model) => `Update the ${model} rows that match`,
  deleteOne: (model) => `Delete one ${model}`,
  deleteMany: (model) => `Delete the ${model} rows that match`,
};

const TRUNCATED: JsonSchema = {
  type: "array",
  items: { type: "string" },
  description: "The included lists that were cut short.",
};

export function describeModelRoute(route: ModelRoute, document: ApiDocument): Operation {
  const { api, collection, operation } = route.target;
  const { params, body } = schemasOf(operation, collection);
  const keys = [...parentParams(collection), ...(params === "path" ? collection.params : [])];
  const isFiltered = operation.endsWith("Many") && operation !== "createMany";
  const reserved =
    operation === "findMany" ? listParameters(api) : [...(isFiltered ? ["search"] : []), "fields"];
  const standIns: Record<string, string | undefined> = { ...route.target.defaults };
  const errors: ErrorStatus[] = [
    400,
    ...(params ? [404 as const] : []),
    ...(operation.startsWith("find") ? [] : [409 as const]),
    ...(body ? ([413, 415] as const) : []),
    503,
  ];
  return {
    operationId: camelCase(`${route.method === "PUT" ? "put" : operation} ${collection.name}`),
    summary: SUMMARIES[operation](api.model.name),
    tags: [api.model.name],
    parameters: [
      ...keys.map(({ field, param }): Parameter => ({
        name: param,
        in: "path",
        schema: itemSchema(field, "input", document),
      })),
      ...reserved.map((name) => reservedParameter(name, document, standIns[name])),
      ...(isFiltered ? filterParameters(api, document) : []),
    ],
    requestBody: body && {
      required: true,
      content: jsonContent(bodySchema(collection, operation, document)),
    },
    responses: { ...success(route, document), ...document.errors(...errors) },
  };
}

function success({ target }: ModelRoute, document: ApiDocument): Record<number, ApiResponse> {
  const { api, collection, operation } = target;
  if (operation === "deleteOne" && !collection.isResource)
    return { 204: { description: "Deleted." } };
  const isCreated = operation.startsWith("create") && !collection.isResource;
  const isList = operation.endsWith("Many");
  // Anything but adding a whole relation can leave fields out.
  const isPartial = target.defaults?.fields?.split(",").some((item) => !/^\+[^.]+$/.test(item));
  const envelope = isList ? listEnvelope : rowEnvelope;
  const content = jsonContent(envelope(api, document, isPartial ? "Partial" : ""));
  const location = { description: "The URL of the new row.", schema: { type: "string" } };
  const headers = isCreated && !isList ? { Location: location } : undefined;
  return {
    [isCreated ? 201 : 200]: { description: isList ? "The rows." : "The row.", headers, content },
  };
}

/** A `Partial` row may lack any of its fields. */
type Variant = "" | "Partial";

/** A row as it is sent. */
export function rowSchema(api: ModelApi, document: ApiDocument, variant: Variant = ""): Ref {
  const { model, hidden } = api;
  const included = (relation: RelationField): [string, JsonSchema][] => {
    const target = apiOf(relation.target, document.table);
    if (hidden.has(relation.name)) return [];
    const row = rowSchema(target, document, variant);
    const mayBeNull = relation.isOptional || !isAlways(target.readRule);
    return [
      [
        relation.name,
        relation.isList ? { type: "array", items: row } : mayBeNull ? nullable(row) : row,
      ],
    ];
  };
  const build = (): JsonSchema => ({
    description: model.documentation,
    ...objectSchema(
      visibleFields(api),
      "output",
      document,
      relationFields(model).flatMap(included),
    ),
    ...(variant && { required: undefined }),
  });
  return document.component(
    "schemas",
    variant + model.name,
    build,
    `${variant}model ${model.name}`,
  );
}

function rowEnvelope(api: ModelApi, document: ApiDocument, variant: Variant): Ref {
  const build = (): JsonSchema => ({
    type: "object",
    required: ["data"],
    properties: { data: rowSchema(api, document, variant), truncated: TRUNCATED },
  });
  return document.component(
    "schemas",
    `${variant}${pascalCase(api.name)}Reply`,
    build,
    `${variant}reply ${api.name}`,
  );
}

function listEnvelope(api: ModelApi, document: ApiDocument, variant: Variant): Ref {
  const build = (): JsonSchema => ({
    type: "object",
    required: ["results", "data"],
    properties: {
      total: {
        type: "integer",
        description: "All rows that match. Absent with a cursor or `total=false`.",
      },
      next: {
        type: ["string", "null"],
        description: "With a cursor: the next one, or null at the end.",
      },
      results: { type: "integer", description: "The rows in `data`." },
      data: { type: "array", items: rowSchema(api, document, variant) },
      truncated: TRUNCATED,
    },
  });
  return document.component(
    "schemas",
    `${variant}${pascalCase(api.name)}List`,
    build,
    `${variant}list ${api.name}`,
  );
}

function bodySchema(
  collection: Collection,
  operation: ModelOperation,
  document: ApiDocument,
): JsonSchema {
  const use = operation.startsWith("create") ? "create" : "update";
  const links = operation.endsWith("One") ? collection.api.links : [];
  // A bulk write takes no links, so only a model that has some needs a second schema.
  const variant = links.length < collection.api.links.length ? " many" : "";
  const name = pascalCase(`${use}${variant} ${collection.name}`);
  const build = (): JsonSchema =>
    objectSchema(
      bodyFields(collection).filter((field) => !collection.api.uploadOnly?.includes(field.name)),
      use,
      document,
      links.map((link) => [link.name, linkSchema(link, use, document)]),
    );
  const row = document.component(
    "schemas",
    name,
    build,
    `${use}${variant} ${collection.api.name}/${collection.name}`,
  );
  if (operation === "updateMany") return { ...row, minProperties: 1 };
  return operation === "createMany"
    ? { type: "array", minItems: 1, maxItems: 1000, items: row }
    : row;
}

function linkSchema(
  { target }: RelationField,
  use: "create" | "update",
  document: ApiDocument,
): JsonSchema {
  const fields = target.key?.fields ?? [];
  const bare = fields.map((field) => itemSchema(field, "input", document));
  const keys = {
    type: "array",
    maxItems: 1000,
    items: { anyOf: [...bare, objectSchema(fields, "output", document)] },
  };
  const words = use === "create" ? ["connect", "set"] : ["connect", "disconnect", "set"];
  return {
    type: "object",
    properties: Object.fromEntries(words.map((word) => [word, keys])),
    additionalProperties: false,
  };
}
