import { groupBy } from "../source/group-by.js";
import type { Context } from "../table/context.js";
import type { Segment } from "../table/path.js";
import { byPrecedence, overlap, sameText } from "../table/precedence.js";
import type { Route, RouterGroup, RouteTable } from "../table/route.js";
import { withoutClashes } from "./clashes.js";

/** `first` must get the URLs that both match. */
interface Rivalry {
  first: Route;
  second: Route;
}

/**
 * Sorts routes into routers, so that the more specific path wins whatever the order of
 * declaration. `withheld` are disabled routes, whose URLs a neighbour must not take over.
 */
export function arrangeRoutes(
  declared: readonly Route[],
  withheld: readonly Route[],
  context: Context,
): Pick<RouteTable, "routers" | "exceptions"> {
  const routes = withoutClashes(declared, context);
  const groups = new Map<string, RouterGroup>();
  for (const [id, members] of groupBy(routes, (route) => route.router)) {
    members.sort((a, b) => byPrecedence(a.segments, b.segments));
    groups.set(id, { id, base: commonBase(members), routes: members });
  }
  const rivalries = rivalriesBetweenRouters(routes, beats);
  const forOptions = rivalriesBetweenRouters(routes, answersOptionsOf);
  const order = mountOrder([...groups.keys()], [...rivalries, ...forOptions]);
  const position = new Map(order.map((id, index) => [id, index]));
  // No order of routers can settle a cycle, so there the earlier route steps aside.
  const unsettled = rivalries.filter(
    ({ first, second }) => (position.get(first.router) ?? 0) > (position.get(second.router) ?? 0),
  );
  for (const first of withheld) {
    const neighbours = groups.get(first.router)?.routes ?? [];
    unsettled.push(
      ...neighbours.filter((second) => beats(first, second)).map((second) => ({ first, second })),
    );
  }
  const exceptions = new Map<Route, Segment[][]>();
  for (const { first, second } of unsettled) {
    exceptions.set(second, [...(exceptions.get(second) ?? []), first.segments]);
  }
  return { routers: order.flatMap((id) => groups.get(id) ?? []), exceptions };
}

function beats(a: Route, b: Route): boolean {
  return (
    a.method === b.method &&
    overlap(a.segments, b.segments) &&
    byPrecedence(a.segments, b.segments) < 0
  );
}

/** A router answers OPTIONS by itself for the paths that it has, so a route for that goes ahead. */
function answersOptionsOf(a: Route, b: Route): boolean {
  return a.method === "OPTIONS" && b.method !== "OPTIONS" && overlap(a.segments, b.segments);
}

function commonBase([first, ...others]: readonly Route[]): Segment[] {
  const segments = first?.segments ?? [];
  const end = segments.findIndex(
    (segment, index) =>
      segment.kind !== "fixed" ||
      others.some(
        ({ segments: { [index]: other } }) => other?.kind !== "fixed" || !sameText(segment, other),
      ),
  );
  return end < 0 ? segments : segments.slice(0, end);
}

function rivalriesBetweenRouters(routes: readonly Route[], goesFirst: typeof beats): Rivalry[] {
  // Routes with different first words never meet, which keeps this linear in the number of models.
  const byStart = groupBy(routes, ({ segments: [first] }) =>
    first?.kind === "fixed" ? first.text.toLowerCase() : "",
  );
  const open = byStart.get("") ?? [];
  const rivalries: Rivalry[] = [];
  for (const [start, members] of byStart) {
    const rivals = start === "" ? routes : [...members, ...open];
    if (rivals.every((route) => route.router === rivals[0]?.router)) continue;
    for (const first of members) {
      for (const second of rivals) {
        if (first.router !== second.router && goesFirst(first, second))
          rivalries.push({ first, second });
      }
    }
  }
  return rivalries;
}

/** The given order, but with each router behind those that must see a request before it. */
function mountOrder(ids: readonly string[], rivalries: readonly Rivalry[]): string[] {
  const ahead = groupBy(rivalries, ({ second }) => second.router);
  const seen = new Set<string>();
  const order: string[] = [];
  function visit(id: string): void {
    if (seen.has(id)) return;
    seen.add(id);
    for (const { first } of ahead.get(id) ?? []) visit(first.router);
    order.push(id);
  }
  ids.forEach(visit);
  return order;
}
