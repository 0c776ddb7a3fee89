import type { Code, Value } from "@create-routes/core";
import { literal, objectLiteral } from "../print/escape.js";
import type { Output } from "../print/output.js";
import type { SourceFile } from "../print/source-file.js";
import { locate, locateIn } from "./locate.js";
import type { Annotation } from "./moved-module.js";
import { Mover } from "./mover.js";
import { expressionFor, within } from "./place.js";

export type { Annotation };

const movers = new WeakMap<Output, Mover>();

/**
 * An expression in `file` that stands for config code. `name` is for code that has none. `type`
 * annotates inline TypeScript, which loses the type that its place in the config gave it.
 */
export function carry(
  code: Code,
  name: string,
  file: SourceFile,
  output: Output,
  type?: Annotation,
): string {
  const mover = movers.get(output) ?? new Mover(output);
  movers.set(output, mover);
  const { node } = code;
  const path = [...(code.path ?? [])];
  const wish = { name, type: path.length > 0 ? undefined : type };
  const place =
    node === code.file
      ? locateIn(
          mover.graph.load(code.file.fileName),
          { name: String(path.shift()), at: node },
          name,
          mover,
        )
      : locate(node, wish, mover);
  mover.noteUse(place, file);
  return expressionFor(within(place, ...path), file);
}

/** Like `carry`, but data is written in place. Only the code inside it is imported or moved. */
export function carryValue(value: Value, name: string, file: SourceFile, output: Output): string {
  switch (value.kind) {
    case "string":
    case "boolean":
      return literal(value.value);
    case "number":
      return Object.is(value.value, -0) ? "-0" : String(value.value);
    case "null":
    case "undefined":
      return value.kind;
    case "regexp":
      return `/${value.source}/${value.flags}`;
    case "array":
      return `[${value.items.map((item) => carryValue(item, name, file, output)).join(", ")}]`;
    case "object":
      return objectLiteral(
        value.entries.map(({ key, value: item }) => {
          const inner = name + key.charAt(0).toUpperCase() + key.slice(1);
          return [key, carryValue(item, inner, file, output)];
        }),
      );
    default:
      return carry(value.code, name, file, output);
  }
}

/** Writes the modules for all the code that `carry` had to move. */
export function emitCarriedCode(output: Output): void {
  movers.get(output)?.emit();
}
