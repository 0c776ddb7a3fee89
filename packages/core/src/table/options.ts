import type { Entries } from "../config/expect.js";
import type { Route, Target } from "./route.js";
import type { RuleScope } from "./rule.js";

export const ACCESS_OPTIONS = ["authentication", "allow", "allowAfter", "filter"] as const;

export const HTTP_OPTIONS = [
  "validation",
  "rateLimit",
  "limits",
  "uploads",
  "openapi",
  "queryParser",
  "bodyParser",
  "compression",
  "middleware",
  "experimental",
] as const;

/** The keys that every level of every kind of route takes. */
export const ROUTE_OPTIONS = ["disabled", ...ACCESS_OPTIONS, ...HTTP_OPTIONS] as const;

/** Those of a model, a resource, or one of their operations. */
export const MODEL_ROUTE_OPTIONS = [...ROUTE_OPTIONS, "select", "sort"] as const;

/** The options written at one level. Endpoints also pass `Private`. */
export type OptionLayer = Entries<(typeof MODEL_ROUTE_OPTIONS)[number] | "Private">;

/** The route whose options are being resolved. */
export interface Place extends Pick<Route, "method" | "segments" | "span"> {
  kind: Target["kind"];
  /** The rows that its rules may speak of. Empty for a route without a row. */
  rows: RuleScope["rows"];
}
