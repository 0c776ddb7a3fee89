import type { Validator } from "@create-routes/core";
import { pascalCase } from "@create-routes/core";
import type { ApiDocument, JsonSchema } from "./document.js";

export type Schema = Record<string, unknown>;

/** A validator as JSON Schema: what it takes, and what it gives. */
export interface Schemas {
  input: Schema;
  output: Schema;
  isClass: boolean;
}

export type SchemaUse = "input" | "output";

/** What the loader said of each validator. */
export const loadedSchemas: WeakMap<ApiDocument, Map<Validator, Schemas>> = new WeakMap();

/** A validator's schema. The parts that it refers to become components of the document. */
export function schemaOf(validator: Validator, use: SchemaUse, document: ApiDocument): JsonSchema {
  const { $schema, $defs = {}, ...root } = loadedSchemas.get(document)?.get(validator)?.[use] ?? {};
  const definitions = $defs as Record<string, JsonSchema>;
  const written = validator.code.node.getText(validator.code.file);
  const ownName = pascalCase(/^[\w$.]+$/.test(written) ? written : "schema");

  function component(ref: string): string {
    const key = ref.replace("#/$defs/", "");
    const schema = ref === "#" ? root : definitions[key];
    const isNamed = ref !== "#" && !key.startsWith("__schema");
    // A name from the user's `.meta({ id })` or class means the same in all validators.
    const id = JSON.stringify(isNamed ? [key, schema] : [key, root, definitions]);
    return document.component("schemas", isNamed ? key : ownName, () => relink(schema ?? {}), id)
      .$ref;
  }

  function relink(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(relink);
    if (typeof value !== "object" || value === null) return value;
    const entries = Object.entries(value).map(([key, item]: [string, unknown]) => [
      key,
      key === "$ref" && typeof item === "string" ? component(item) : relink(item),
    ]);
    return Object.fromEntries(entries);
  }

  return relink(root) as JsonSchema;
}
