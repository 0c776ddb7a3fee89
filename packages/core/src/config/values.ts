import type { Span } from "../source/span.js";
import { spanOfCode } from "./syntax.js";
import type { Code, Entry, InvalidValue, OpaqueValue, Value } from "./value.js";

export type Primitive = string | number | boolean | null | undefined;

export const WRITE_IT_OUT = "The config is read, not run. Write the value out, or use a const.";

export function opaque(code: Code, reason: string, hint = WRITE_IT_OUT, cause?: Span): OpaqueValue {
  const span = spanOfCode(code);
  return { kind: "opaque", span, code, cause: cause ?? span, reason, hint };
}

export function invalid(code: Code): InvalidValue {
  return { kind: "invalid", span: spanOfCode(code), code };
}

export function isUnknown(value: Value): value is OpaqueValue | InvalidValue {
  return value.kind === "opaque" || value.kind === "invalid";
}

/** The value of an expression that cannot be read because one of its parts cannot. */
export function spoiledBy(part: OpaqueValue | InvalidValue, code: Code): Value {
  return { ...part, span: spanOfCode(code), code };
}

export function fromPrimitive(value: Primitive, code: Code): Value {
  const span = spanOfCode(code);
  if (typeof value === "string") return { kind: "string", value, spanOf: () => span, span, code };
  if (typeof value === "number") return { kind: "number", value, span, code };
  if (typeof value === "boolean") return { kind: "boolean", value, span, code };
  return { kind: value === null ? "null" : "undefined", span, code };
}

/** Boxed, since `undefined` is one of the answers. */
export function toPrimitive(value: Value): { value: Primitive } | undefined {
  if ("value" in value) return value;
  if (value.kind === "null") return { value: null };
  return value.kind === "undefined" ? { value: undefined } : undefined;
}

export function isNullish(value: Value): boolean {
  return value.kind === "null" || value.kind === "undefined";
}

export function isTruthy(value: Value): boolean {
  return Boolean((toPrimitive(value) ?? { value: true }).value);
}

/** The same value, as another expression gives it. A form keeps its identity. */
export function usedAt(value: Value, code: Code): Value {
  return value.kind === "form" ? value : { ...value, code };
}

/** An entry whose key has no characters of its own to point into. */
export function entryAt(key: string, keySpan: Span, value: Value): Entry {
  return { key, keySpan, keySpanOf: () => keySpan, value };
}

export function childrenOf(value: Value): Value[] {
  if (value.kind === "array") return value.items;
  if (value.kind === "form") return [value.callee, ...value.args];
  return value.kind === "object" ? value.entries.map((entry) => entry.value) : [];
}

/** Gives all inside a value the way to it from `code`, for when only that can be imported. */
export function reachedFrom(value: Value, code: Code): Value {
  const step = (key: string | number): Code => ({ ...code, path: [...(code.path ?? []), key] });
  if (value.kind === "array") {
    return { ...value, code, items: value.items.map((item, i) => reachedFrom(item, step(i))) };
  }
  if (value.kind !== "object") return usedAt(value, code);
  const entries = value.entries.map((entry) => ({
    ...entry,
    value: reachedFrom(entry.value, step(entry.key)),
  }));
  return { ...value, code, entries };
}
