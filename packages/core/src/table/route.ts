import type { DataModel } from "../schema/data-model.js";
import type { Span } from "../source/span.js";
import type { Access } from "./access.js";
import type { Auth, AuthTarget } from "./auth.js";
import type { CustomTarget, UploadTarget } from "./custom.js";
import type { EndpointTarget } from "./endpoint.js";
import type { HttpOptions } from "./http-options.js";
import type { ModelApi, ModelTarget } from "./model-api.js";
import type { Segment } from "./path.js";
import type { Rule } from "./rule.js";
import type { HttpSettings, Settings } from "./settings.js";

export const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"] as const;
export type Method = (typeof METHODS)[number];

/** What answers a route. Resources are model targets with ancestors. */
export type Target = ModelTarget | EndpointTarget | CustomTarget | AuthTarget | UploadTarget;

export interface Route<T extends Target = Target> {
  method: Method;
  /** Below the prefix. */
  segments: Segment[];
  /** Where it is declared. For a model route that the config leaves alone, the model's name. */
  span: Span;
  /** Its router's file below the output folder, without `.router.ts`: `post/post`. */
  router: string;
  /** The interceptors that wrap it. */
  interceptors?: InterceptorSite;
  access: Access;
  http: HttpOptions;
  target: T;
}

export interface InterceptorSite {
  /** The module is `<modules>/<module>/<module>.interceptors.ts`. */
  module: string;
  /** `CreateOne` means `beforeCreateOne`, `afterCreateOne` and `onCreateOneError`. */
  operation: string;
}

/** One Express router of the output. */
export interface RouterGroup {
  /** The `router` of its routes. */
  id: string;
  /** The fixed segments that all its routes start with; it is mounted there. */
  base: Segment[];
  /** In the order in which they are tried. */
  routes: Route[];
}

export interface RouteTable {
  schema: DataModel;
  settings: Settings;
  http: HttpSettings;
  auth?: Auth;
  /** What makes a caller an admin. */
  admin: Rule;
  /** What an account must meet to log in, or to be a caller. */
  active: Rule;
  /** Who may read the OpenAPI document and its page. Undefined when the config does not say. */
  docsAccess?: Access;
  /** Every model of the schema, with or without routes of its own. */
  models: ModelApi[];
  /** In the order in which they are mounted. */
  routers: RouterGroup[];
  /** Paths that a route must pass on, although its own pattern matches them. */
  exceptions: ReadonlyMap<Route, Segment[][]>;
}

export function allRoutes(table: RouteTable): Route[] {
  return table.routers.flatMap((router) => router.routes);
}

export function routesOfKind<Kind extends Target["kind"]>(
  table: RouteTable,
  kind: Kind,
): Route<Extract<Target, { kind: Kind }>>[] {
  return allRoutes(table).filter(
    (route): route is Route<Extract<Target, { kind: Kind }>> => route.target.kind === kind,
  );
}
