import type { ParamDefinition, ParamType, QuerySettings } from "@create-routes/core";
import type { AddedType } from "../../../../../templates/lib/endpoints/catalogue.js";
import { PT } from "../../../../../templates/lib/endpoints/catalogue.js";
import { PType } from "../../../../../templates/lib/endpoints/ptype.js";
import { carry, carryValue } from "../../carry/index.js";
import { literal } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";

/** With any `limit`, the rows to skip still fit the integers of every database. */
const LAST_PAGE = 1_000_000;

interface Paging {
  bounds: { min: number; max: number };
  default: number;
}

export function pagingOf({ paging }: ParamDefinition, query: QuerySettings): Paging | undefined {
  if (paging === "page") return { bounds: { min: 1, max: LAST_PAGE }, default: 1 };
  return paging && { bounds: { min: 1, max: query.maxLimit }, default: query.defaultLimit };
}

/** A type as the app will have it, but without the user's functions, which are never run here. */
export function buildType({ builtin, steps }: Pick<ParamType, "builtin" | "steps">): AddedType {
  const [, first = "", second] = builtin ?? [];
  const known = second === undefined ? PT[first] : PT.L[second];
  let type: AddedType = known ?? new PType({ type: "String" });
  for (const { kind, data } of steps) type = kind === "call" ? type(data) : type.extend(data);
  return type;
}

/** How a parameter's final value is bound. SQL can take a `plain` one as it is. */
export function formOf({
  type,
  format,
  paging,
  default: fallback,
}: ParamDefinition): "list" | "integer" | "plain" | "other" {
  if (!type) return paging && !format ? "plain" : "other";
  const says = (key: string): boolean =>
    type.steps.some(({ data }) => Boolean(data[key]) || data[key] === "");
  const built = buildType(type);
  const isNested = says("grouped") || says("leveled") || type.builtin?.at(-1) === "Leveled";
  if (built.iterable) return isNested || says("join") ? "other" : "list";
  const hasOwnCode = format !== undefined || type.steps.some(({ kind }) => kind !== "call");
  const hasPlainDefault = !fallback || "value" in fallback || fallback.kind === "null";
  if (built.type === "Object" || hasOwnCode || !hasPlainDefault) return "other";
  return built.toDoc().type === "integer" ? "integer" : "plain";
}

/** A type's expression. A built-in one with plain arguments is written in place. */
export function typeCode(
  definition: ParamDefinition,
  name: string,
  file: SourceFile,
  output: Output,
): string | undefined {
  const catalogue = (): string => file.use(output.lib("endpoints/catalogue", "PT"));
  const { type } = definition;
  if (!type) {
    const paging = pagingOf(definition, output.table.settings.query);
    return paging && `${catalogue()}.Int(${literal(paging.bounds)})`;
  }
  const { builtin, steps, value } = type;
  if (!builtin || steps.some(({ kind, data }) => kind !== "call" || "map" in data)) {
    return carry(value.code, name, file, output);
  }
  const calls = steps.map(
    ({ argument }) => `(${argument ? carryValue(argument, name, file, output) : ""})`,
  );
  return [catalogue(), ...builtin.slice(1)].join(".") + calls.join("");
}
