import type { Route, Uploads } from "@create-routes/core";
import type { ApiDocument, Content, JsonSchema, Operation } from "../../openapi/document.js";
import { schemaOf } from "../../openapi/validator-schemas.js";
import { mediaTypes, MULTIPART } from "./body-steps.js";

const JSON_TYPE = "application/json";
export const BINARY: JsonSchema = { type: "string", format: "binary" };

/** The body that a route takes, once its validator, parsers and uploads are counted in. */
export function describeBody(
  standard: Operation["requestBody"],
  route: Route,
  document: ApiDocument,
): Operation["requestBody"] {
  const { bodyParser, uploads, validation } = route.http;
  if (route.target.kind === "upload") return standard;
  if (bodyParser === false && !uploads) return undefined;
  if (!bodyParser && !uploads && !validation?.body) return standard;

  const [own, generated] = [ownSchema(route, document), standard?.content[JSON_TYPE]?.schema];
  const isAdded = own && generated && route.target.kind === "auth";
  const schema = isAdded ? both(generated, resolved(own, document)) : (own ?? generated);
  const atLeast = schema?.minProperties ? { minProperties: 1 } : {};
  const content: Content = {};
  // First, so that the docs page offers the form with its file inputs.
  if (uploads && !isBulkCreate(route)) {
    content[MULTIPART] = {
      schema: { ...withFiles(resolved(schema, document), uploads), ...atLeast },
    };
  }
  if (bodyParser === undefined && (schema || !uploads)) content[JSON_TYPE] = { schema };
  for (const parser of bodyParser || []) {
    const fixed = { raw: BINARY, text: { type: "string" } }[parser.parser as string];
    for (const type of mediaTypes(parser, bodyParser || [])) {
      content[type] ??= { schema: fixed ?? schema ?? { type: "object" } };
    }
  }
  return { ...standard, required: standard?.required ?? validation?.body !== undefined, content };
}

/** A login route's body, to which a validator adds keys and conditions. */
function both(generated: JsonSchema, own: JsonSchema): JsonSchema {
  const [base, added] = [generated, own].map(
    ({ properties = {} }) => properties as Record<string, JsonSchema>,
  );
  const merged = Object.entries(added ?? {}).map(
    ([name, schema]) => [name, { ...base?.[name], ...schema }] as const,
  );
  const required = new Set(
    [generated, own].flatMap((schema) => (schema.required ?? []) as string[]),
  );
  return {
    ...generated,
    required: required.size > 0 ? [...required] : undefined,
    properties: { ...base, ...Object.fromEntries(merged) },
  };
}

function isBulkCreate({ target }: Route): boolean {
  return target.kind === "model" && target.operation === "createMany";
}

function ownSchema(route: Route, document: ApiDocument): JsonSchema | undefined {
  const { http, target } = route;
  if (!http.validation?.body) return undefined;
  const schema = schemaOf(http.validation.body, "input", document);
  if (target.kind !== "model") return schema;
  if (isBulkCreate(route) && schema.type !== "array") {
    return { type: "array", minItems: 1, maxItems: 1000, items: schema };
  }
  const isPartial = target.operation.startsWith("update") && http.inherited?.includes("body");
  const whole = resolved(schema, document);
  const body = isPartial ? { ...whole, required: undefined } : schema;
  // A validator without fields makes the changes itself.
  const isFixed = JSON.stringify(whole.properties) === "{}" && !whole.additionalProperties;
  return target.operation === "updateMany" && !isFixed ? { minProperties: 1, ...body } : body;
}

export function resolved(schema: JsonSchema | undefined, { components }: ApiDocument): JsonSchema {
  if (typeof schema?.$ref !== "string") return schema ?? {};
  return components.schemas?.[schema.$ref.slice(schema.$ref.lastIndexOf("/") + 1)] as JsonSchema;
}

/** A form's fields, with a file input in the place of each path that an upload fills in. */
function withFiles(schema: JsonSchema, { type, fields }: Uploads): JsonSchema {
  const names = fields.map(({ name }) => name);
  const form = { properties: {} as Record<string, JsonSchema>, required: [] as string[] };
  function flatten(object: JsonSchema, above: string, isRequired: boolean): void {
    for (const [key, field] of Object.entries(
      (object.properties ?? {}) as typeof form.properties,
    )) {
      const name = above ? `${above}[${key}]` : key;
      const isNeeded =
        isRequired && Array.isArray(object.required) && object.required.includes(key);
      if (names.some((file) => file.startsWith(`${name}[`) && file !== `${name}[]`)) {
        flatten(field, name, isNeeded);
        continue;
      }
      const input = names.includes(`${name}[]`) ? `${name}[]` : name;
      form.properties[input] = field;
      if (isNeeded) form.required.push(input);
    }
  }
  flatten(schema, "", true);
  for (const { name, maxCount } of fields) {
    const isList = type === "array" || maxCount > 1;
    form.properties[name] = isList ? { type: "array", maxItems: maxCount, items: BINARY } : BINARY;
  }
  return { type: "object", ...form };
}
