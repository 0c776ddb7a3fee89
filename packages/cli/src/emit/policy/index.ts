import type { Model, Rule, SetOperand } from "@create-routes/core";
import type { Output } from "../output.js";
import type { Export, SourceFile } from "../source-file.js";

export interface PolicyRequest {
  /** Below the output folder: `note/note.policy`. */
  file: string;
  name: string;
  rule: Rule;
  caller: "required" | "optional";
}

/** Expressions for the caller and for the path parameters. */
export interface PolicyArguments {
  user: string;
  params: string;
}

export interface PolicyFunction {
  export: Export;
  usesUser: boolean;
  usesParams: boolean;
  /** A call from `file`, with only the arguments that the function takes. */
  call(file: SourceFile, values: PolicyArguments): string;
}

export function whereFunction(
  output: Output,
  request: PolicyRequest & { model: Model },
): PolicyFunction {
  return callerFunction(output, request);
}

export function callerFunction(output: Output, { file, name }: PolicyRequest): PolicyFunction {
  const target = output.generated(file, name);
  return {
    export: target,
    usesUser: false,
    usesParams: false,
    call: (from) => `${from.use(target)}()`,
  };
}

export function operandExpression(
  _output: Output,
  _file: SourceFile,
  _operand: SetOperand,
  _values: PolicyArguments,
): { code: string; mayBeMissing: boolean } {
  return { code: "null", mayBeMissing: true };
}

/** Finishes the policy files, after every route has asked for its rules. */
export function emitPolicies(_output: Output): void {}
