import type { Value } from "../config/value.js";
import type { ValueField } from "../schema/data-model.js";
import type { Context } from "../table/context.js";
import type { SetOperand, ValueType } from "../table/rule.js";
import { byForeignKey } from "./build.js";
import type { OperandSyntax } from "./parse.js";
import { parseOperand } from "./parse.js";
import { PolicyText } from "./policy-text.js";
import {
  holdsInstant,
  resolveLiteral,
  resolveSide,
  rootCandidates,
  valueCandidates,
} from "./resolve.js";
import { fitsIn, literalOf, spelling, typeName, typeOf } from "./value-type.js";

/**
 * Reads a value of `set`: a field of the caller, a path parameter, `@now` or a literal. A string that does
 * not start with `@` is the text itself, and `\\@` at its start stands for `@`.
 */
export function readOperand(
  value: Value,
  field: ValueField,
  params: readonly string[],
  context: Context,
): SetOperand | undefined {
  const type = typeOf(field);
  if (!type || field.isList) {
    const message = `"set" cannot fill ${field.name}, which is of type ${field.detail}.`;
    const hint = "Give it a default in the schema, or fill it in an interceptor.";
    context.findings.error("bad-value", value.span, message, { hint });
    return undefined;
  }
  if (value.kind === "null" && field.isOptional) return { kind: "null" };
  if (value.kind === "string") {
    const path = value.value.startsWith("@") ? parseOperand(value.value) : undefined;
    const text = new PolicyText(value, { rows: [], params }, context, path?.problem);
    text.takesInstant = holdsInstant(type);
    return path ? readPath(path.operand, field.name, type, text) : readText(field.name, type, text);
  }
  const isPlain = (value.kind === "number" || value.kind === "boolean") && type.name !== "String";
  // Beyond this, the number that was written has already lost digits.
  const isExact =
    value.kind !== "number" || type.name === "Float" || Math.abs(value.value) < 2 ** 53;
  const literal = isPlain && isExact ? literalOf(String(value.value), type) : undefined;
  return (
    literal ?? context.expect.mismatch(value, `"@req_user.…", "@params.…" or ${spelling(type)}`)
  );
}

function readText(name: string, type: ValueType, text: PolicyText): SetOperand | undefined {
  const { value } = text;
  const word = { text: value.value.replace(/^\\@/, "@"), start: 0, end: value.value.length };
  text.offer(word, () => [...valueCandidates(type), ...rootCandidates(text, "@")]);
  return resolveLiteral({ ...word, isQuoted: false }, type, name, text);
}

function readPath(
  syntax: OperandSyntax,
  name: string,
  type: ValueType,
  text: PolicyText,
): SetOperand | undefined {
  const { value } = text;
  const side = resolveSide(syntax, text);
  if (!side || side.kind === "literals" || text.hasFailed) return undefined;
  if (side.kind === "param") return { kind: "param", name: side.name, type };
  if (side.kind === "now") {
    if (holdsInstant(type)) return { kind: "now", offset: side.offset, type };
    const message = `@now is an instant, but ${name} does not hold one.`;
    return text.error("policy-type", syntax, message, "Use it for a DateTime field.");
  }
  const { via, field } = side.operand;
  if ([...via, field].some((step) => step.isList)) {
    const message = `${value.value} has many values, but ${name} holds one.`;
    return text.error("policy-type", syntax, message, "Follow only to-one relations.");
  }
  const found = typeOf(field);
  if (found && fitsIn(found, type)) return byForeignKey(side.operand);
  const message = `${name} is of type ${typeName(type)}, but ${value.value} is of type ${field.detail}.`;
  return text.error("policy-type", syntax, message, "Name a field of the same type.");
}
