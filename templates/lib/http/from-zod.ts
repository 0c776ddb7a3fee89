import { z } from "zod";
import { invalid, invalidInput } from "../http-error.js";
import { issuesOf } from "./validate.js";
import { checkNesting } from "./nest.js";
import type { Validator } from "./validator.js";
import { hasDefaults, replay } from "./zod-replay.js";
import { zodShape } from "./zod-shape.js";

export function fromZod(schema: z.core.$ZodType): Validator {
  let partial: z.core.$ZodType | undefined;
  let fills: boolean | undefined;
  return {
    shape: zodShape(schema),
    async check(input, isPartial) {
      checkNesting(input);
      const result = isPartial
        ? await z.safeParseAsync((partial ??= partialOf(schema)), input).catch(refuseIfIncomplete)
        : await z.safeParseAsync(schema, input);
      if (result.success) return result.data;
      throw invalidInput(issuesOf(result.error));
    },
    // Not at start-up, when a lazy schema may refer to a module that is still loading.
    get replay(): Validator["replay"] {
      fills ??= hasDefaults(schema);
      return fills ? (input, standIn) => replay(schema, input, standIn) : undefined;
    },
  };
}

/** Like `.partial()`, but it keeps the object's refinements and transforms. */
function partialOf(schema: z.core.$ZodType): z.core.$ZodType {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if (def.type === "pipe") {
    return z.clone(schema as z.core.$ZodPipe, { ...def, in: partialOf(def.in) });
  }
  if (def.type !== "object") return schema;
  const fields = Object.entries(def.shape).map(([key, field]) => [key, z.optional(field)] as const);
  return z.clone(schema as z.core.$ZodObject, { ...def, shape: Object.fromEntries(fields) });
}

/** A refinement that was written for a whole body trips over a field that is not there. */
function refuseIfIncomplete(error: unknown): never {
  if (!(error instanceof TypeError) || !error.message.includes("undefined")) throw error;
  throw invalid("", "Some fields are checked together, so send them together.");
}
