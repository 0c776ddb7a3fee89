import type { Span } from "../../source/span.js";
import { bindingOf } from "../scope.js";
import { spanOfCode } from "../syntax.js";
import { ts } from "../typescript.js";
import type TS from "typescript";

/** What kind of text is at an offset. */
export type TextPlace =
  | { kind: "string"; quote: string }
  /** A key without quotes. Without a colon it is a shorthand, or is still being typed. */
  | { kind: "key"; hasValue: boolean }
  /** Nothing is written yet where a key or a value can start. */
  | { kind: "new-key" | "new-value" }
  | { kind: "other" };

/** The nodes around an offset, innermost first. The blanks before a node count as part of it. */
export function nodesAround(file: TS.SourceFile, offset: number): TS.Node[] {
  const nodes: TS.Node[] = [];
  const holder = (child: TS.Node): TS.Node | undefined =>
    child.pos < offset && offset <= child.end ? child : undefined;
  for (let node: TS.Node | undefined = file; node; node = ts.forEachChild(node, holder)) {
    nodes.push(node);
  }
  return nodes.reverse();
}

export function placeAt(file: TS.SourceFile, offset: number): TextPlace {
  const [last = file] = nodesAround(file, offset);
  const isText = ts.isStringLiteral(last) || ts.isTemplateLiteralToken(last);
  if (isText && last.getStart(file) < offset && (offset < last.end || last.isUnterminated)) {
    return { kind: "string", quote: ts.isStringLiteral(last) ? last.getText(file).charAt(0) : "`" };
  }
  for (const node of [last, nodesAround(file, offset + 1)[0] ?? file]) {
    if (!ts.isIdentifier(node) || node.getStart(file) > offset) continue;
    const { parent } = node;
    if (ts.isBindingElement(parent)) return { kind: "key", hasValue: !!parent.propertyName };
    if (!ts.isObjectLiteralElement(parent) || parent.name !== node) return { kind: "other" };
    return { kind: "key", hasValue: /^\s*[:(]/.test(file.text.slice(node.end, node.end + 80)) };
  }
  return { kind: blankAt(file, offset) };
}

function blankAt(file: TS.SourceFile, offset: number): "new-key" | "new-value" | "other" {
  // The last token before the cursor says what may follow. It is found from the end of a node.
  const [inner = file] = nodesAround(file, offset);
  let from = inner.pos;
  ts.forEachChild(inner, (child) => void (from = child.end <= offset ? child.end : from));
  const between = file.text.slice(from, offset).replace(/\/\/.*[\r\n]|\/\*[^]*?\*\//g, "");
  if (between.includes("/") || from > offset) return "other";
  const written = between.trimEnd().length > 0;
  const tokenEnd = written ? from + file.text.slice(from, offset).search(/[{[,:]/) + 1 : from;
  const token = written ? between.trimEnd().at(-1) : file.text[from - 1];
  // A comma that an open string or a comment holds is no token.
  const [owner = file] = nodesAround(file, tokenEnd);
  if (ts.isObjectLiteralExpression(owner))
    return token === "{" || token === "," ? "new-key" : "other";
  if (ts.isArrayLiteralExpression(owner))
    return token === "[" || token === "," ? "new-value" : "other";
  const lacksValue =
    ts.isPropertyAssignment(owner) && owner.initializer.pos === owner.initializer.end;
  return lacksValue && token === ":" ? "new-value" : "other";
}

/** A name as it must be written at a place. */
export function spell(name: string, place: TextPlace): string {
  if (place.kind === "string") return name.replaceAll("\\", "\\\\").replaceAll(place.quote, "\\$&");
  if (place.kind === "other") return name;
  const isBare = place.kind !== "new-value" && /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
  return isBare ? name : JSON.stringify(name);
}

/** The keys that are written in the object around an offset. */
export function keysAround(file: TS.SourceFile, offset: number): string[] {
  const object = nodesAround(file, offset).find(ts.isObjectLiteralExpression);
  return (object?.properties ?? []).flatMap(({ name }) =>
    name && "text" in name ? name.text : [],
  );
}

/** The object or list that a new key or value at a blank place would join. */
export function literalAround(
  file: TS.SourceFile,
  offset: number,
  place: TextPlace,
): TS.Node | undefined {
  const literal = nodesAround(file, offset)
    .filter((node) => ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node))
    .find((node) => node.getStart(file) < offset && offset < node.end);
  const fits = literal && ts.isObjectLiteralExpression(literal) ? "new-key" : "new-value";
  return place.kind === fits ? literal : undefined;
}

/** A name without quotes that is a whole value or item, as `Or` is in `Subs: [Or]`. */
export function bareWordAt(file: TS.SourceFile, offset: number): Span | undefined {
  const [node] = nodesAround(file, offset);
  if (!node || !ts.isIdentifier(node) || node.getStart(file) > offset) return undefined;
  const { parent } = node;
  const isValue = ts.isPropertyAssignment(parent) && parent.initializer === node;
  const isWhole = isValue || ts.isArrayLiteralExpression(parent);
  return isWhole && !bindingOf(node) ? spanOfCode({ node, file }) : undefined;
}
