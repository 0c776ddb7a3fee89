import type { ModelApi, ValueField } from "@create-routes/core";
import { upperFirst } from "@create-routes/core";
import { narrowType } from "../../models/field-types.js";
import { visibleFields } from "../../models/model-file.js";
import type { ApiDocument, JsonSchema, Parameter, Ref } from "../../openapi/document.js";
import { itemSchema } from "./describe-fields.js";

const TEXT: JsonSchema = { type: "string" };

function reservedParameters({ table }: ApiDocument): Record<string, [string, JsonSchema]> {
  const { filterMode, defaultLimit, maxLimit } = table.settings.query;
  return {
    fields: [
      "Only these fields (`id,title`), a relation too (`+author`), or all but some (`-body`). " +
        "A field that this leaves out is absent even where the schema requires it.",
      TEXT,
    ],
    search: ["Text to find in any text field, in any letter case.", TEXT],
    sort: ["Fields to sort by, such as `-createdAt,title`.", TEXT],
    page: ["The page, from 1.", { type: "integer", minimum: 1 }],
    offset: ["The rows to skip, in place of `page`.", { type: "integer", minimum: 0 }],
    total: ["`false` leaves `total` out, and saves its count.", { type: "boolean", default: true }],
    limit: [
      "Rows on a page.",
      { type: "integer", minimum: 1, maximum: maxLimit, default: defaultLimit },
    ],
    cursor: ["Pages by cursor: empty to start, then the `next` of the last page.", TEXT],
    filterMode: [
      "How filters on different fields combine.",
      { type: "string", enum: ["AND", "OR"], default: filterMode },
    ],
  };
}

/** With `standIn`, as a route has it that gives the parameter a default. */
export function reservedParameter(
  name: string,
  document: ApiDocument,
  standIn?: string,
): Parameter | Ref {
  const build = (): Parameter => {
    const [description, schema] = reservedParameters(document)[name] ?? [];
    return {
      name,
      in: "query",
      description,
      schema: standIn ? { ...schema, default: standIn } : schema,
    };
  };
  return standIn ? build() : document.component("parameters", name, build);
}

/** The parameters of a list. A field that is called `offset` or `total` keeps that name. */
export function listParameters({ model, hidden }: ModelApi): string[] {
  const isField = (name: string): boolean =>
    !hidden.has(name) && model.fields.some((it) => it.name === name);
  return [...LIST_PARAMETERS, ...["offset", "total"].filter((name) => !isField(name))];
}

const LIST_PARAMETERS = ["search", "filterMode", "sort", "page", "limit", "cursor", "fields"];

/** A parameter for each field that can be compared, shared by the model's routes. */
export function filterParameters(api: ModelApi, document: ApiDocument): Parameter[] {
  return visibleFields(api).flatMap((field) => {
    const schema = !LIST_PARAMETERS.includes(field.name) && filterSchema(field, document);
    return schema ? { name: field.name, in: "query", style: "deepObject", schema } : [];
  });
}

/** A plain value, or operators as in `price[gte]=50`. */
function filterSchema(field: ValueField, document: ApiDocument): Ref | undefined {
  if (field.isList || field.kind === "composite") return undefined;
  const type =
    field.kind === "enum"
      ? field.enum.name
      : narrowType(field, document.table.schema.provider).name;
  if (field.kind === "scalar" && (field.type === "Json" || type === "xml")) return undefined;
  const isOrdered = field.kind === "scalar" && field.type !== "Boolean" && field.type !== "Bytes";
  const isText = field.kind === "scalar" && type === "text";
  const build = (): JsonSchema => {
    const { maxLength, minimum, maximum, ...value } = itemSchema(field, "input", document);
    const single = [
      ...["equals", "not"],
      ...(isOrdered ? ["lt", "lte", "gt", "gte"] : []),
      ...(isText ? ["contains", "icontains", "startsWith", "endsWith"] : []),
    ];
    const list = {
      anyOf: [
        { type: "string", description: "Values, separated by commas." },
        { type: "array", items: value, description: "Values, each taken whole." },
      ],
    };
    const properties = {
      ...Object.fromEntries(single.map((name) => [name, value])),
      in: list,
      notIn: list,
    };
    return { anyOf: [value, { type: "object", properties }] };
  };
  return document.component(
    "schemas",
    `${upperFirst(type)}Filter`,
    build,
    `${field.kind} filter ${type}`,
  );
}
