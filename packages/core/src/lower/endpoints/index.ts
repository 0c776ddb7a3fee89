import type { Value } from "../../config/value.js";
import type { Findings } from "../../source/findings.js";
import { groupBy } from "../../source/group-by.js";
import type { Span } from "../../source/span.js";
import type { Context } from "../../table/context.js";
import type { EndpointHandler, EndpointTarget } from "../../table/endpoint.js";
import type { Segment } from "../../table/path.js";
import type { Route } from "../../table/route.js";
import { given } from "./forms.js";
import { Linker } from "./links.js";
import type { Lowered } from "./lower.js";
import { EndpointLowering } from "./lower.js";
import { warnOfIdleParent } from "./option-layers.js";
import { extendCorrections } from "./params.js";
import { referThroughPaths } from "./path-uses.js";
import { Paths } from "./paths.js";
import { checkStubs } from "./stubs.js";
import { readAncestry } from "./subs.js";
import type { Base, Endpoint } from "./tree.js";
import { readBases } from "./tree.js";
import { warnOfUnused } from "./unused-params.js";

export { addedTypes } from "./added-types.js";
export { BUILTIN_TYPES } from "./param-type.js";
export { handlerName, stubModule } from "./stubs.js";

const lowered = (): EndpointHandler[] => [];

/** Every method and `MID` that an analysis has read, even those that have no route. */
export function endpointHandlers(findings: Findings): readonly EndpointHandler[] {
  return findings.once(lowered);
}

/** The routes of the `endpoints` section. `others` are the routes that `Links` may also name. */
export function endpointRoutes(
  value: Value | undefined,
  others: readonly Route[],
  context: Context,
): Route<EndpointTarget>[] {
  const { findings } = context;
  const [referenced, declared] = [findings.references.length, findings.declarations.length];
  const bases = readBases(value, context);
  const owners = new Map<Segment, Base | Endpoint>();
  const faultyBases = new Set<string>();
  const handlers = bases.flatMap((base) => lowerBase(base, owners, faultyBases, context));
  for (const { handler } of handlers) findings.once(lowered).push(handler);
  const methods = handlers.flatMap(({ method }) => method ?? []);
  const routes = methods.flatMap((method) => method.routes);

  const linker = new Linker([...routes, ...others], owners, faultyBases, context);
  const placed = methods.filter(({ operation }) => operation.paths.length > 0);
  const sharers = groupBy(placed, ({ links }) => links);
  const levels = bases.flatMap(({ endpoints }) =>
    [...endpoints.values()].flatMap((endpoint) => [endpoint, ...endpoint.methods.values()]),
  );
  for (const links of new Set(levels.flatMap(({ options }) => given(options.Links) ?? []))) {
    linker.link(links, sharers.get(links)?.map(({ operation }) => operation) ?? []);
  }
  warnOfUnused(handlers, findings);
  checkStubs(handlers, findings);
  referThroughPaths(
    methods.flatMap(({ uses }) => uses),
    findings,
  );
  dropRepeats(findings.references, referenced, ({ target }) => target.span);
  dropRepeats(findings.declarations, declared, () => undefined);
  extendCorrections(findings);
  return routes;
}

function lowerBase(
  base: Base,
  owners: Map<Segment, Base | Endpoint>,
  faultyBases: Set<string>,
  context: Context,
): Lowered[] {
  const ancestry = readAncestry(base, context.expect);
  const paths = new Paths(ancestry, owners, context);
  const lowerings = [...base.endpoints.values()].map((each) => new EndpointLowering(each, context));
  const mids = new Map<Endpoint | undefined, Lowered>();
  for (const lowering of lowerings) {
    const { endpoint } = lowering;
    if (endpoint.mid) mids.set(endpoint, lowering.mid(endpoint.mid));
  }
  const parents = new Set([...ancestry.values()].map((ancestors) => ancestors.at(-1)));
  const handlers = [...mids.values()];
  for (const lowering of lowerings) {
    const { endpoint } = lowering;
    paths.check(endpoint);
    if (endpoint.isUnreadable) faultyBases.add(base.segment);
    if (endpoint.methods.size === 0) {
      lowering.checkOptions(paths.of(endpoint, "GET") ?? []);
      const hasChildren = endpoint.name === "/" ? base.endpoints.size > 1 : parents.has(endpoint);
      if (hasChildren) warnOfIdleParent(endpoint, context);
    }
    const line = new Set([base.endpoints.get("/"), ...(ancestry.get(endpoint) ?? []), endpoint]);
    const before = [...line].flatMap((each) => mids.get(each)?.handler ?? []);
    for (const [method, callback] of endpoint.methods) {
      const own = paths.of(endpoint, method);
      if (!own) faultyBases.add(base.segment);
      handlers.push(lowering.method(method, callback, own, before));
    }
  }
  return handlers;
}

/** What several methods share is read for each, but a rename must edit each place once. */
function dropRepeats<T extends { span: Span }>(
  items: T[],
  from: number,
  targetOf: (item: T) => Span | undefined,
): void {
  const seen = new Map<number, T[]>();
  for (const item of items.splice(from)) {
    const { file, start, end } = item.span;
    const here = seen.get(start) ?? [];
    const isRepeat = here.some(
      (other) =>
        other.span.file === file &&
        other.span.end === end &&
        targetOf(other)?.start === targetOf(item)?.start,
    );
    if (isRepeat) continue;
    here.push(item);
    seen.set(start, here);
    items.push(item);
  }
}
