import type { Code, EndpointHandler, TextEdit } from "@create-routes/core";
import { memberUses } from "@create-routes/core";
import type { Snapshot } from "../workspace/snapshot.js";
import { nameEdit } from "./name-edit.js";
import { routesOf } from "./routes.js";
import { keyOf } from "./spans.js";

/** Renames `cls.UID` in the functions of each method that has one of these parameters. */
export function usesInCode(
  snapshot: Snapshot,
  declarations: ReadonlySet<string>,
  newName: string,
): TextEdit[] {
  const handlers = routesOf(snapshot).flatMap(({ target }): EndpointHandler[] =>
    target.kind === "endpoint" ? [target.operation, ...target.operation.mids] : [],
  );
  const renamed = (code: Code, from: string, to: string): TextEdit[] =>
    memberUses(code, from).map((span) => {
      const edit = nameEdit(snapshot, span, to);
      const dot = { ...span, start: span.start - 1, end: span.start };
      if (snapshot.textOf(dot) !== "." || /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(to))
        return edit;
      const isOptional = snapshot.textOf({ ...dot, start: dot.start - 1 }) === "?.";
      return {
        span: isOptional ? span : { ...span, start: dot.start },
        text: `[${JSON.stringify(to)}]`,
      };
    });

  return [...new Set(handlers)].flatMap(({ params, query, decrypt, noData, onError }) => {
    const key = params.find((it) => it.declaration && declarations.has(keyOf(it.declaration)))?.key;
    if (key === undefined) return [];
    const steps = [query.kind === "function" && query.code, decrypt, noData, onError];
    // `Format` sees the request's values by their names in lower case.
    const formats = params.flatMap(({ definition }) => definition.format ?? []);
    return [
      ...steps.flatMap((code) => (typeof code === "object" ? renamed(code, key, newName) : [])),
      ...formats.flatMap((code) => renamed(code, key.toLowerCase(), newName.toLowerCase())),
    ];
  });
}
