import type { Config } from "../config/read-config.js";
import { ts } from "../config/typescript.js";
import type { Host } from "../source/host.js";
import type { Span } from "../source/span.js";
import type TS from "typescript";

const MARK = "routes-ignore";
const COMMENT = /^\s*\/\//;
const IGNORE = /^\s*\/{2,}\s*routes-ignore:?[ \t]+([\w-]+(?:[ \t]*,[ \t]*[\w-]+)*)/;

/** A function that gives the codes which `// routes-ignore` comments name for a place. */
export function ignoredCodes(host: Host, config: Config): (span: Span) => string[] {
  const texts = new Map<string, string>();
  return ({ file, start, end }) => {
    const text = texts.get(file) ?? host.readFile(file) ?? "";
    texts.set(file, text);
    if (!text.includes(MARK)) return [];
    // A warning about a whole file has no line above it.
    if (end === 0) return leadingCodes(text.split("\n"));
    const source = config.graph?.modules.get(file)?.file;
    const starts = [start, ...(source ? startsOfLiteral(source, start) : [])];
    return starts.flatMap((at) => leadingCodes(text.slice(0, at).split("\n").reverse().slice(1)));
  };
}

/** The codes in the comments that these lines start with. A reason may follow the codes. */
function leadingCodes(lines: string[]): string[] {
  const end = lines.findIndex((line) => !COMMENT.test(line));
  return (end < 0 ? lines : lines.slice(0, end)).flatMap(
    (line) => IGNORE.exec(line)?.[1]?.split(/\s*,\s*/) ?? [],
  );
}

/**
 * Where the string around an offset starts, and its key. No comment fits inside a string of several
 * lines, and formatters move a long one below its key.
 */
function startsOfLiteral(source: TS.SourceFile, offset: number): number[] {
  const holdsOffset = (node: TS.Node): TS.Node | undefined =>
    node.pos <= offset && offset < node.end ? node : undefined;
  let node: TS.Node | undefined = source;
  while (node && !ts.isStringLiteralLike(node) && !ts.isTemplateExpression(node)) {
    node = ts.forEachChild(node, holdsOffset);
  }
  if (!node) return [];
  const key = ts.isPropertyAssignment(node.parent) ? [node.parent] : [];
  return [node, ...key].map((it) => it.getStart(source));
}
