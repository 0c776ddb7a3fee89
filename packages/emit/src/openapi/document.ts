import type { RouteTable } from "@create-routes/core";
import { freeName } from "@create-routes/core";

export type JsonSchema = Record<string, unknown>;
export type Ref = { $ref: string };
export type Content = Record<string, { schema?: JsonSchema; [key: string]: unknown }>;

export interface Parameter {
  name: string;
  in: "path" | "query" | "header" | "cookie";
  required?: boolean;
  description?: string;
  schema?: JsonSchema;
  [key: string]: unknown;
}

export interface ApiResponse {
  description: string;
  content?: Content;
  [key: string]: unknown;
}

export interface Operation {
  /** Made unique when the document is put together. */
  operationId: string;
  summary?: string;
  description?: string;
  tags?: string[];
  /** A path parameter that is missing here is added as a plain string. */
  parameters?: (Parameter | Ref)[];
  requestBody?: { required?: boolean; description?: string; content: Content };
  responses: Record<string, ApiResponse | Ref>;
  security?: Record<string, string[]>[];
  [key: string]: unknown;
}

const ERRORS = {
  400: ["BadRequest", "The input is invalid."],
  401: ["Unauthorized", "The caller is not logged in."],
  403: ["Forbidden", "The caller may not do this."],
  404: ["NotFound", "There is no such row."],
  409: ["Conflict", "A unique or foreign-key constraint stands in the way."],
  412: ["PreconditionFailed", "If-Match or If-None-Match does not hold."],
  413: ["PayloadTooLarge", "The body is too large."],
  415: ["UnsupportedMediaType", "The body is of a type that this route does not take."],
  429: ["TooManyRequests", "A rate limit is used up."],
  503: ["ServiceUnavailable", "The database cannot be reached."],
} as const;

export type ErrorStatus = keyof typeof ERRORS;
type Section = "schemas" | "responses" | "parameters" | "securitySchemes";

const ERROR_SCHEMA: JsonSchema = {
  type: "object",
  required: ["code", "message"],
  properties: {
    code: { type: "string" },
    message: { type: "string" },
    requestId: { type: "string" },
    issues: {
      type: "array",
      items: {
        type: "object",
        required: ["path", "message"],
        properties: { path: { type: "string" }, message: { type: "string" } },
      },
    },
  },
};

export function jsonContent(schema: JsonSchema): Content {
  return { "application/json": { schema } };
}

/** The shared parts of the OpenAPI document, collected while operations are described. */
export class ApiDocument {
  readonly components: Partial<Record<Section, Record<string, unknown>>> = {};
  readonly info: Record<string, string> = { title: "API", version: "1.0.0" };
  readonly #refs = new Map<string, Ref>();

  constructor(readonly table: RouteTable) {}

  /** Adds a component once for each `id`, under `name` or the nearest name that is free. */
  component(section: Section, name: string, build: () => unknown, id = name): Ref {
    const known = this.#refs.get(`${section} ${id}`);
    if (known) return known;
    const members = (this.components[section] ??= {});
    const stem = name.replace(/[^\w.-]/g, "_");
    const free = freeName(stem, (other) => other in members);
    const ref = { $ref: `#/components/${section}/${free}` };
    // Registered before it is built, because a schema may refer to itself.
    this.#refs.set(`${section} ${id}`, ref);
    members[free] = {};
    members[free] = build();
    return ref;
  }

  /** The shared responses for these error statuses, to spread into `responses`. */
  errors(...statuses: ErrorStatus[]): Record<string, Ref> {
    const entries = statuses.map((status): [ErrorStatus, Ref] => {
      const [name, description] = ERRORS[status];
      const build = (): ApiResponse => ({
        description,
        content: jsonContent(this.component("schemas", "ApiError", () => ERROR_SCHEMA)),
      });
      return [status, this.component("responses", name, build)];
    });
    return Object.fromEntries(entries);
  }
}
