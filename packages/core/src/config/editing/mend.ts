import { ts } from "../typescript.js";
import { nodesAround } from "./places.js";
import type TS from "typescript";

/**
 * The text with what the cursor's line leaves open closed, as the indentation of the next line
 * suggests. The parser would take the following lines for its content. Text before the cursor stays.
 */
export function closedAt(file: TS.SourceFile, offset: number): string {
  const { text } = file;
  const lineEnd = offset + text.slice(offset).search(/[\r\n]|$/);
  const nodes = nodesAround(file, offset);
  const [inner = file] = nodes;
  let rest = text.slice(offset, lineEnd);
  if (ts.isStringLiteralLike(inner) && inner.isUnterminated) {
    rest = rest.replace(/[\s,)\]}]*$/, (tail) => text.charAt(inner.getStart(file)) + tail);
  } else rest = rest.replace(/\/\/[^"'`]*$/, "");

  const [, indent = "", first = ""] = /[\r\n]([ \t]*)(\S)/.exec(text.slice(lineEnd)) ?? [];
  const keptOpen = /[)\]}]/.test(first) ? indent.length + 1 : indent.length;
  const closers = nodes.flatMap((node) => {
    const bracket = bracketOf(node);
    if (!bracket || bracket.inside > offset) return [];
    return indentAt(text, bracket.inside) >= keptOpen ? bracket.closer : [];
  });
  // Those that the line closes itself are the innermost.
  const missing = closers.slice(closedBy(rest, ts.isStringLiteralLike(inner)));
  const line = missing.length > 0 ? rest.replace(/,?\s*$/, `${missing.join("")},`) : rest;
  return text.slice(0, offset) + line + text.slice(lineEnd);
}

function bracketOf(node: TS.Node): { inside: number; closer: string } | undefined {
  if (ts.isObjectLiteralExpression(node)) return { inside: node.properties.pos, closer: "}" };
  if (ts.isArrayLiteralExpression(node)) return { inside: node.elements.pos, closer: "]" };
  if (ts.isParenthesizedExpression(node)) return { inside: node.expression.pos, closer: ")" };
  const isCall = ts.isCallExpression(node) || ts.isNewExpression(node);
  return isCall && node.arguments ? { inside: node.arguments.pos, closer: ")" } : undefined;
}

function indentAt(text: string, offset: number): number {
  const line = text.slice(text.lastIndexOf("\n", offset - 1) + 1, offset);
  return line.length - line.trimStart().length;
}

/** How many brackets the rest of a line closes without having opened them. */
function closedBy(rest: string, startsInString: boolean): number {
  const code = startsInString ? rest.replace(/^[^"'`]*["'`]/, "") : rest;
  let depth = 0;
  let lowest = 0;
  for (const [token] of code.matchAll(/(["'`]).*?\1|[()[\]{}]/g)) {
    if (token.length === 1) depth += "([{".includes(token) ? 1 : -1;
    lowest = Math.min(lowest, depth);
  }
  return -lowest;
}
