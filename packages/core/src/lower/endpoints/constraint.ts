/** A mistake in a `Scheme`, by offsets into its text. */
export interface SchemeFault {
  start: number;
  end: number;
  message: string;
  hint: string;
}

const ATOM = /\\[^]|\[(?:\\[^]|[^\]\\])*\]|\((?:\?(?:[:=!]|<[=!]|<\w+>))?|[^]/y;
const QUANTIFIER = /(?:([*+])|\?|\{(\d+)(,\d*)?\})\??/y;

interface Group {
  start: number;
  /** Whether something inside may match texts of several lengths. */
  varies: boolean;
  /** Whether two alternatives inside may start alike. */
  overlaps: boolean;
  /** The first atom of each alternative. */
  firsts: string[];
  isAtStart: boolean;
}

function open(start: number): Group {
  return { start, varies: false, overlaps: false, firsts: [], isAtStart: true };
}

function match(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function mayOverlap({ firsts, overlaps }: Group): boolean {
  if (overlaps || firsts.length < 2) return overlaps;
  return new Set(firsts).size < firsts.length || firsts.some((atom) => !/^[\w,;-]$/.test(atom));
}

/**
 * Reads the constraint whose `(` is at `start`, and gives the offset after its `)`. A client picks
 * the text that it runs on, so one that could take exponential time is refused.
 */
export function readConstraint(text: string, start: number): number | SchemeFault {
  const groups = [open(start)];
  let slow: SchemeFault | undefined;
  let at = start + 1;
  for (let group = groups.at(-1); group; group = groups.at(-1)) {
    const atom = match(ATOM, text, at)?.[0];
    if (atom === undefined) {
      const message = "This constraint is never closed.";
      return { start, end: text.length, message, hint: 'End it with ")".' };
    }
    if (group.isAtStart && atom !== "|") group.firsts.push(atom);
    group.isAtStart = atom === "|";
    if (atom.startsWith("(")) groups.push(open(at));
    at += atom.length;
    if (atom.startsWith("(") || atom === "|") continue;

    const closed = atom === ")" ? groups.pop() : undefined;
    const outer = groups.at(-1);
    if (!outer) break;
    const [quantifier = "", endless, least, range] = match(QUANTIFIER, text, at) ?? [];
    at += quantifier.length;
    const repeats = endless !== undefined || range !== undefined || Number(least) > 8;
    const overlaps = closed !== undefined && mayOverlap(closed);
    if (closed && repeats && (closed.varies || overlaps)) {
      slow ??= {
        start: closed.start,
        end: at,
        message: `This repeats ${closed.varies ? "a repeat" : "alternatives that may overlap"}, so a crafted URL could keep the server busy for hours.`,
        hint: "Repeat one character class instead, as in [\\d;]+.",
      };
    }
    outer.varies ||= closed?.varies === true || (quantifier !== "" && (!least || !!range));
    outer.overlaps ||= overlaps;
  }
  return syntaxFault(text, start, at) ?? slow ?? at;
}

function syntaxFault(text: string, start: number, end: number): SchemeFault | undefined {
  const hint = "Write a regular expression for the whole value, as in :id(\\d+).";
  const source = text.slice(start + 1, end - 1);
  if (source === "") return { start, end, message: "This constraint is empty.", hint };
  try {
    new RegExp(source);
    return undefined;
  } catch (error) {
    const reason = (error as Error).message.split(": ").at(-1)?.toLowerCase();
    return { start, end, message: `This constraint is no regular expression: ${reason}.`, hint };
  }
}
