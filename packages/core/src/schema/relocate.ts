import type { Span } from "../source/span.js";
import { startOf } from "../source/span.js";

const HEADER = /^[ \t]*(?:model|view|enum|type)[ \t]+([\p{ID_Continue}]+)/gmu;
const MEMBER = /^[ \t]*([\p{ID_Continue}]+)/gmu;

/**
 * Finds a name of the last good schema in text that Prisma cannot read. A member that is gone gives
 * its block's name, and a block that is gone the start of the file.
 */
export function relocate(span: Span, good: string, now: string): Span {
  if (good === now) return span;
  const endOf = (match: RegExpExecArray): number => match.index + match[0].length;
  const nameEndingAt = (end: number, name = ""): Span => ({
    ...span,
    start: end - name.length,
    end,
  });
  const before = [...good.matchAll(HEADER)].findLast(({ index }) => index <= span.start);
  const headers = [...now.matchAll(HEADER)];
  const header = headers.find((match) => match[1] === before?.[1]);
  if (!before || !header) return startOf(span.file);
  const name = good.slice(span.start, span.end);
  const body = now.slice(endOf(header), headers[headers.indexOf(header) + 1]?.index);
  const member =
    span.end > endOf(before) && [...body.matchAll(MEMBER)].find((it) => it[1] === name);
  return member
    ? nameEndingAt(endOf(header) + endOf(member), name)
    : nameEndingAt(endOf(header), header[1]);
}
