import type { Provider, ScalarField, ValueField } from "@create-routes/core";
import { isOptionalOnCreate } from "../../models/field-code.js";
import { narrowType } from "../../models/field-types.js";
import type { ApiDocument, JsonSchema } from "../../openapi/document.js";

type Direction = "input" | "output";

const DECIMAL = "^-?(\\d+(\\.\\d+)?|\\.\\d+)([eE][+-]?\\d+)?$";
const TIME = "^\\d\\d:\\d\\d(:\\d\\d(\\.\\d+)?)?(Z|[+-]\\d\\d(:?\\d\\d)?)?$";
const DATE_TIME: JsonSchema = { type: "string", format: "date-time" };

function scalarSchema(field: ScalarField, provider: Provider, direction: Direction): JsonSchema {
  const type = narrowType(field, provider);
  const isInput = direction === "input";
  switch (type.name) {
    case "text":
      return { type: "string", maxLength: type.maxLength };
    case "xml":
    case "opaqueText":
      return { type: "string" };
    case "uuid":
      return { type: "string", format: "uuid" };
    case "objectId":
      return { type: "string", pattern: "^[0-9a-fA-F]{24}$" };
    case "bits":
      return { type: "string", pattern: "^[01]*$" };
    case "int":
      return { type: "integer", format: "int32" };
    case "integer":
      return { type: "integer", minimum: type.min, maximum: type.max };
    case "bigInt":
      return { type: "string", pattern: "^-?\\d+$" };
    case "unsignedBigInt":
      return { type: "string", pattern: "^\\d+$" };
    case "float":
      return { type: "number" };
    case "decimal":
      return { type: "string", pattern: DECIMAL };
    case "boolean":
      return { type: "boolean" };
    case "dateTime":
    case "fineDateTime":
      return DATE_TIME;
    case "date":
      return isInput ? { anyOf: [{ type: "string", format: "date" }, DATE_TIME] } : DATE_TIME;
    case "time":
    case "fineTime":
    case "zonedTime":
      // The format "time" would require a zone.
      return isInput ? { anyOf: [{ type: "string", pattern: TIME }, DATE_TIME] } : DATE_TIME;
    case "bytes":
      return { type: "string", contentEncoding: "base64" };
    case "plainJson":
    case "json":
      return isInput && !field.isOptional ? { not: { type: "null" } } : {};
  }
}

/** One value of a field. */
export function itemSchema(
  field: ValueField,
  direction: Direction,
  document: ApiDocument,
): JsonSchema {
  if (field.kind === "scalar")
    return scalarSchema(field, document.table.schema.provider, direction);
  if (field.kind === "enum") {
    const { name, values, documentation } = field.enum;
    const build = (): JsonSchema => ({
      type: "string",
      description: documentation,
      enum: values.map((value) => value.name),
    });
    return document.component("schemas", name, build, `enum ${name}`);
  }
  const { name, fields } = field.composite;
  const build = (): JsonSchema =>
    objectSchema(fields, direction === "input" ? "create" : "output", document);
  return document.component(
    "schemas",
    direction === "input" ? `${name}Input` : name,
    build,
    `${direction} type ${name}`,
  );
}

export function nullable(schema: JsonSchema): JsonSchema {
  if (typeof schema.type === "string") return { ...schema, type: [schema.type, "null"] };
  return Object.keys(schema).length > 0 ? { anyOf: [schema, { type: "null" }] } : schema;
}

/** An object of these fields, with `more` properties that are never required. */
export function objectSchema(
  fields: readonly ValueField[],
  use: "output" | "create" | "update",
  document: ApiDocument,
  more: [string, JsonSchema][] = [],
): JsonSchema {
  const properties = fields.map((field): [string, JsonSchema] => {
    const item = itemSchema(field, use === "output" ? "output" : "input", document);
    const schema = field.isList
      ? { type: "array", items: item }
      : field.isOptional
        ? nullable(item)
        : item;
    return [field.name, { ...schema, description: field.documentation }];
  });
  const required = fields.filter(
    (field) => use === "output" || (use === "create" && !isOptionalOnCreate(field)),
  );
  return {
    type: "object",
    required: required.length > 0 ? required.map((field) => field.name) : undefined,
    properties: Object.fromEntries([...properties, ...more]),
    additionalProperties: use === "output" ? undefined : false,
  };
}
