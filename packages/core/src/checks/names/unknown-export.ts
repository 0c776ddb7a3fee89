import type { ExportedName } from "../../project/exported-names.js";
import type { Findings } from "../../source/findings.js";
import { unknownName } from "../../source/findings.js";
import { nearest } from "../../source/suggest.js";

interface Kind {
  /** Whether a name that is near no valid one was meant to be one all the same. */
  isMeant: (name: string) => boolean;
  what: string;
  hint: string;
}

/** Warns of the exports that were meant to be called by their names, and never will be. */
export function reportUnknown(
  file: string,
  exported: readonly ExportedName[],
  valid: readonly string[],
  findings: Findings,
  { isMeant, what, hint }: Kind,
): void {
  // A fix must not give the module a second export of one name.
  const free = valid.filter((name) => !exported.some((other) => other.name === name));
  for (const { name, start, isShorthand } of exported) {
    if (valid.includes(name)) continue;
    const isNear = Math.abs((nearest(name, valid)?.length ?? Infinity) - name.length) <= 2;
    if (!isNear && !isMeant(name)) continue;
    const diagnostic = unknownName({
      name,
      span: { file, start, end: start + name.length },
      among: free.map((choice) => ({ name: choice })),
      code: "unknown-interceptor",
      message: `"${name}" is not the name of ${what}, so it never runs.`,
      hint,
    });
    for (const edit of isShorthand ? (diagnostic.fixes?.[0]?.edits ?? []) : []) {
      edit.text = `${name} as ${edit.text}`;
    }
    findings.report({ severity: "warning", ...diagnostic });
  }
}
