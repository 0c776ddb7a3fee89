import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { withLineFeeds } from "../disk/manifest.js";
import type { Change } from "../disk/plan.js";
import { paintFor, printable } from "./colour.js";

/** Past this, finding the shortest diff takes longer than anyone would read it. */
const MOST_EDITS = 2000;
const STYLES = { "+": "green", "-": "red", "@": "cyan" } as const;

/** A unified diff from the disk to what would be written. */
export function formatDiff({ path, before, after }: Change): string {
  const paint = paintFor(process.stdout);
  const from = before === undefined ? "/dev/null" : `a/${path}`;
  const to = after === undefined ? "/dev/null" : `b/${path}`;
  const [old, next] = [withLineFeeds(before ?? ""), withLineFeeds(after ?? "")];
  const options = { context: 3, maxEditLength: MOST_EDITS, headerOptions: FILE_HEADERS_ONLY };
  const patch =
    createTwoFilesPatch(from, to, old, next, undefined, undefined, options) ??
    `--- ${from}\n+++ ${to}\nMore than ${MOST_EDITS} lines differ.`;
  return printable(patch.trimEnd()).replace(/^[-+@].*/gm, (line) =>
    paint(STYLES[line[0] as keyof typeof STYLES], line),
  );
}
