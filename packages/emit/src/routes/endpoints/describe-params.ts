import type { BoundParam, ParamDefinition, Value } from "@create-routes/core";
import { paramNames, pascalCase, wireNames } from "@create-routes/core";
import type { ApiDocument, JsonSchema, Operation, Parameter } from "../../openapi/document.js";
import { jsonContent } from "../../openapi/document.js";
import { buildType, pagingOf } from "./param-types.js";
import type { EndpointRoute } from "./units.js";

/** A default that is plain data, and so can be told. */
function dataOf(value: Value | undefined): unknown {
  if (value?.kind !== "array") return value && "value" in value ? value.value : undefined;
  const items = value.items.map(dataOf);
  return items.includes(undefined) ? undefined : items;
}

function typeSchema(key: string, definition: ParamDefinition, document: ApiDocument): JsonSchema {
  const { type } = definition;
  if (!type) {
    const paging = pagingOf(definition, document.table.settings.query);
    const { min: minimum, max: maximum } = paging?.bounds ?? {};
    return paging ? { type: "integer", minimum, maximum, default: paging.default } : {};
  }
  const built = buildType(type);
  const schema = built.toDoc();
  const component = (name: string): JsonSchema =>
    document.component("schemas", name, () => schema, `type ${name} ${JSON.stringify(schema)}`);
  const named = type.steps.findLastIndex(({ kind, data }) => kind !== "call" && data.name);
  const calls = type.steps.slice(named + 1);
  if (calls.some(({ data }) => data.restricted)) return component(pascalCase(key) + built.name);
  if (named < 0) return schema;
  const original = buildType({ ...type, steps: type.steps.slice(0, named + 1) }).toDoc();
  const isSame = JSON.stringify(original) === JSON.stringify(schema);
  return isSame ? component(built.name) : { title: built.name, ...schema };
}

function isOfType(value: unknown, { type, enum: choices }: JsonSchema): boolean {
  if (Array.isArray(choices) && !choices.includes(value)) return false;
  if (Array.isArray(value)) return type === "array";
  return type === "integer" ? Number.isInteger(value) : type === typeof value;
}

interface Described {
  description?: string;
  required?: boolean;
  schema: JsonSchema;
  /** Whether a URL or a header holds it as JSON text. */
  isJson?: boolean;
}

const UNDECLARED: Described = { schema: {} };

/** `isText` where a list cannot be sent as an array or as repeats. */
function describe(param: BoundParam, isText: boolean, document: ApiDocument): Described {
  const { title, description, aliases, required, format, type, default: given } = param.definition;
  const built = type && buildType(type);
  // OpenAPI has no style for a list with a separator of one's own.
  const isJoined = isText && built?.iterable === true;
  const isJson = built?.type === "Object" && !built.iterable;
  const own = isJoined ? { type: "string" } : typeSchema(param.key, param.definition, document);
  const fallback = dataOf(given);
  const isTold =
    !required &&
    fallback !== undefined &&
    !isJoined &&
    (!built || isOfType(fallback, built.toDoc()));
  const notes = [
    [title, description].filter(Boolean).join(": "),
    isJoined && `A list, with \`${built.separator}\` between the items.`,
    aliases.length > 0 && `Also sent as ${aliases.map((alias) => `\`${alias}\``).join(", ")}.`,
  ];
  return {
    description: notes.filter(Boolean).join("\n\n") || undefined,
    // A Format may find the value under another name.
    required: (required && !format) || undefined,
    schema: isTold ? { ...own, default: fallback } : own,
    isJson,
  };
}

/** The parameters and the body of a route, with those of its `MID`s. */
export function describeParams(
  { method, segments, target }: EndpointRoute,
  document: ApiDocument,
): Pick<Operation, "parameters" | "requestBody"> {
  const { operation, constraints } = target;
  const all = [...operation.mids, operation].flatMap((handler) => handler.params);
  const params = [...new Map(all.map((param) => [param.key.toLowerCase(), param])).values()];
  const inPath = new Set<BoundParam | undefined>();
  const parameters = paramNames(segments).map((name): Parameter => {
    const param = params.find(
      (p) => p.in !== "header" && wireNames(p).includes(name.toLowerCase()),
    );
    inPath.add(param);
    const { description, schema: own } = param ? describe(param, true, document) : UNDECLARED;
    const pattern = constraints.find(([constrained]) => constrained === name)?.[1];
    const schema: JsonSchema = { ...(!own.$ref && { type: "string" }), ...own, default: undefined };
    if (schema.type === "string" && pattern) schema.pattern = `^(?:${pattern})$`;
    return { name, in: "path", description, schema };
  });

  const properties: [string, JsonSchema][] = [];
  const required: string[] = [];
  for (const param of params) {
    if (inPath.has(param) || param.in === "path" || param.definition.hidden) continue;
    const { isJson, ...described } = describe(param, param.in === "header", document);
    const { schema, description } = described;
    if (param.in === "query" && method !== "GET" && method !== "DELETE") {
      properties.push([param.key, { ...schema, description }]);
      if (described.required) required.push(param.key);
    } else {
      const asJson = isJson ? { schema: undefined, content: jsonContent(schema) } : {};
      parameters.push({ ...described, ...asJson, name: param.key, in: param.in });
    }
  }
  if (properties.length === 0) return { parameters };
  const isRequired = required.length > 0;
  const schema = {
    type: "object",
    ...(isRequired && { required }),
    properties: Object.fromEntries(properties),
  };
  return { parameters, requestBody: { required: isRequired, content: jsonContent(schema) } };
}
