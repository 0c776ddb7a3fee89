import type { Diagnostic, ModelTarget, Route } from "@create-routes/core";
import { bodyFields, expressPath, routesOfKind } from "@create-routes/core";
import type { ApiDocument } from "./document.js";
import type { Schema } from "./validator-schemas.js";
import { loadedSchemas } from "./validator-schemas.js";

/** Warns of each body validator that requires a key which its route refuses, so that nothing can pass. */
export function refusedKeyWarnings(document: ApiDocument): Diagnostic[] {
  return routesOfKind(document.table, "model").flatMap((route): Diagnostic[] => {
    const { http, target, method, segments } = route;
    const validator = http.validation?.body;
    const schema = validator && loadedSchemas.get(document)?.get(validator)?.input;
    const isPartial = target.operation.startsWith("update") && http.inherited?.includes("body");
    if (!validator || !schema || isPartial) return [];
    const row =
      target.operation === "createMany" ? ((schema.items as Schema | undefined) ?? schema) : schema;
    const keys = unavoidable(row, refusedKeys(route), schema);
    if (keys.length === 0) return [];
    const named = keys.map((key) => `"${key}"`).join(", ");
    return [
      {
        code: "bad-value",
        severity: "warning",
        span: validator.span,
        message: `This validator requires ${named}, which clients cannot write on ${method} ${expressPath(segments)}, so every request is a 400.`,
        hint: "Take that out of the validator, or give this operation a validator of its own.",
      },
    ];
  });
}

function refusedKeys({
  http,
  target: { api, collection, operation },
}: Route<ModelTarget>): string[] {
  const takesFiles = http.uploads !== undefined && operation !== "createMany";
  const open = [...bodyFields(collection), ...(operation.endsWith("One") ? api.links : [])];
  return api.model.fields
    .filter(
      (field) => !open.includes(field) || (!takesFiles && api.uploadOnly?.includes(field.name)),
    )
    .map(({ name }) => name);
}

/** The keys among `refused` that a schema requires. A union does only if each branch needs one. */
function unavoidable(
  schema: Schema,
  refused: string[],
  root: Schema,
  above: Schema[] = [],
): string[] {
  if (above.includes(schema)) return [];
  const within = (parts: unknown): string[][] =>
    [(parts ?? []) as Schema | Schema[]]
      .flat()
      .map((part) => unavoidable(part, refused, root, [...above, schema]));
  const name = typeof schema.$ref === "string" ? schema.$ref.replace("#/$defs/", "") : "";
  const branches = within(schema.anyOf ?? schema.oneOf);
  const keys = [
    ...refused.filter((key) => (schema.required as string[] | undefined)?.includes(key)),
    ...within((root.$defs as Record<string, Schema> | undefined)?.[name]).flat(),
    ...within(schema.allOf).flat(),
    ...(branches.every((branch) => branch.length > 0) ? branches.flat() : []),
  ];
  return [...new Set(keys)];
}
