import type { ModelTarget } from "@create-routes/core";
import type { PolicyArguments } from "../policy/index.js";
import { operandExpression } from "../policy/index.js";
import type { Property } from "../print/escape.js";
import { literal } from "../print/escape.js";
import type { Output } from "../print/output.js";
import type { SourceFile } from "../print/source-file.js";

interface Source extends PolicyArguments {
  /** What stands for a field of the caller when there is none. Absent if there always is one. */
  withoutUser?: string;
  /** An expression for the value that the caller gave, which may spare a refusal. */
  given?: (field: string) => string;
}

export function readsCaller(set: ModelTarget["set"]): boolean {
  return set.some(({ operand }) => operand.kind === "field");
}

/** The values that a model's `set` puts in a new row. */
export function setValues(
  set: ModelTarget["set"],
  source: Source,
  file: SourceFile,
  output: Output,
): Property[] {
  return set.map(({ field, operand }) => {
    const { code, mayBeMissing } = operandExpression(output, file, operand, source);
    const required = (): string => {
      const value = source.given ? `${source.given(field.name)} ?? ${code}` : code;
      return `${file.use(output.lib("write/filled", "filled"))}(${value}, ${literal(field.name)})`;
    };
    const value = !mayBeMissing ? code : field.isOptional ? `${code} ?? null` : required();
    const isUnsure = operand.kind === "field" && source.withoutUser !== undefined;
    return [field.name, isUnsure ? `${source.user} ? ${value} : ${source.withoutUser}` : value];
  });
}
