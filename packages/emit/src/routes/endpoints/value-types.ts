import type { EndpointParam, ParamType } from "@create-routes/core";
import { addedTypes } from "@create-routes/core";
import { literal, propertyKey } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { buildType } from "./param-types.js";
import type { Signature } from "./typed-code.js";

const RESHAPING = ["map", "join", "enclose", "grouped", "leveled"];

/** What a type gives in TypeScript's terms, when that is one of its kind or a list of such. */
function valuesOf(type: ParamType): { item: string; iterable: boolean } | undefined {
  const says = (key: string): boolean => type.steps.some(({ data }) => key in data);
  const origin = type.builtin?.at(-1);
  if (origin === "Leveled" || RESHAPING.some(says)) return undefined;
  const { type: kind, iterable } = buildType(type);
  return { item: origin === "Date" && !says("type") ? "Date" : kind.toLowerCase(), iterable };
}

/** A `Format` finds its own value in `cls` as its type has left it, or else the default. */
export function formatSignature({ key, definition, shared }: EndpointParam): Signature {
  const values = definition.type && valuesOf(definition.type);
  if (!values) return { type: "Format" };
  const { item, iterable } = values;
  // One use of a shared parameter may require it, and another not.
  const isRequired = definition.required && !shared;
  const { kind = "undefined" } = definition.default ?? {};
  const isOfType = isRequired || kind === (iterable ? "array" : item);
  const otherwise = /^(undefined|null|string|number|boolean)$/.test(kind) ? kind : "unknown";
  const value = (iterable ? `${item}[]` : item) + (isOfType ? "" : ` | ${otherwise}`);
  const known = value.endsWith("unknown") ? "unknown" : value;
  return { type: "Format", typeArguments: () => [literal(key.toLowerCase()), known] };
}

/** The type of what the config assigns to `PT`. Undefined when it adds nothing. */
export function addedTypesCode(file: SourceFile, output: Output): string | undefined {
  const single: string[] = [];
  const lists: string[] = [];
  for (const { name, isUnderL, type } of addedTypes(output.config)) {
    // TypeScript knows a list that only a call's arguments have made by those arguments.
    const uncalled = buildType({
      ...type,
      steps: type.steps.filter(({ kind }) => kind !== "call"),
    });
    const values = uncalled.iterable === buildType(type).iterable && valuesOf(type);
    const use = (module: string, symbol: string): string =>
      file.useType(output.lib(`endpoints/${module}`, symbol));
    const code = values
      ? `${use("ptype", "PType")}<${values.item}, { iterable: ${values.iterable} }>`
      : use("catalogue", "AddedType");
    (isUnderL ? lists : single).push(`${propertyKey(name)}: ${code};`);
  }
  if (lists.length > 0) single.push(`L: {\n${lists.join("\n")}\n};`);
  return single.length > 0 ? `{\n${single.join("\n")}\n}` : undefined;
}
