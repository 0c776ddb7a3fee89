import { createRequire } from "node:module";
import type TS from "typescript";

declare const require: NodeJS.Require;

/** The compiler. It is there once `loadTypeScript` has run, and so wherever there is a node. */
export let ts: typeof TS;

/** An ESM import would lex all 9 MB for its exports, and even when there is no config to read. */
export function loadTypeScript(): typeof TS {
  // A CommonJS bundle takes the first branch, which is the one that a bundler can follow.
  ts ??= (
    typeof module === "object"
      ? require("typescript")
      : createRequire(import.meta.url)("typescript")
  ) as typeof TS;
  return ts;
}
