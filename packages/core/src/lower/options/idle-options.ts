import type { Findings } from "../../source/findings.js";
import type { Span } from "../../source/span.js";

interface Use {
  span: Span;
  /** What none of the routes below it has, such as `takes a body`. */
  need: string;
  isMet: boolean;
}

const uses = (): Map<string, Use> => new Map();

/** Notes whether one route can use an option. One that several share need suit only one of them. */
export function noteUse(use: Use, findings: Findings): void {
  const known = findings.once(uses);
  const place = `${use.span.file} ${use.span.start}`;
  if (!known.get(place)?.isMet) known.set(place, use);
}

/** Warns of the options that none of their routes can use. */
export function warnOfIdleOptions(findings: Findings): void {
  for (const { span, need, isMet } of findings.once(uses).values()) {
    if (isMet) continue;
    findings.warn("bad-value", span, `This has no effect, because no route here ${need}.`, {
      hint: "Remove it, or move it to a route that does.",
    });
  }
}
