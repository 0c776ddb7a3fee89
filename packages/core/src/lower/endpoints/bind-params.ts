import type { Findings } from "../../source/findings.js";
import type { BoundParam, EndpointParam } from "../../table/endpoint.js";
import { wireNames } from "../../table/endpoint.js";
import type { ParamSet } from "./params.js";
import { paramCandidate } from "./params.js";
import type { Path } from "./read-scheme.js";

/** The parameters of several levels, from general to specific. */
export function mergeParams(sets: readonly ParamSet[]): EndpointParam[] {
  const merged: ParamSet["params"] = new Map();
  for (const set of sets) for (const [name, param] of set.params) merged.set(name, param);
  return [...merged.values()].filter((param) => param !== false);
}

/** Settles where each parameter is read from. Without `paths`, as for a `MID`, they are unknown. */
export function bindParams(
  params: readonly EndpointParam[],
  paths: readonly Path[] | undefined,
  findings: Findings,
): BoundParam[] {
  return params.map((param) => {
    const { to, required, format } = param.definition;
    if (param.isHeader || to === "header") return bound(param, "header", false);
    const names = wireNames(param);
    const holding = (paths ?? []).filter((path) => {
      const named = path.params.find(({ name }) => names.includes(name.toLowerCase()));
      if (named && named.name.toLowerCase() === names[0]) {
        findings.references.push({ span: named.span, target: paramCandidate(param) });
      }
      return named;
    });
    if (paths && holding.length === 0 && to === "path" && required && !format) {
      const message = `${param.key} is required in the path, but a path here has no :${param.key}.`;
      findings.error("unknown-param", param.span, message, {
        hint: `Add it to Scheme, merge with the parent that has it, or drop it from the method with ${param.key}: false.`,
      });
    }
    const isInEveryPath = holding.length === paths?.length;
    const isPathOnly = isInEveryPath || (to ? to === "path" : isAlternative(holding, paths ?? []));
    return bound(param, isPathOnly ? "path" : "query", isInEveryPath);
  });
}

/** Written out, because a spread is several times slower and this runs on each keystroke. */
function bound(param: EndpointParam, place: BoundParam["in"], isInEveryPath: boolean): BoundParam {
  const { key, span, declaration, isHeader, definition, shared } = param;
  return { key, span, declaration, isHeader, definition, shared, in: place, isInEveryPath };
}

/** In `/:id(\d+)|:slug`, a query string must not supply the one that the path did not choose. */
function isAlternative(holding: readonly Path[], paths: readonly Path[]): boolean {
  if (holding.length === 0) return false;
  const beside = new Set(holding.flatMap(({ params }) => params.map(({ name }) => name)));
  return paths.some(({ params }) => params.some(({ name }) => !beside.has(name)));
}

export function pagingOf(
  params: readonly BoundParam[],
): { page: BoundParam; limit: BoundParam } | undefined {
  const [page, limit] = ["page", "limit"].map((name) =>
    params.find(({ key }) => key.toLowerCase() === name),
  );
  return page && limit && { page, limit };
}
