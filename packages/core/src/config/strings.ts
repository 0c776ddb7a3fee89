import type { Span } from "../source/span.js";
import { spanOfCode } from "./syntax.js";
import { ts } from "./typescript.js";
import type { Code, StringValue } from "./value.js";
import type TS from "typescript";

type SpanOf = StringValue["spanOf"];

/** A run of a string's characters, and where they come from. */
export type Piece = Pick<StringValue, "value" | "spanOf">;

const SOURCE_UNIT =
  /\\(?:(\r\n|[\n\r\u2028\u2029])|u\{([\da-f]+)\}|u[\da-f]{4}|x[\da-f]{2}|[0-3][0-7]{0,2}|[4-7][0-7]?|[^])|\r\n|[^]/giy;

/** Maps offsets in the text of a string, a template part or a name to the source. */
export function textSpans(node: TS.Node & { text: string }, file: TS.SourceFile): SpanOf {
  let offsets: number[] | undefined;
  return (from, to) => {
    const { length } = node.text;
    const isBare = ts.isMemberName(node) || ts.isNumericLiteral(node);
    const first = node.getStart(file) + (isBare ? 0 : 1);
    const isVerbatim =
      !offsets && !node.text.includes("\\") && file.text.startsWith(node.text, first);
    const place = (offset: number): number => {
      const index = Math.max(0, Math.min(offset, length));
      if (isVerbatim) return first + index;
      offsets ??= sourceOffsets(file.text, first, length);
      return Math.min(offsets[index] ?? node.end, node.end);
    };
    return { file: file.fileName, start: place(from), end: place(Math.max(from, to)) };
  };
}

/** Where each UTF-16 unit of a decoded string starts, and where the last one ends. */
function sourceOffsets(source: string, first: number, length: number): number[] {
  const offsets: number[] = [];
  let position = first;
  while (offsets.length < length) {
    SOURCE_UNIT.lastIndex = position;
    const [unit, lineBreak, codePoint = "0"] = SOURCE_UNIT.exec(source) ?? [];
    if (unit === undefined) break;
    if (!lineBreak) offsets.push(position);
    if (parseInt(codePoint, 16) > 0xffff) offsets.push(position);
    position += unit.length;
  }
  offsets.push(position);
  return offsets;
}

export function joinPieces(pieces: Piece[], code: Code): StringValue {
  const span = spanOfCode(code);
  let value = "";
  for (const piece of pieces) value += piece.value;

  const locate = (offset: number, isEnd: boolean): [Piece, number] | undefined => {
    let rest = offset;
    for (const piece of pieces) {
      const { length } = piece.value;
      if (rest < length || (isEnd && rest === length)) return [piece, rest];
      rest -= length;
    }
    const last = pieces.at(-1);
    return last && [last, last.value.length];
  };
  const spanOf = (from: number, to: number): Span => {
    const head = locate(from, false);
    const tail = to > from ? locate(to, true) : head;
    if (!head || !tail) return span;
    if (head[0] === tail[0] && to - from === tail[1] - head[1]) {
      return head[0].spanOf(head[1], tail[1]);
    }
    const start = head[0].spanOf(head[1], head[0].value.length);
    const end = tail[0].spanOf(0, tail[1]);
    // A part that is written elsewhere cannot share one span with its neighbours.
    const isHere = (part: Span): boolean =>
      part.file === span.file && part.start >= span.start && part.end <= span.end;
    return {
      file: span.file,
      start: isHere(start) ? start.start : span.start,
      end: isHere(end) ? end.end : span.end,
    };
  };
  return { kind: "string", value, spanOf, span, code };
}
