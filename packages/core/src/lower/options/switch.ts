import type { Entries, Expect } from "../../config/expect.js";
import type { Value } from "../../config/value.js";

export function isFalse(value: Value | undefined): boolean {
  return value?.kind === "boolean" && !value.value;
}

/** The entries of an option that is an object, `true` for its defaults, or `false` for off. */
export function entriesOrOff<const Key extends string>(
  value: Value,
  keys: readonly Key[],
  owner: string,
  expect: Expect,
): Entries<Key> | false {
  if (value.kind === "boolean") return value.value && {};
  return expect.object(value, "an object, true or false") ? expect.entries(value, keys, owner) : {};
}

/** Reports the keys that an object must have and lacks. A misspelt key has been told already. */
export function requireKeys<Key extends string>(
  value: Value,
  found: Entries<Key>,
  keys: readonly Key[],
  example: string,
  { findings }: Expect,
): void {
  const missing = keys.filter((key) => !found[key]);
  if (value.kind !== "object" || missing.length === 0) return;
  if (value.entries.some(({ key, value }) => value.kind !== "undefined" && !(key in found))) return;
  findings.error("bad-value", value.span, `This needs "${missing.join('" and "')}".`, {
    hint: `For example: ${example}`,
  });
}

/** Without the keys whose value is undefined, so that spreading it overrides only what it says. */
export function defined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, item]) => item !== undefined)) as T;
}
