import { isPlainObject } from "../service/unique.js";

/** A deep copy of a write's `data`, which steps and hooks can change freely. */
export function copyOf<T>(value: T): T {
  if (Array.isArray(value)) return value.map(copyOf) as T;
  if (!isPlainObject(value)) return value;
  const copy = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyOf(item)]));
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(value) as object | null) as T;
}
