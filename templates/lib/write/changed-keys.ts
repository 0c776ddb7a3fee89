import type { Row } from "../model.js";
import type { Call } from "../service/call.js";
import { isPlainObject } from "../service/unique.js";

/** The keys that rows have after a bulk update, on a database that does not return them. */
export function changedKeys({ model, data }: Call, keys: readonly object[]): object[] {
  const changes = model.key.flatMap((field) => {
    const given = (data as Row)[field];
    const value = isPlainObject(given) ? given.set : given;
    if (given !== undefined && value === undefined) {
      throw new TypeError(`${model.name}.${field} is a key. Give it a value.`);
    }
    return value === undefined ? [] : [[field, value] as const];
  });
  return keys.map((key) => ({ ...key, ...Object.fromEntries(changes) }));
}
