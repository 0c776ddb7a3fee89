import { STATUS_CODES } from "node:http";
import type { Described, OpenApi, Route } from "@create-routes/core";
import { Validator } from "@create-routes/core";
import type {
  ApiDocument,
  ApiResponse,
  ErrorStatus,
  JsonSchema,
  Operation,
  Parameter,
} from "../../openapi/document.js";
import type { SchemaUse } from "../../openapi/validator-schemas.js";
import { schemaOf } from "../../openapi/validator-schemas.js";
import { describeBody, resolved } from "./describe-body.js";
import { isLimited } from "./limits.js";

type Parameters = NonNullable<Operation["parameters"]>;

/** Applies a route's options to its operation. Undefined leaves the route out of the document. */
export function describeOptions(
  operation: Operation,
  route: Route,
  document: ApiDocument,
): Operation | undefined {
  const { validation = {}, openapi } = route.http;
  if (openapi === false) return undefined;
  const requestBody = describeBody(operation.requestBody, route, document);
  const errors: ErrorStatus[] = [
    ...(requestBody || Object.values(validation).some(Boolean) ? [400 as const] : []),
    ...(requestBody ? ([413, 415] as const) : []),
    ...(isLimited(route, document.table) ? [429 as const] : []),
  ];
  const validated = [
    ...parametersOf(validation.params, "path", document),
    ...parametersOf(validation.query, "query", document),
  ];
  const described = {
    ...operation,
    parameters: withParameters(operation.parameters, validated, document),
    requestBody,
    responses: { ...document.errors(...errors), ...operation.responses },
  };
  return openapi ? withOwnText(described, openapi, document) : described;
}

function parametersOf(
  validator: Validator | undefined,
  place: "path" | "query",
  document: ApiDocument,
): Parameter[] {
  if (!validator) return [];
  const object = resolved(schemaOf(validator, "input", document), document);
  const fields = Object.entries((object.properties ?? {}) as Record<string, JsonSchema>);
  return fields.map(([name, { description, ...schema }]) => ({
    name,
    in: place,
    description: description as string | undefined,
    required: Array.isArray(object.required) && object.required.includes(name),
    ...(place === "query" &&
      resolved(schema, document).type === "object" && { style: "deepObject" }),
    schema,
  }));
}

/** `added` takes the place of any parameter with the same name. */
function withParameters(
  given: Parameters | undefined,
  added: Parameter[],
  { components }: ApiDocument,
): Parameters | undefined {
  if (added.length === 0) return given;
  const kept = (given ?? []).filter((item) => {
    const shared =
      typeof item.$ref === "string" && components.parameters?.[item.$ref.replace(/.*\//, "")];
    const parameter = (shared || item) as Parameter;
    return !added.some((other) => other.name === parameter.name && other.in === parameter.in);
  });
  return [...added, ...kept];
}

/** What the route's `openapi` option says. */
function withOwnText(operation: Operation, own: OpenApi, document: ApiDocument): Operation {
  const { responses = {}, requestBody, parameters = [], ...text } = own;
  const described = { ...operation, ...text, responses: { ...operation.responses } };
  for (const [status, response] of Object.entries(responses)) {
    const given = toJson(response, "output", document) as Partial<ApiResponse>;
    described.responses[status] = withResponse(
      operation.responses[status],
      given,
      status,
      document,
    );
  }
  if (requestBody) {
    const given = toJson(requestBody, "input", document) as Partial<Operation["requestBody"]>;
    described.requestBody = { content: {}, ...operation.requestBody, ...given };
  }
  const added = toJson(parameters, "input", document) as Parameter[];
  return { ...described, parameters: withParameters(operation.parameters, added, document) };
}

function withResponse(
  standard: Operation["responses"][string] | undefined,
  given: Partial<ApiResponse>,
  status: string,
  { components }: ApiDocument,
): ApiResponse {
  const shared =
    typeof standard?.$ref === "string" && components.responses?.[standard.$ref.replace(/.*\//, "")];
  const base = (shared || standard) as ApiResponse | undefined;
  const response = { description: STATUS_CODES[status] ?? "The response.", ...base, ...given };
  const [ours, theirs] = [base, given].map((it) => it?.content?.["application/json"]);
  if (!shared || !ours || !theirs) return response;
  // The generated code still sends its own errors with this status.
  const either = { ...theirs, schema: { anyOf: [theirs.schema, ours.schema] } };
  return { ...response, content: { ...response.content, "application/json": either } };
}

function toJson(value: Described, use: SchemaUse, document: ApiDocument): unknown {
  if (value instanceof Validator) return schemaOf(value, use, document);
  if (Array.isArray(value)) return value.map((item) => toJson(item, use, document));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, toJson(item, use, document)]),
  );
}
