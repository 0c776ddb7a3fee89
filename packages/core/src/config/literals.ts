import type { Evaluator } from "./evaluator.js";
import { textSpans } from "./strings.js";
import { spanOfCode } from "./syntax.js";
import { ts } from "./typescript.js";
import type { Code, Entry, FunctionValue, ObjectValue, Value } from "./value.js";
import { entryAt, fromPrimitive, invalid, isUnknown, opaque, spoiledBy } from "./values.js";
import type TS from "typescript";

type Key = Omit<Entry, "value">;
type Members = Pick<ObjectValue, "entries" | "replaced">;

const METHOD_KEYS = new Set(["GET", "POST", "PUT", "PATCH", "DELETE", "MID"]);

/** The items of an array or the arguments of a call; else the spread that hides them. */
export function readItems(
  nodes: readonly TS.Expression[],
  code: Code,
  reader: Evaluator,
): Value[] | Value {
  const items: Value[] = [];
  for (const node of nodes) {
    if (!ts.isSpreadElement(node)) {
      items.push(reader.readPart(node, code.file));
      continue;
    }
    const spread = reader.read(node.expression, code.file);
    if (spread.kind !== "array") reader.obstacles.push(spanOfCode({ node, file: code.file }));
    if (isUnknown(spread)) return spoiledBy(spread, code);
    if (spread.kind !== "array") {
      const cause = spanOfCode({ node, file: code.file });
      return opaque(code, "Only an array can be spread here.", "Remove the dots.", cause);
    }
    const excess = reader.spend(spread.items.length, code);
    if (excess) return excess;
    for (const item of spread.items) items.push(item);
  }
  return items;
}

export function readArray(node: TS.ArrayLiteralExpression, code: Code, reader: Evaluator): Value {
  const items = readItems(node.elements, code, reader);
  if (!Array.isArray(items)) return items;
  const span = spanOfCode(code);
  return reader.measured({ kind: "array", items, span, code, literal: node, size: 0, depth: 0 });
}

export function readObject(node: TS.ObjectLiteralExpression, code: Code, reader: Evaluator): Value {
  const members: Members = { entries: [], replaced: [] };
  let spoiled: Value | undefined;
  for (const property of node.properties) {
    const obstacle = ts.isSpreadAssignment(property)
      ? addSpread(property, members, code, reader)
      : addProperty(property, members, code, reader);
    if (obstacle) reader.obstacles.push(spanOfCode({ node: property, file: code.file }));
    spoiled ??= obstacle;
  }
  if (spoiled) return spoiled;
  const object = objectOf(members.entries, code, members.replaced);
  if (object.replaced.length > 0) reportRepeats(node, code, reader);
  return reader.measured(object);
}

/** A key may replace one from a spread, but one that is written twice loses its first value unseen. */
function reportRepeats(node: TS.ObjectLiteralExpression, { file }: Code, reader: Evaluator): void {
  const seen = new Set<string>();
  for (const { name } of node.properties) {
    const key = name && readKey(name, file, reader);
    if (!key || "kind" in key) continue;
    if (seen.has(key.key)) {
      reader.report({
        code: "bad-value",
        severity: "error",
        span: key.keySpan,
        message: `"${key.key}" is here twice, so its first value is lost.`,
        hint: "Put the two together, or remove one.",
      });
    }
    seen.add(key.key);
  }
}

/** Answers with what the object is instead, when the spread cannot be read. */
function addSpread(
  property: TS.SpreadAssignment,
  { entries, replaced }: Members,
  code: Code,
  reader: Evaluator,
): Value | undefined {
  // Dots with nothing after them yet should not hide the rest from the editor.
  if (property.expression.pos === property.expression.end) return undefined;
  const spread = reader.read(property.expression, code.file);
  if (isUnknown(spread)) return spoiledBy(spread, code);
  if (/^(null|undefined|boolean|number)$/.test(spread.kind)) return undefined;
  if (spread.kind !== "object") {
    const cause = spanOfCode({ node: property, file: code.file });
    return opaque(code, "Only a plain object can be spread here.", "Spread an object.", cause);
  }
  const excess = reader.spend(spread.entries.length + spread.replaced.length, code);
  if (excess) return excess;
  for (const entry of spread.entries) entries.push(entry);
  for (const entry of spread.replaced) replaced.push(entry);
  return undefined;
}

