import type { SetOperand } from "@create-routes/core";
import { callerValue, literalCode, nowCode, paramCode } from "@create-routes/core";
import type { Output } from "../print/output.js";
import type { SourceFile } from "../print/source-file.js";
import { dialectOf } from "./dialect.js";
import type { PolicyArguments } from "./functions.js";

/** A value of `set` as an expression. `values.user` must be a caller who is there. */
export function operandExpression(
  output: Output,
  file: SourceFile,
  operand: SetOperand,
  values: PolicyArguments,
): { code: string; mayBeMissing: boolean } {
  switch (operand.kind) {
    case "null":
      return { code: "null", mayBeMissing: false };
    case "literal":
      return { code: literalCode(operand), mayBeMissing: false };
    case "now":
      return { code: nowCode(operand, dialectOf(output, file)), mayBeMissing: false };
    case "param":
      return {
        code: paramCode(operand, values.params, dialectOf(output, file)),
        mayBeMissing: true,
      };
    case "field": {
      const { code, guard } = callerValue(values.user, [...operand.via, operand.field]);
      return { code, mayBeMissing: guard !== undefined };
    }
  }
}
