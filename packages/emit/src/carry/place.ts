import { literal, member } from "../print/escape.js";
import type { Export, ModuleRef, SourceFile } from "../print/source-file.js";

/** Where the output finds a value: an export, and the keys that lead into it. */
export interface Place {
  target: Export;
  path: (string | number)[];
}

export function placeOf(target: Export): Place {
  return { target, path: [] };
}

export function within({ target, path }: Place, ...keys: (string | number)[]): Place {
  const [first, ...rest] = keys;
  if (target.as === "namespace" && typeof first === "string" && /^\w+$/.test(first)) {
    const isDefault = first === "default";
    const named: Export = isDefault
      ? { ...target, as: "default" }
      : { from: target.from, name: first };
    return { target: named, path: rest };
  }
  return { target, path: [...path, ...keys] };
}

export function expressionFor({ target, path }: Place, file: SourceFile, isType = false): string {
  let expression = isType ? file.useType(target) : file.use(target);
  let type = `(typeof ${expression})`;
  for (const key of path) {
    type += `[${literal(key)}]`;
    // The reader has seen that the item is there, which the compiler cannot know of an array.
    expression =
      typeof key === "number" ? `(${expression}[${key}] as ${type})` : member(expression, key);
  }
  return expression;
}

/** A file of the app, as its compiled neighbours import it. */
export function appModule(path: string): ModuleRef {
  const [, file = path, kind] = /^(.*?)(?:\.d)?\.([cm]?)[jt]sx?$/.exec(path) ?? [];
  if (path.endsWith(".json")) return { file, extension: "" };
  return { file, extension: kind ? `.${kind}js` : undefined };
}
