/** A `?` that something is compared with. */
export interface Operand {
  /** Which of the statement's arguments it takes. */
  index: number;
  /** Where it stands in the text. */
  offset: number;
  /** It is an item of `IN (…)`. */
  isListed: boolean;
}

const TOKEN = /`[^`]*`|'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|\/\*[^]*?\*\/|(?:--\s|#).*|\?/g;
const AFTER_COMPARISON = /([<=>]|\bLIKE( CONCAT\(('%',)?)?)\s*$/i;
const AFTER_IN = /\bIN\s*\(\s*$/i;

export function operandsOf(sql: string): Operand[] {
  const operands: Operand[] = [];
  let [index, end, isListed] = [0, 0, false];
  for (const { 0: token, index: offset } of sql.matchAll(TOKEN)) {
    if (token !== "?") continue;
    const before = sql.slice(Math.max(end, offset - 40), offset);
    isListed = AFTER_IN.test(before) || (isListed && before.trim() === ",");
    if (isListed || AFTER_COMPARISON.test(before)) operands.push({ index, offset, isListed });
    [index, end] = [index + 1, offset + 1];
  }
  return operands;
}

/** The text, with an expression in the place of each of these operands. They come in order. */
export function rewrite(
  sql: string,
  operands: readonly Operand[],
  expression: (operand: Operand) => string,
): string {
  let [text, end] = ["", 0];
  for (const operand of operands) {
    text += sql.slice(end, operand.offset) + expression(operand);
    end = operand.offset + 1;
  }
  return text + sql.slice(end);
}
