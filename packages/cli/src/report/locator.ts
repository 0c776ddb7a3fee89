import type { Host, Span } from "@create-routes/core";
import { relativePath } from "@create-routes/core";

export interface Location {
  /** From the root. */
  file: string;
  /** Both start at 1. The column counts UTF-16 units, as editors do. */
  line: number;
  column: number;
  /** All lines of the file, without their ends. Empty when there is no such file. */
  lines: readonly string[];
}

/** Turns spans into lines and columns, splitting each file once. */
export function locator(root: string, host: Host): (span: Span) => Location {
  const files = new Map<string, { lines: string[]; starts: number[] }>();
  return (span) => {
    let file = files.get(span.file);
    if (!file) {
      const text = host.readFile(span.file);
      const ends = [...(text ?? "").matchAll(/\r\n|\r|\n/g)];
      const starts = [0, ...ends.map((end) => end.index + end[0].length)];
      file = { lines: text?.split(/\r\n|\r|\n/) ?? [], starts };
      files.set(span.file, file);
    }
    const index = lastAtOrBefore(file.starts, span.start);
    const column = span.start - (file.starts[index] ?? 0) + 1;
    return { file: relativePath(root, span.file), line: index + 1, column, lines: file.lines };
  };
}

function lastAtOrBefore(starts: readonly number[], offset: number): number {
  let low = 0;
  for (let high = starts.length - 1; low < high;) {
    const middle = Math.ceil((low + high) / 2);
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}
