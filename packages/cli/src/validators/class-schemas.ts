import {
  targetConstructorToSchema,
  validationMetadatasToSchemas,
} from "class-validator-jsonschema";
import type { Schema } from "./protocol.js";

// Bundled apart, and loaded only for a class: it needs the app's class-validator.

/** A class as JSON Schema. `$defs` has the classes that it may refer to. */
export function classSchema(type: new () => object, transformerStorage: unknown): Schema {
  const options = {
    refPointerPrefix: "#/$defs/",
    classTransformerMetadataStorage: transformerStorage as never,
    additionalConverters: { isDate: { type: "string", format: "date-time" } as const },
  };
  const schema = targetConstructorToSchema(type, options);
  if (!schema.properties)
    throw new Error(`The class ${type.name} has no class-validator decorators.`);
  return { ...schema, $defs: validationMetadatasToSchemas(options) };
}