function addProperty(
  property: Exclude<TS.ObjectLiteralElementLike, TS.SpreadAssignment>,
  { entries }: Members,
  code: Code,
  reader: Evaluator,
): Value | undefined {
  const key = readKey(property.name, code.file, reader);
  if ("kind" in key) return isUnknown(key) ? spoiledBy(key, code) : key;
  if (ts.isAccessor(property)) {
    return opaque(code, "A getter or setter has to be run.", "Use a property.", key.keySpan);
  }
  if (property.name.pos === property.name.end) return undefined;
  const value = reader.readPart(valueNodeOf(property), code.file);
  if (value.kind === "function" && METHOD_KEYS.has(key.key)) reader.callbacks.push(value);
  entries.push({ key: key.key, keySpan: key.keySpan, keySpanOf: key.keySpanOf, value });
  return undefined;
}

export function valueNodeOf(property: TS.ObjectLiteralElementLike): TS.Node {
  if (ts.isPropertyAssignment(property)) return property.initializer;
  return ts.isShorthandPropertyAssignment(property) ? property.name : property;
}

/** An object of these entries. A repeated key keeps its first place and its last value. */
export function objectOf(all: Entry[], code: Code, replaced: Entry[] = []): ObjectValue {
  const entries = hasRepeats(all) ? withoutRepeats(all, replaced) : all;
  const span = spanOfCode(code);
  return { kind: "object", entries, replaced, span, code, literal: code.node, size: 1, depth: 0 };
}

/** Most objects have a handful of keys, for which a set costs more than it saves. */
function hasRepeats(entries: Entry[]): boolean {
  if (entries.length > 16) return new Set(entries.map(({ key }) => key)).size < entries.length;
  for (let i = 1; i < entries.length; i++) {
    for (let j = 0; j < i; j++) if (entries[i]?.key === entries[j]?.key) return true;
  }
  return false;
}

function withoutRepeats(all: Entry[], replaced: Entry[]): Entry[] {
  const byKey = new Map<string, Entry>();
  for (const entry of all) {
    const earlier = byKey.get(entry.key);
    if (earlier) replaced.push(earlier);
    byKey.set(entry.key, entry);
  }
  return [...byKey.values()];
}

/** A property's key, or the unknown value that hides it. */
export function readKey(
  name: TS.PropertyName,
  file: TS.SourceFile,
  reader: Evaluator,
): Key | Value {
  if (!ts.isComputedPropertyName(name)) {
    const keySpanOf = textSpans(name, file);
    const isQuoted = ts.isStringLiteralLike(name);
    const keySpan = isQuoted ? keySpanOf(0, name.text.length) : spanOfCode({ node: name, file });
    return { key: name.text, keySpan, keySpanOf };
  }
  const key = reader.read(name.expression, file);
  if (key.kind === "number") return entryAt(String(key.value), key.span, key);
  if (key.kind !== "string") {
    return isUnknown(key) ? key : opaque(key.code, "A key must be a string or a number.");
  }
  const keySpanOf = (start: number, end: number): Entry["keySpan"] => key.spanOf(start, end);
  return { key: key.value, keySpan: keySpanOf(0, key.value.length), keySpanOf };
}

export function readEnum(node: TS.EnumDeclaration, code: Code, reader: Evaluator): Value {
  const entries: Entry[] = [];
  let next = 0;
  for (const member of node.members) {
    const key = readKey(member.name, code.file, reader);
    if ("kind" in key) return invalid(code);
    const value = member.initializer
      ? reader.read(member.initializer, code.file)
      : fromPrimitive(next, { node: member, file: code.file });
    if (isUnknown(value)) return spoiledBy(value, code);
    next = value.kind === "number" ? value.value + 1 : NaN;
    entries.push({ ...key, value });
    reader.remember(member, value);
  }
  return objectOf(entries, code);
}

export function readFunction(
  node: TS.FunctionLikeDeclaration,
  code: Code,
  reader: Evaluator,
): FunctionValue {
  const result = (): Value | undefined => {
    const returned = returnedBy(node);
    return returned && reader.read(returned, code.file);
  };
  const returns = (): ObjectValue | undefined => {
    const value = result();
    return value?.kind === "object" ? value : undefined;
  };
  return { kind: "function", span: spanOfCode(code), code, result, returns };
}

/** The expression that a function returns, when it only declares names before that. */
function returnedBy({ body, asteriskToken }: TS.FunctionLikeDeclaration): TS.Node | undefined {
  if (asteriskToken) return undefined;
  if (!body || !ts.isBlock(body)) return body;
  const [first] = body.statements.filter(
    (node) =>
      !ts.isVariableStatement(node) &&
      !ts.isDeclarationStatement(node) &&
      !ts.isEmptyStatement(node),
  );
  return first && ts.isReturnStatement(first) ? first.expression : undefined;
}
