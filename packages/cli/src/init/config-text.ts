import type { DataModel } from "@create-routes/core";
import { literal, propertyKey } from "../emit/escape.js";
import { secretFields } from "../scaffold/secret-fields.js";

export interface ConfigText {
  text: string;
  /** `Model.field` for each field that it hides. */
  hidden: string[];
}

/** A first routes.config.ts. Settings that are undefined keep their defaults. */
export function configText(
  schema: DataModel,
  settings: Record<string, string | undefined>,
): ConfigText {
  const secrets = schema.models
    .map((model) => ({ name: model.name, fields: secretFields(model) }))
    .filter(({ fields }) => fields.length > 0);
  const models = secrets.map(
    ({ name, fields }) =>
      `    ${propertyKey(name)}: { hidden: [${fields.map(literal).join(", ")}] },`,
  );
  const lines = [
    'import { defineRoutes } from "create-routes/config";',
    "",
    "export default defineRoutes({",
    ...Object.entries(settings).flatMap(([key, value]) =>
      value === undefined ? [] : `  ${key}: ${literal(value)},`,
    ),
    "",
    "  // Every model gets eight routes, which anyone may call until there is an `auth` section.",
    "  // A hidden field is never returned, filtered or sorted by.",
    ...(models.length > 0 ? ["  models: {", ...models, "  },"] : ["  models: {},"]),
    "});",
  ];
  return {
    text: `${lines.join("\n")}\n`,
    hidden: secrets.flatMap(({ name, fields }) => fields.map((field) => `${name}.${field}`)),
  };
}
