import type { Column } from "../column.js";
import { keyText } from "../keys.js";

type KeyOf<Columns> = {
  [Name in keyof Columns]: Columns[Name] extends Column<infer Value> ? Value : never;
};

/** A key from its values in order. Undefined when they do not fit, which means nobody. */
export function parseKey<Columns extends Record<string, Column>>(
  columns: Columns,
  values: readonly unknown[],
): KeyOf<Columns> | undefined {
  const key: Record<string, unknown> = {};
  for (const [index, [name, column]] of Object.entries(columns).entries()) {
    const value = values[index];
    if (value === undefined || value === null) return undefined;
    key[name] = column.parse(keyText(value));
    if (key[name] === undefined) return undefined;
  }
  return key as KeyOf<Columns>;
}

/** The key in a row, in an object of the key's fields, or as its one value. */
export function keyIn<Columns extends Record<string, Column>>(
  columns: Columns,
  resolved: unknown,
  demand = "auth.resolve must return",
): KeyOf<Columns> | undefined {
  if (resolved === undefined || resolved === null || resolved === false) return undefined;
  const names = Object.keys(columns);
  const isValue =
    typeof resolved !== "object" || resolved instanceof Date || resolved instanceof Uint8Array;
  const values = isValue
    ? [resolved]
    : names.map((name) => (resolved as Record<string, unknown>)[name]);
  if (values.length < names.length || values.includes(undefined)) {
    throw new TypeError(`${demand} the user's ${names.join(" and ")}, or nothing.`);
  }
  return parseKey(columns, values);
}
