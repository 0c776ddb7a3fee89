import { walk } from "./syntax.js";
import { ts } from "./typescript.js";
import type TS from "typescript";

/**
 * Parses again around the two slips after which the parser misplaces all that follows. The text is
 * patched without moving any offset. `end` is where the first syntax error ends.
 */
export function recover(
  file: TS.SourceFile,
  end: number,
  parse: (text: string) => TS.SourceFile,
): TS.SourceFile {
  const { text } = file;
  const patched = (start: number, patch: string): TS.SourceFile => {
    const again = parse(text.slice(0, start) + patch + text.slice(start + patch.length));
    again.text = text;
    return again;
  };

  // An unclosed string swallows the brackets on the rest of its line.
  const string = nodeEndingAt(file, end);
  if (string && ts.isStringLiteral(string) && string.isUnterminated) {
    const start = string.getStart(file);
    const written = beforeCloser(text.slice(start, end));
    if (written === undefined) return file;
    // A number can stand in at any length, even for a lone quote.
    const again = patched(start, "1".repeat(written.length));
    const standIn = nodeEndingAt(again, start + written.length);
    if (!standIn || !ts.isNumericLiteral(standIn)) return file;
    const scanner = ts.createScanner(ts.ScriptTarget.Latest, false, undefined, written);
    Object.assign(standIn, {
      kind: scanner.scan(),
      text: scanner.getTokenValue(),
      isUnterminated: true,
    });
    return again;
  }

  // A key without a value takes the key on the next line for one.
  const key = text[end - 1] === ":" ? nodeEndingAt(file, end - 1) : undefined;
  if (key && ts.isPropertyAssignment(key.parent) && key.parent.initializer === key) {
    const start = key.getStart(file);
    if (/^\s*\n\s*$/.test(text.slice(key.pos, start))) return patched(start - 1, ",");
  }
  return file;
}

/** The innermost node that has text and ends at an offset. */
export function nodeEndingAt(file: TS.SourceFile, end: number): TS.Node | undefined {
  let found: TS.Node | undefined;
  walk(file, (node) => {
    if (node.pos >= end || node.end < end) return false;
    if (node.end === end) found = node;
    return true;
  });
  return found;
}

/** A text up to the first bracket that closes what it did not open. */
function beforeCloser(text: string): string | undefined {
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[()[\]{}]/g)) {
    depth += "([{".includes(bracket) ? 1 : -1;
    if (depth < 0) return text.slice(0, index).trimEnd();
  }
  return undefined;
}
