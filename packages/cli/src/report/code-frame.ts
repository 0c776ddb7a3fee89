import { printable } from "./colour.js";
import type { Location } from "./locator.js";

const WIDEST = 110;
const LEAD_IN = 40;
const DOUBLE_WIDTH =
  /[\p{Emoji_Presentation}\p{Script=Han}\p{Script=Hangul}\u3000-\u30ff\uff01-\uff60]/gu;

/** The line at fault between its neighbours, with a mark under `length` characters of it. */
export function codeFrame(
  { line, column, lines }: Location,
  length: number,
  paintMark: (mark: string) => string,
): string[] {
  const text = lines[line - 1];
  if (text === undefined) return [];
  const start = column - 1;
  // Of a long line, only the part around the fault is shown.
  const from = text.length > WIDEST && start > WIDEST - LEAD_IN ? start - LEAD_IN : 0;
  const to = from + WIDEST;
  const cut = from > 0 ? "…" : "";
  const row = (label: number | "", content: string): string =>
    `  ${String(label).padStart(String(line + 1).length)} | ${content}`.trimEnd();
  const source = (number: number): string[] => {
    const whole = lines[number - 1] ?? "";
    if (number !== line && whole.slice(from).trim() === "") return [];
    return [row(number, cut + shown(whole.slice(from, to)) + (whole.length > to ? "…" : ""))];
  };

  const indent = " ".repeat(width(cut + text.slice(from, start)));
  const mark = "^".repeat(Math.max(1, width(text.slice(start, Math.min(start + length, to)))));
  return [
    ...source(line - 1),
    ...source(line),
    row("", indent + paintMark(mark)),
    ...source(line + 1),
  ];
}

function shown(text: string): string {
  return printable(text).replaceAll("\t", "  ");
}

/** The number of cells that a terminal gives the text. */
function width(text: string): number {
  return [
    ...shown(text)
      .replace(DOUBLE_WIDTH, "  ")
      .replace(/\p{Mn}/gu, ""),
  ].length;
}
