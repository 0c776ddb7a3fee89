import type { Code, RegExpValue, Value } from "../config/value.js";
import type { Named } from "../source/findings.js";
import type { Span } from "../source/span.js";
import type { Validation, Validator } from "./validator.js";

/** A route's options, with all levels merged. What no level speaks of is absent. */
export interface HttpOptions {
  /** Takes the place of the global limit. */
  rateLimit?: RateLimit | false;
  limits?: NamedLimit[];
  validation?: Validation;
  /** The parts of `validation` that a wider level wrote, for several routes at once. */
  inherited?: (keyof Validation)[];
  queryParser?: QueryParser | false;
  bodyParser?: BodyParser[] | false;
  compression?: Compression | boolean;
  /** Each is a function, or a list of them that is only known at run time. */
  middleware?: Code[];
  uploads?: Uploads;
  openapi?: OpenApi | false;
}

export interface RateLimit {
  windowMs: number;
  max: number;
  message?: string;
  skipSuccessfulRequests?: boolean;
  keyGenerator?: Code;
  skip?: Code;
}

/** An entry of the top-level `limits`. */
export type NamedLimit = RateLimit & Named;

export const QUERY_SWITCHES = [
  "parseDoubleUnderscore",
  "parseNumber",
  "parseBoolean",
  "parseNull",
  "parseArray",
] as const;

export type QueryParser = Partial<Record<(typeof QUERY_SWITCHES)[number], boolean>>;

export interface BodyParser {
  parser: "json" | "urlencoded" | "text" | "raw" | "multipart";
  /** Checked, and passed on to the parser as they are. */
  options: Record<string, Value>;
}

export interface Compression {
  level?: number;
  threshold?: number | string;
  memLevel?: number;
  chunkSize?: number;
  /** Code when it is one of zlib's constants. */
  strategy?: number | Code;
  filter?: Code;
}

export interface FileLimits {
  maxSize?: number;
  /** Extensions such as `.png` and media types such as `image/*`, in lower case, or a pattern. */
  allowedFileTypes?: string[] | RegExpValue;
}

export interface Uploads extends FileLimits {
  type: "single" | "array" | "fields";
  /** `span` is that of the name, up to its first bracket. */
  fields: { name: string; maxCount: number; span: Span }[];
  /** Below the storage's root. Without it, a file goes to the folder of its kind. */
  uploadDir?: string;
  attachToBody?: "pathname" | "url" | "file" | false;
  deleteOnError?: boolean;
}

/** JSON for the OpenAPI document, in which a validator may stand for a schema. */
export type Described = null | string | number | boolean | Validator | Described[] | Members;

export type Members = { [key: string]: Described };

/** A response or a request body in OpenAPI's full form, whichever form it was written in. */
export type ApiContent = Members;

export interface OpenApi {
  summary?: string;
  description?: string;
  tags?: string[];
  operationId?: string;
  deprecated?: boolean;
  responses?: Record<string, ApiContent>;
  requestBody?: ApiContent;
  parameters?: Members[];
}
