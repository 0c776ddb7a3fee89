/** How a route treats its requests and responses. */
export type HttpOptions = Partial<
  Record<
    | "validation"
    | "rateLimit"
    | "limits"
    | "uploads"
    | "openapi"
    | "queryParser"
    | "bodyParser"
    | "compression"
    | "middleware"
    | "experimental",
    unknown
  >
>;

/** The top-level settings for HTTP. */
export type HttpSettings = Partial<Record<"limits" | "rateLimit" | "uploads" | "docs", unknown>>;

/** Custom routes by method and path, such as `"POST /reports/generate"`. */
export type CustomRoutes = Record<string, unknown>;
