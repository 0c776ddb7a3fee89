import { z } from "zod";
import { isRecord } from "./shape.js";
import type { StandIn } from "./validator.js";

type Schema = z.core.$ZodType;

function defOf(schema: Schema): z.core.$ZodTypes["_zod"]["def"] {
  return (schema as z.core.$ZodTypes)._zod.def;
}

/** Whether a schema may fill in a field that is left out. A list is stored whole, so it is not searched. */
export function hasDefaults(schema: Schema, seen = new Set<unknown>()): boolean {
  const def = defOf(schema);
  const key = def.type === "lazy" ? def.getter : schema;
  if (seen.has(key)) return false;
  seen.add(key);
  const any = (...parts: Schema[]): boolean => parts.some((part) => hasDefaults(part, seen));
  switch (def.type) {
    case "default":
    case "prefault":
    case "catch":
      return true;
    case "object":
      return any(...Object.values(def.shape));
    case "union":
      return any(...def.options);
    case "intersection":
      return any(def.left, def.right);
    case "lazy":
      return any(def.getter());
    case "pipe":
      // `.optional().transform((value) => value ?? 0)` is a default too.
      return defOf(def.in).type === "optional" || any(def.in, def.out);
    default:
      return "innerType" in def && any(def.innerType);
  }
}

/** Runs a schema's transforms on valid input, with stand-ins for the fields that it fills in. */
export async function replay(schema: Schema, input: unknown, standIn: StandIn): Promise<unknown> {
  if (!isRecord(input)) return z.parseAsync(schema, input);
  const through = (part: Schema, value: unknown = input): Promise<unknown> =>
    replay(part, value, standIn);
  const def = defOf(schema);
  switch (def.type) {
    case "object": {
      const result: Record<string, unknown> = def.catchall ? { ...input } : {};
      for (const [key, field] of Object.entries(def.shape)) {
        const isSent = Object.hasOwn(input, key) && input[key] !== undefined;
        const value = await (isSent ? through(field, input[key]) : filled(field, standIn));
        if (value !== undefined) result[key] = value;
      }
      return result;
    }
    case "union":
      for (const option of def.options) {
        if ((await z.safeParseAsync(option, input)).success) return through(option);
      }
      return input;
    case "intersection":
      return Object.assign({}, await through(def.left), await through(def.right));
    case "lazy":
      return through(def.getter());
    case "pipe": {
      const value = await through(def.in);
      // A codec has its function between the two schemas.
      return through(
        def.out,
        def.transform ? await def.transform(value, { value, issues: [] }) : value,
      );
    }
    default:
      return "innerType" in def ? through(def.innerType) : z.parseAsync(schema, input);
  }
}

async function filled(field: Schema, standIn: StandIn): Promise<unknown> {
  const swap = (value: unknown): unknown =>
    isRecord(value) && !(value instanceof Date)
      ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, swap(item)]))
      : standIn(value, [...(field._zod.values ?? [])]);
  const { data } = await z.safeParseAsync(field, undefined);
  return data === undefined ? undefined : swap(data);
}
