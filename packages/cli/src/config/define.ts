import type { AuthConfig } from "./auth.js";
import type { Endpoints } from "./endpoints.js";
import type { CustomRoutes, HttpSettings } from "./http.js";
import type { ModelConfig, ResourceConfig, RouteOptions } from "./models.js";

/** How lists are filtered and paged. */
export interface QueryConfig {
  /** How several filters combine when a request does not say. `"OR"` by default. */
  filterMode?: "AND" | "OR";
  /** The rows on a page when a request names no `limit`. 30 by default. */
  defaultLimit?: number;
  /** The largest `limit` that a request may name. 1000 by default. */
  maxLimit?: number;
}

/** The content of `routes.config.ts`. Every section is optional, and paths start from its folder. */
export interface RoutesConfig<Validations = Record<string, unknown>> extends HttpSettings {
  /**
   * The Prisma schema, as a file or a folder. By default the path in `prisma.config.ts`, else every
   * `.prisma` file under `prisma/`, else `schema.prisma`.
   */
  schema?: string;
  /** The folder for generated source. `src/generated` by default. */
  output?: string;
  /** The module that exports `prisma`. `src/db` by default. */
  db?: string;
  /** What every route's path starts with. `/api` by default. */
  prefix?: string;
  /**
   * For an app with routes of its own. They win over generated ones wherever they are declared, and
   * `/`, `/ready` and unknown methods are left to the app. `routes init` sets it.
   */
  embedded?: boolean;
  /** How lists are filtered and paged. */
  query?: QueryConfig;
  /** The status for a row that exists but that the caller may not read. 403 by default. */
  denyAs?: 403 | 404;
  /**
   * Makes errors of the warnings `access-gap`, `unused-rule` and `policy-ambiguous-user`. A comment
   * `// routes-ignore <code>` on the line above accepts one of them.
   */
  strict?: boolean;
  /** Turns login on. A route that then says nothing about access is for admins only. */
  auth?: AuthConfig;
  /** Options for all routes. Any more specific level overrides them. */
  defaults?: RouteOptions;
  /** Adjustments by model name. Every model gets its routes, whether it is named here or not. */
  models?: Record<string, ModelConfig>;
  /** Nested resources, by keys such as `"/organizations/projects(Project)"`. */
  resources?: Record<string, ResourceConfig>;
  /** Endpoint trees, by the name of their base. */
  endpoints?: Endpoints;
  /** Custom routes, by keys such as `"POST /reports/generate"`. */
  routes?: CustomRoutes<Validations>;
}

/** Gives a config its types. The file is read, never run, so its data must be written out. */
export function defineRoutes<Validations>(
  config: RoutesConfig<Validations>,
): RoutesConfig<Validations> {
  return config;
}
