import type { TopLevel } from "../analyse.js";
import type { Context } from "../routes/context.js";
import type { Route } from "../routes/route.js";
import type { ModelApi } from "./model-api.js";

export function lowerModels(
  _top: TopLevel,
  _context: Context,
): { models: ModelApi[]; routes: Route[]; withheld: Route[] } {
  return { models: [], routes: [], withheld: [] };
}
