import type { Property } from "./escape.js";
import { literal } from "./escape.js";
import type { SourceFile } from "./source-file.js";

const hoisted = new WeakMap<SourceFile, Map<string, string>>();

/** Declares a constant ahead of its use, which keeps that line short. Equal ones are shared. */
export function hoist(file: SourceFile, wanted: string, expression: string): string {
  const names = hoisted.get(file) ?? new Map<string, string>();
  hoisted.set(file, names);
  const known = names.get(expression);
  if (known) return known;
  const name = file.newLocal(wanted, new Set(names.values()));
  names.set(expression, name);
  file.add(`const ${name} = ${expression};`);
  return name;
}

/** A call without the arguments at its end that say nothing. */
export function call(callee: string, ...args: (string | undefined)[]): string {
  const end = args.findLastIndex((arg) => arg !== undefined && arg !== "{}");
  return `${callee}(${args.slice(0, end + 1).join(", ")})`;
}

/** The members of an object of plain data, without those that are undefined. */
export function dataProperties(data: object): Property[] {
  return Object.entries(data).map(([key, value]) => [
    key,
    value === undefined ? undefined : literal(value),
  ]);
}
