import type { TypeSpec } from "./type-options.js";
import { choicesOf, isInteger } from "./type-options.js";

/** A JSON Schema, as OpenAPI 3.1 has it. */
export type TypeDoc = Record<string, unknown>;

function withoutGaps(doc: TypeDoc): TypeDoc {
  return Object.fromEntries(Object.entries(doc).filter(([, value]) => value !== undefined));
}

function itemDoc(spec: TypeSpec): TypeDoc {
  const { type, min, max, step, regex, omit } = spec;
  const isText = type === "String" && spec.format !== "date-time";
  // JSON Schema counts steps from 0, and its patterns have no flags.
  const isFromZero = step !== undefined && Number.isInteger(Number(((min ?? 0) / step).toFixed(9)));
  const choices = choicesOf(spec);
  return withoutGaps({
    type: isInteger(spec) ? "integer" : type.toLowerCase(),
    format: spec.hidden ? "password" : spec.format,
    ...(type === "Number" && {
      minimum: min,
      maximum: max,
      multipleOf: isFromZero ? step : undefined,
    }),
    ...(isText && { minLength: min, maxLength: max }),
    pattern: type === "String" && regex && !/[ims]/.test(regex.flags) ? regex.source : undefined,
    enum: choices,
    not: omit && !choices ? { enum: omit } : undefined,
  });
}

export function typeDoc(spec: TypeSpec): TypeDoc {
  if (!spec.iterable) return itemDoc(spec);
  const [minItems, maxItems] = spec.slice?.every((end = 0) => end >= 0) ? spec.slice : [];
  const labelled = { type: "string", ...(spec.grouped && { pattern: "^[^@]+@" }) };
  const items = spec.grouped || spec.leveled ? labelled : itemDoc(spec);
  return withoutGaps({ type: "array", items, minItems, maxItems });
}

/** A schema as it would be written in JavaScript. */
export function printDoc(doc: TypeDoc, indent = ""): string {
  const inner = `${indent}    `;
  const lines = Object.entries(doc).map(([key, value]) => {
    const isSchema = typeof value === "object" && !Array.isArray(value);
    return `${inner}${key}: ${isSchema ? printDoc(value as TypeDoc, inner) : JSON.stringify(value)}`;
  });
  return `{\n${lines.join(",\n")}\n${indent}}`;
}
