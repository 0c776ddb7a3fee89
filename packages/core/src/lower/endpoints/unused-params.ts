import type { Findings } from "../../source/findings.js";
import type { Span } from "../../source/span.js";
import type { BoundParam, LinkPart, SqlPart } from "../../table/endpoint.js";
import { wireNames } from "../../table/endpoint.js";
import { paramNames } from "../../table/path.js";
import type { Lowered } from "./lower.js";

function binds(part: SqlPart | LinkPart, param: BoundParam): boolean {
  if (typeof part === "string" || "inPath" in part) return false;
  return "param" in part ? part.param === param : part.page === param || part.limit === param;
}

/** Whether a parameter has an effect on a handler. Any function may read them all. */
function isUsed(param: BoundParam, { handler, isFaulty, method }: Lowered): boolean {
  const { query, params, decrypt, noData, onError } = handler;
  if (isFaulty || query.kind !== "sql" || (decrypt ?? noData ?? onError)) return true;
  const { links = [], paths = [] } = method?.operation ?? {};
  return (
    query.parts.some((part) => binds(part, param)) ||
    param.in === "header" ||
    links.some(({ parts }) => parts.some((part) => binds(part, param))) ||
    params.some((other) => other !== param && other.definition.format) ||
    paths.flatMap(paramNames).some((name) => wireNames(param).includes(name.toLowerCase()))
  );
}

/** Warns of a parameter that only SQL could use, and that no SQL names. */
export function warnOfUnused(handlers: readonly Lowered[], findings: Findings): void {
  const used = new Set<Span>();
  const idle: BoundParam[] = [];
  for (const lowered of handlers) {
    for (const param of lowered.handler.params) {
      if (isUsed(param, lowered)) used.add(param.span);
      else idle.push(param);
    }
  }
  for (const { key, span } of idle.filter((param) => !used.has(param.span))) {
    findings.warn("unused-param", span, `The SQL never uses ${key}, so it has no effect.`, {
      hint: `Write :${key}: in Query, outside any quotes, or remove the parameter.`,
    });
  }
}
