import { paramNames } from "../routes/path.js";
import type { Findings } from "../source/findings.js";
import type { Span } from "../source/span.js";
import type { Lowered } from "./lower.js";
import type { BoundParam } from "./operation.js";
import { wireNames } from "./operation.js";

/** The parameters that have an effect on a handler. Any function may read them all. */
function usedBy({ handler, isFaulty, method }: Lowered): BoundParam[] {
  const { query, params, decrypt, noData, onError } = handler;
  if (isFaulty || query.kind !== "sql" || (decrypt ?? noData ?? onError)) return params;
  const parts = [...query.parts, ...(method?.operation.links.flatMap((link) => link.parts) ?? [])];
  const bound = parts.flatMap((part) => {
    if (typeof part === "string" || "inPath" in part) return [];
    return "param" in part ? [part.param] : [part.page, part.limit];
  });
  const inPath = method?.operation.paths.flatMap(paramNames).map((name) => name.toLowerCase());
  const formats = params.filter(({ definition }) => definition.format);
  return params.filter(
    (param) =>
      bound.includes(param) ||
      param.in === "header" ||
      formats.some((other) => other !== param) ||
      wireNames(param).some((name) => inPath?.includes(name)),
  );
}

/** Warns of a parameter that only SQL could use, and that no SQL names. */
export function warnOfUnused(handlers: readonly Lowered[], findings: Findings): void {
  const used = new Set<Span>(handlers.flatMap(usedBy).map(({ span }) => span));
  for (const { key, span } of handlers.flatMap(({ handler }) => handler.params)) {
    if (used.has(span)) continue;
    findings.warn("unused-param", span, `The SQL never uses ${key}, so it has no effect.`, {
      hint: `Write :${key}: in Query, outside any quotes, or remove the parameter.`,
    });
  }
}
