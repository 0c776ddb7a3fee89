import { applyPatch, structuredPatch } from "diff";
import { formatDiff } from "../report/diff.js";
import type { FilePlan, KeptFile } from "./file-plan.js";

/** What happens to the files that the project owns, with a diff for each that is the user's to change. */
export function describeFiles(
  { writes, kept }: FilePlan,
  existing: ReadonlyMap<string, string>,
): string[] {
  const done = [...writes].map(([path, text]) => {
    if (text === undefined) return `Removed ${path}, which nothing uses any more.`;
    return `${existing.has(path) ? "Replaced" : "Added"} ${path}.`;
  });
  const [changing, leaving] = [kept.filter((f) => f.change), kept.filter((f) => !f.change)];
  return [...done, ...[...leaving, ...changing].map(describeKept)];
}

function describeKept({ path, reason, change }: KeptFile): string {
  const lead = `Kept ${path}, because ${reason}.`;
  if (!change) return `${lead} Generated code has taken its place, and it gets no more fixes.`;
  const { own, before, after } = change;
  const patch = structuredPatch(path, path, before, after, "", "", { context: 1 });
  const merged = applyPatch(own, patch);
  return merged === false
    ? `\n${lead} Your edits overlap the change that it needs, so this is against the unedited file:\n${formatDiff({ path, before, after })}`
    : `\n${lead} It needs this change:\n${formatDiff({ path, before: own, after: merged })}`;
}
