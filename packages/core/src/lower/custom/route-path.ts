import type { DiagnosticCode } from "../../source/diagnostic.js";
import type { Segment } from "../../table/path.js";
import { shapeOf } from "../../table/precedence.js";

/** What is wrong with a path, and where in it. */
export interface PathFault {
  code: DiagnosticCode;
  start: number;
  end: number;
  message: string;
  hint: string;
}

type Named = { kind: "param" | "wildcard"; name: string; start: number; end: number };
type Token = { kind: "text"; text: string } | Named;

const MOST_GROUPS = 6;
const TOKEN = /\\[^]|[:*](?:[$_\p{ID_Start}][$\p{ID_Continue}]*)?|\([^/]*\)|[^]/gu;

function fault(start: number, end: number, message: string, hint: string): PathFault {
  return { code: "bad-value", start, end, message, hint };
}

/** Reads an Express 5 path. Each way of taking or leaving its `{optional}` parts is one path. */
export function parseRoutePath(path: string): Segment[][] | PathFault {
  const variants = expand(path);
  if (!Array.isArray(variants)) return variants;
  const byShape = new Map<string, Segment[]>();
  for (const tokens of variants) {
    const wrong = checkNames(tokens);
    if (wrong) return wrong;
    const segments = toSegments(tokens);
    if (segments.some((segment) => segment.kind === "fixed" && /^\.\.?$/.test(segment.text))) {
      return fault(0, path.length, 'No client can send a segment "." or "..".', "Remove it.");
    }
    // Of `{/:a}{/:b}` with one value given, Express fills the first.
    if (!byShape.has(shapeOf(segments))) byShape.set(shapeOf(segments), segments);
  }
  return [...byShape.values()];
}

function expand(path: string): Token[][] | PathFault {
  const open: { start: number; before: Token[][] }[] = [];
  let variants: Token[][] = [[]];
  let groups = 0;
  for (const { 0: text, index: start } of path.matchAll(TOKEN)) {
    const end = start + text.length;
    if (text === "{") {
      if (++groups > MOST_GROUPS) {
        const message = `A path may have ${MOST_GROUPS} optional parts at most.`;
        return fault(start, end, message, "Split it into several routes.");
      }
      open.push({ start, before: variants });
      variants = [[]];
    } else if (text === "}") {
      const group = open.pop();
      if (!group) return fault(start, end, 'This "}" closes nothing.', 'Remove it, or add a "{".');
      const choices = [...variants, []];
      variants = group.before.flatMap((head) => choices.map((tail) => [...head, ...tail]));
    } else {
      const token = readToken(text, start, end);
      if ("message" in token) return token;
      for (const variant of variants) variant.push(token);
    }
  }
  const start = open.at(-1)?.start;
  if (start === undefined) return variants;
  return fault(start, start + 1, 'This "{" is never closed.', 'Close the optional part with "}".');
}

function readToken(text: string, start: number, end: number): Token | PathFault {
  const wrong = (message: string, hint: string): PathFault => fault(start, end, message, hint);
  if (text === ":") return wrong("This parameter has no name.", "Name it, as in :id.");
  if (text === "*") return wrong("In Express 5, a wildcard needs a name.", "Write *path.");
  if (/^[:*]/.test(text)) {
    return { kind: text.startsWith(":") ? "param" : "wildcard", name: text.slice(1), start, end };
  }
  if (text.startsWith("(")) {
    const hint = "Remove it, and check the value with validation: { params: … }.";
    return wrong("Express 5 takes no pattern in a path.", hint);
  }
  if (/^\\?[?#\p{Cc}\p{Cs}]$/u.test(text)) {
    const hint =
      "Write an optional part in braces, as in /posts{/:id}. Leave the query string out.";
    return wrong(`A path cannot hold ${JSON.stringify(text)}.`, hint);
  }
  if (text === "\\/") return wrong("A slash takes no backslash.", "Remove the backslash.");
  if (/^[)[\]+!\\]$/.test(text)) {
    return wrong(`Express 5 reserves "${text}" in a path.`, "Put a backslash before it.");
  }
  return { kind: "text", text: text.replace(/^\\/, "") };
}

function checkNames(tokens: readonly Token[]): PathFault | undefined {
  const seen = new Set<string>();
  for (const [index, token] of tokens.entries()) {
    if (token.kind === "text") continue;
    const { name, start, end } = token;
    if (seen.has(name)) {
      const message = `The path has two parameters "${name}".`;
      return { ...fault(start, end, message, "Rename one of them."), code: "duplicate-path-param" };
    }
    seen.add(name);
    const [before, after] = [tokens[index - 1], tokens[index + 1]];
    const runsOn = after?.kind === "text" && /^[$\p{ID_Continue}]/u.test(after.text);
    if (runsOn || (before && before.kind !== "text")) {
      const message = `Nothing tells where "${name}" ${runsOn ? "ends" : "starts"}.`;
      return fault(start, end, message, 'Separate it from its neighbour with "/", "." or "-".');
    }
  }
  return undefined;
}

function toSegments(tokens: readonly Token[]): Segment[] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token.kind === "text" && token.text === "/") parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts.filter((part) => part.length > 0).map(toSegment);
}

function toSegment(tokens: readonly Token[]): Segment {
  const named = tokens.filter((token) => token.kind !== "text");
  const [first] = named;
  if (first && tokens.length === 1) return { kind: first.kind, name: first.name };
  const texts = tokens.map((token) => {
    if (token.kind !== "text") return `${token.kind === "param" ? ":" : "*"}${token.name}`;
    if (!first) return token.text;
    return token.text.replace(/[^!-~]/u, encodeURIComponent).replace(/[{}()[\]+?!:*\\]/, "\\$&");
  });
  const text = texts.join("");
  if (!first) return { kind: "fixed", text };
  return { kind: "mixed", text, names: named.map(({ name }) => name) };
}
