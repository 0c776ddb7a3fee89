import type { Code } from "@create-routes/core";
import type { Output } from "../output.js";
import type { SourceFile } from "../source-file.js";

/** An expression in `file` that stands for config code. `name` is for code that has none. */
export function carry(_code: Code, name: string, _file: SourceFile, _output: Output): string {
  return name;
}

/** Writes the modules for all the code that `carry` had to move. */
export function emitCarriedCode(_output: Output): void {}
