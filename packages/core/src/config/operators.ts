import type { Evaluator } from "./evaluator.js";
import type { Piece } from "./strings.js";
import { joinPieces, textSpans } from "./strings.js";
import { ts } from "./typescript.js";
import type { Code, Value } from "./value.js";
import type { Primitive } from "./values.js";
import {
  fromPrimitive,
  isNullish,
  isTruthy,
  isUnknown,
  opaque,
  spoiledBy,
  toPrimitive,
  usedAt,
} from "./values.js";
import type TS from "typescript";

const ON_NUMBERS: Partial<Record<string, (a: number, b: number) => Primitive>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "|": (a, b) => a | b,
  "&": (a, b) => a & b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

const KEEPS_LEFT: Partial<Record<string, (left: Value) => boolean>> = {
  "??": (left) => !isNullish(left),
  "||": isTruthy,
  "&&": (left) => !isTruthy(left),
};

const unreadable = (code: Code): Value =>
  opaque(code, "The result of this operation is only known when the code runs.");

export function readUnary(node: TS.PrefixUnaryExpression, code: Code, reader: Evaluator): Value {
  const operand = reader.read(node.operand, code.file);
  if (isUnknown(operand)) return spoiledBy(operand, code);
  const operator = ts.tokenToString(node.operator);
  if (operator === "!") return fromPrimitive(!isTruthy(operand), code);
  if (operand.kind !== "number" || (operator !== "-" && operator !== "+")) return unreadable(code);
  return fromPrimitive(operator === "-" ? -operand.value : operand.value, code);
}

/** A long chain such as `a + b + c` leans left, and is read in a loop so that depth is no limit. */
export function readBinary(node: TS.BinaryExpression, { file }: Code, reader: Evaluator): Value {
  const chain: TS.BinaryExpression[] = [];
  let first: TS.Expression = node;
  for (; ts.isBinaryExpression(first); first = first.left) chain.push(first);
  let left = reader.read(first, file);
  for (let link = chain.pop(); link; link = chain.pop()) {
    const code = { node: link, file };
    const operator = ts.tokenToString(link.operatorToken.kind) ?? "";
    const keepsLeft = KEEPS_LEFT[operator];
    if (isUnknown(left)) return spoiledBy(left, { node, file });
    if (keepsLeft) {
      left = usedAt(keepsLeft(left) ? left : reader.read(link.right, file), code);
    } else if (operator === "+" && left.kind === "string") {
      const parts = [left, reader.read(link.right, file)];
      for (let next = chain.at(-1); next?.operatorToken.kind === link.operatorToken.kind;) {
        parts.push(reader.read(next.right, file));
        code.node = next;
        chain.pop();
        next = chain.at(-1);
      }
      left = concatenate(parts, code, reader);
    } else {
      left = apply(operator, left, reader.read(link.right, file), code, reader);
    }
  }
  return left;
}

function apply(operator: string, left: Value, right: Value, code: Code, reader: Evaluator): Value {
  if (isUnknown(right)) return spoiledBy(right, code);
  if (operator === "+" && right.kind === "string") return concatenate([left, right], code, reader);
  const [a, b] = [toPrimitive(left), toPrimitive(right)];
  if (!a || !b) return unreadable(code);
  if (operator === "===" || operator === "!==") {
    return fromPrimitive((a.value === b.value) === (operator === "==="), code);
  }
  const compute = ON_NUMBERS[operator];
  if (!compute || typeof a.value !== "number" || typeof b.value !== "number") {
    return unreadable(code);
  }
  return fromPrimitive(compute(a.value, b.value), code);
}

export function readTemplate(node: TS.TemplateExpression, code: Code, reader: Evaluator): Value {
  const text = (part: TS.TemplateLiteralLikeNode): Piece => ({
    value: part.text,
    spanOf: textSpans(part, code.file),
  });
  const rest = node.templateSpans.flatMap((span) => [
    reader.read(span.expression, code.file),
    text(span.literal),
  ]);
  return concatenate([text(node.head), ...rest], code, reader);
}

export function concatenate(parts: (Value | Piece)[], code: Code, reader: Evaluator): Value {
  const pieces: Piece[] = [];
  let length = 0;
  let depth = 0;
  for (const part of parts) {
    let piece: Piece;
    if ("spanOf" in part) piece = part;
    else if (isUnknown(part)) return spoiledBy(part, code);
    else {
      const primitive = toPrimitive(part);
      if (!primitive) return opaque(code, "Only strings, numbers and booleans can go into a text.");
      piece = { value: String(primitive.value), spanOf: () => part.span };
    }
    pieces.push(piece);
    length += piece.value.length;
    if ("kind" in part) depth = Math.max(depth, part.depth ?? 0);
  }
  return reader.oversize(length, depth, code) ?? { ...joinPieces(pieces, code), depth: depth + 1 };
}
