import type { StringValue } from "../../config/value.js";
import type { Span } from "../../source/span.js";
import type { Context } from "../../table/context.js";
import type { Segment } from "../../table/path.js";
import { shapeOf } from "../../table/precedence.js";
import { parseScheme } from "./scheme.js";

export interface PathParam {
  name: string;
  pattern?: string;
  /** The name, in its `Scheme`. */
  span: Span;
}

/** One plain path, below the prefix. */
export interface Path {
  segments: Segment[];
  params: PathParam[];
}

/** The paths that a `Scheme` adds. Undefined when it has a mistake, which is reported. */
export function readScheme(text: StringValue, context: Context): Path[] | undefined {
  const { findings } = context;
  if (lostBackslash(text, context)) return undefined;
  const parsed = parseScheme(text.value);
  if (!Array.isArray(parsed)) {
    const { start, end, message, hint } = parsed;
    findings.error("bad-scheme", text.spanOf(start, end), message, { hint });
    return undefined;
  }
  const all = parsed.map(({ segments, params }) => ({
    segments,
    params: params.map(({ name, pattern, at }) => {
      return { name, pattern, span: text.spanOf(at, at + name.length) };
    }),
  }));
  const paths = distinct(all);
  if (paths.length === all.length) return paths;
  const reached = new Set(paths.flatMap(({ params }) => params.map(({ name }) => name)));
  const lost = all.flatMap(({ params }) => params).find(({ name }) => !reached.has(name));
  if (!lost) return paths;
  findings.error(
    "bad-scheme",
    lost.span,
    `An earlier alternative takes all that :${lost.name} would.`,
    {
      hint: "Give the alternatives constraints that tell them apart, in segments of their own.",
    },
  );
  return undefined;
}

/** In a JavaScript string `\d` is a plain `d`, which would match nothing that was meant. */
function lostBackslash(text: StringValue, { findings }: Context): boolean {
  const { file } = text.code;
  const open = text.value.indexOf("(");
  if (open < 0 || !/(?<!\\)[dws]/i.test(text.value.slice(open))) return false;
  const spans = [...text.value.matchAll(/[dws]/gi)]
    .map(({ index }) => text.spanOf(index, index + 1))
    .filter(({ start, end }) => end - start === 2);
  const [first] = spans;
  if (!first || (first.file === file.fileName && file.text[first.start] !== "\\")) return false;
  const edits = spans.map((span) => ({ span: { ...span, end: span.start }, text: "\\" }));
  findings.error("bad-scheme", first, "JavaScript drops this backslash from the string.", {
    hint: 'Double it, as in "/:id(\\\\d+)/".',
    fixes: [{ title: "Double the backslash", edits }],
  });
  return true;
}

/** Optional parts can give one path twice. As in a regular expression, the first has it. */
export function distinct(paths: Path[]): Path[] {
  if (paths.length === 1) return paths;
  const seen = new Set<string>();
  return paths.filter(({ segments }) => {
    const patterns = segments.map((segment) => segment.kind === "param" && segment.pattern);
    const identity = JSON.stringify([shapeOf(segments), patterns]);
    return !seen.has(identity) && seen.add(identity);
  });
}
