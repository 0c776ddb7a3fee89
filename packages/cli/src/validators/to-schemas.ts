import { createRequire } from "node:module";
import { resolve } from "node:path";
import type { z } from "zod";
import type { classSchema } from "./class-schemas.js";
import type { Schema, Schemas } from "./protocol.js";

const requireOwn = createRequire(import.meta.url);
const requireApps = createRequire(resolve("package.json"));

/** Describes a validator with the app's own copy of its library. */
export function toSchemas(validator: unknown): Schemas {
  if (typeof validator === "function") {
    const own = requireOwn("./class-schemas.cjs") as { classSchema: typeof classSchema };
    const schema = own.classSchema(validator as new () => object, transformerStorage());
    return { input: schema, output: schema, isClass: true };
  }
  if (typeof validator !== "object" || validator === null || !("_zod" in validator)) {
    const isOld = typeof validator === "object" && validator !== null && "_def" in validator;
    throw new Error(
      isOld
        ? "It is a schema of zod 3, and zod 4 is needed."
        : "It is neither a zod schema nor a class.",
    );
  }
  const schema = validator as z.core.$ZodType;
  return { input: zodSchema(schema, "input"), output: zodSchema(schema, "output"), isClass: false };
}

/** Undefined while the app lacks class-transformer, which `routes gen` goes on to ask for. */
function transformerStorage(): unknown {
  try {
    const storage = requireApps("class-transformer/cjs/storage") as Record<string, unknown>;
    return storage.defaultMetadataStorage;
  } catch {
    return undefined;
  }
}

function zodSchema(schema: z.core.$ZodType, io: "input" | "output"): Schema {
  const { toJSONSchema } = requireApps("zod/v4/core") as typeof z.core;
  return toJSONSchema(schema, {
    io,
    unrepresentable: "any",
    override({ zodSchema: { _zod }, jsonSchema }) {
      if (_zod.def.type === "date")
        Object.assign(jsonSchema, { type: "string", format: "date-time" });
      if (_zod.def.type === "bigint")
        Object.assign(jsonSchema, { type: "string", pattern: "^-?\\d+$" });
      // zod's patterns for these run to lines, and the docs page would make its examples from them.
      if (/^(email|uuid|date-time|date)$/.test(jsonSchema.format ?? "")) delete jsonSchema.pattern;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    },
  });
}
