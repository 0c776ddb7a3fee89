import type { Entry, ObjectValue, Value } from "../../config/value.js";
import type { BaseContext } from "../../table/context.js";
import type { ApiContent, Described, Members, OpenApi } from "../../table/http-options.js";
import { defined, entriesOrOff, requireKeys } from "./switch.js";
import { readValidator } from "./validation.js";

const KEYS = [
  "summary",
  "description",
  "tags",
  "operationId",
  "deprecated",
  "responses",
  "requestBody",
  "parameters",
] as const;
const WRAPPER_KEYS = ["description", "content", "headers", "links", "required"];
const STATUS = /^([1-5](\d\d|XX)|default)$/;

export function readOpenApi(value: Value, context: BaseContext): OpenApi | false {
  const { expect } = context;
  const options = entriesOrOff(value, KEYS, "openapi", expect);
  if (!options) return false;
  const responses = expect.object(options.responses?.value);
  return defined({
    summary: expect.string(options.summary?.value)?.value,
    description: expect.string(options.description?.value)?.value,
    tags: expect.strings(options.tags?.value)?.map((tag) => tag.value),
    operationId: expect.string(options.operationId?.value)?.value,
    deprecated: expect.boolean(options.deprecated?.value),
    responses: responses && readResponses(responses, context),
    requestBody: options.requestBody && readContent(options.requestBody.value, context),
    parameters: expect
      .array(options.parameters?.value)
      ?.map((item) => readParameter(item, context)),
  });
}

function readResponses({ entries }: ObjectValue, context: BaseContext): Record<string, ApiContent> {
  for (const { key, keySpan } of entries.filter((entry) => !STATUS.test(entry.key))) {
    context.findings.error("bad-value", keySpan, `"${key}" is not a status.`, {
      hint: 'Write a number such as 200, a range such as "4XX", or default.',
    });
  }
  return Object.fromEntries(entries.map(({ key, value }) => [key, readContent(value, context)]));
}

/** A bare schema, `{ content: schema, description }`, or the full form with media types. */
function readContent(value: Value, context: BaseContext): ApiContent {
  const asJson = (schema: Value): Members => {
    const isSchema = schema.kind === "object" || schema.kind === "opaque";
    if (!isSchema) context.expect.mismatch(schema, "a zod schema, a class or a JSON Schema");
    return { "application/json": { schema: isSchema ? describe(schema, context) : {} } };
  };
  const isWrapper =
    value.kind === "object" &&
    value.entries.every(({ key }) => WRAPPER_KEYS.includes(key) || key.startsWith("x-"));
  if (!isWrapper) return { content: asJson(value) };
  const read = value.entries.map(({ key, value: item }): [string, Described] => {
    const hasMediaTypes = item.kind === "object" && item.entries.some((it) => it.key.includes("/"));
    return [key, key === "content" && !hasMediaTypes ? asJson(item) : describe(item, context, key)];
  });
  return Object.fromEntries(read);
}

function readParameter(value: Value, context: BaseContext): Members {
  const { expect } = context;
  const object = expect.object(value);
  if (!object) return {};
  const entries = Object.fromEntries(object.entries.map((entry) => [entry.key, entry]));
  requireKeys(value, entries, ["name", "in"], '{ name: "X-Trace", in: "header" }', expect);
  expect.string(entries.name?.value);
  expect.oneOf(entries.in?.value, ["query", "header", "path", "cookie"]);
  return { ...(!entries.content && { schema: { type: "string" } }), ...members(object, context) };
}

function members({ entries }: ObjectValue, context: BaseContext, owner?: string): Members {
  const given = entries.filter((entry) => entry.value.kind !== "undefined");
  // Under `properties`, a key is the name of a field and its value is a schema.
  const read = ({ key, value }: Entry): [string, Described] => [
    key,
    describe(value, context, owner === "properties" ? undefined : key),
  ];
  return Object.fromEntries(given.map(read));
}

function describe(value: Value, context: BaseContext, key?: string): Described {
  if ("value" in value) return value.value;
  if (value.kind === "null") return null;
  if (value.kind === "array") return value.items.map((item) => describe(item, context, key));
  if (value.kind === "object") return members(value, context, key);
  const isText = key !== undefined && /^(description|summary|name|in|example|required)$/.test(key);
  if (isText) return context.expect.mismatch(value, "plain data") ?? null;
  return readValidator(value, context) ?? null;
}
