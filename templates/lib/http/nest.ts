import { invalid } from "../http-error.js";
import { isRecord } from "./shape.js";

const MAX_DEPTH = 64;

/** class-transformer and recursive schemas go down without a limit, until the stack ends. */
export function checkNesting(value: unknown, depth = 0): void {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return;
  if (depth > MAX_DEPTH) {
    throw invalid("", `Values may be nested ${MAX_DEPTH} levels deep at most.`);
  }
  for (const item of Object.values(value)) checkNesting(item, depth + 1);
}

/** The keys in `product[gallery][]`. */
export function bracketKeys(name: string): string[] {
  return name.split(/[[\]]/).filter(Boolean);
}

/** The object that holds the last of `keys`, made on the way if need be. */
function holderOf(root: Record<string, unknown>, keys: readonly string[]): Record<string, unknown> {
  if (keys.includes("__proto__")) throw invalid(keys.join("."), "This name is not allowed.");
  let holder = root;
  for (const key of keys.slice(0, -1)) {
    const next = Object.hasOwn(holder, key) ? holder[key] : (holder[key] = {});
    if (!isRecord(next)) throw clash(keys);
    holder = next;
  }
  return holder;
}

/** Adds a value under its keys. A key that is given again makes a list. */
export function append(
  root: Record<string, unknown>,
  keys: readonly string[],
  value: unknown,
): void {
  const holder = holderOf(root, keys);
  const key = keys.at(-1) ?? "";
  const earlier = Object.hasOwn(holder, key) ? holder[key] : undefined;
  if (isRecord(earlier)) throw clash(keys);
  holder[key] = earlier === undefined ? value : [earlier, value].flat();
}

function clash(keys: readonly string[]): Error {
  return invalid(keys.join("."), "This is given both as a value and as an object.");
}
