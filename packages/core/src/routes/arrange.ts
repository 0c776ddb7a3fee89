import type { Context } from "./context.js";
import type { Route, RouteTable } from "./route.js";

export function arrangeRoutes(
  _routes: Route[],
  _withheld: Route[],
  _context: Context,
): Pick<RouteTable, "routers" | "exceptions"> {
  return { routers: [], exceptions: new Map() };
}
