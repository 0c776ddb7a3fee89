import type { Value } from "../config/value.js";
import type { Context } from "../routes/context.js";
import type { ValueField } from "../schema/data-model.js";
import type { FieldOperand, LiteralOperand, ParamOperand } from "./rule.js";

/** What the server puts in a field. A field operand is always the caller's. */
export type SetOperand = FieldOperand | ParamOperand | LiteralOperand | { kind: "null" };

export function readOperand(
  _value: Value,
  _field: ValueField,
  _params: readonly string[],
  _context: Context,
): SetOperand | undefined {
  return undefined;
}
