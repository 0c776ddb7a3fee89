import type { StringValue, Value } from "../../config/value.js";
import { childrenOf } from "../../config/values.js";
import type { Findings } from "../../source/findings.js";
import type { Span } from "../../source/span.js";
import type { Path } from "./read-scheme.js";

/** A place that names a parameter of a path, and that parameter's name in its `Scheme`. */
export interface PathUse {
  span: Span;
  declaration: Span;
}

const IN_RULE = /(?<=@params\.)\w+/g;
const IN_LINK = /(?<=\/:)\w+/g;

function stringsIn(value: Value | undefined): StringValue[] {
  if (!value) return [];
  return value.kind === "string" ? [value] : childrenOf(value).flatMap(stringsIn);
}

export function pathUses(paths: Path[], rule?: Value, links?: Value): PathUse[] {
  const uses: PathUse[] = [];
  const add = (text: StringValue, pattern: RegExp): void => {
    for (const { 0: name, index } of text.value.matchAll(pattern)) {
      const params = paths.flatMap((path) => path.params);
      const param = params.find((each) => each.name.toLowerCase() === name.toLowerCase());
      if (param)
        uses.push({ span: text.spanOf(index, index + name.length), declaration: param.span });
    }
  };
  for (const text of stringsIn(rule)) add(text, IN_RULE);
  for (const text of stringsIn(links)) add(text, IN_LINK);
  return uses;
}

/** Renaming a parameter renames it in a `Scheme`, which the rules and links that read it must follow. */
export function referThroughPaths(uses: readonly PathUse[], { references }: Findings): void {
  if (uses.length === 0) return;
  const targets = new Map(references.map(({ span, target }) => [span, target]));
  for (const { span, declaration } of uses) {
    const target = targets.get(declaration);
    if (target) references.push({ span, target });
  }
}
