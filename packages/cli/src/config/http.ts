import type { IncomingMessage, ServerResponse } from "node:http";
import type { NextFunction, Request, Response } from "express";
import type { AccessOptions } from "./access.js";
import type { RouteOptions } from "./models.js";
import type { Uploads, UploadsConfig } from "./uploads.js";

export type * from "./uploads.js";

/** A zod schema, or a class with class-validator decorators. */
export type Validator = { _zod: unknown } | (new () => object);

/** A route's validators. Each part replaces that of a wider level, and `false` lifts it. */
export interface Validation {
  /** On a model, it replaces the generated schema, but opens no field that clients cannot write. */
  body?: Validator | false;
  /** Text becomes the number, boolean or list that the validator expects. */
  query?: Validator | false;
  params?: Validator | false;
}

/** Express's own type for what only a validator or the schema knows. The output has the real one. */
type Unchecked = Request["body"];

/** The request that a function written in the config gets. */
export type ConfigRequest<Params = Unchecked, Body = Unchecked, Query = Unchecked> = Request<
  Params,
  unknown,
  Body,
  Query
> & {
  /** The caller's row, in an app with login. */
  user: Unchecked;
};

/** An Express function. One written in place gets these types, and any other keeps its own. */
export type Middleware<Req = ConfigRequest> =
  | ((req: Req, res: Response, next: NextFunction) => unknown)
  | CallableFunction;

export interface RateLimit {
  /** The length of a window, in milliseconds. */
  windowMs: number;
  /** The requests that one client may make in a window. */
  max: number;
  /** The `message` of the 429. "Too many requests" by default. */
  message?: string;
  /** Who is counted. By default the client's address. It runs before authentication. */
  keyGenerator?: (req: Request, res: Response) => string | Promise<string>;
  /** True lets a request pass uncounted. */
  skip?: (req: Request, res: Response) => boolean | Promise<boolean>;
  /** Counts only the requests that fail. */
  skipSuccessfulRequests?: boolean;
}

/** How the query string is read. Each switch is on unless it is false. */
export interface QueryParser {
  /** `price__gte=5` means `price[gte]=5`. */
  parseDoubleUnderscore?: boolean;
  /** `5` becomes a number. On model routes the field's type decides instead. */
  parseNumber?: boolean;
  /** `true` and `false` become booleans. On model routes the field's type decides instead. */
  parseBoolean?: boolean;
  /** `null` becomes null. */
  parseNull?: boolean;
  /** `a,b` becomes a list. */
  parseArray?: boolean;
}

interface ParserOptions {
  /** The largest body, in bytes or such as "10mb". "1mb" by default. */
  limit?: number | string;
  /** The media types to parse. */
  type?: string | readonly string[] | ((req: IncomingMessage) => unknown);
  /** Whether to take a compressed body. True by default. */
  inflate?: boolean;
  /** Sees the bytes before they are parsed, and throws to refuse them. */
  verify?: (req: IncomingMessage, res: ServerResponse, bytes: Buffer, encoding: string) => void;
}

/** One of Express's parsers with its options, or `multipart` for the text fields of a form. */
export type BodyParser =
  | {
      parser: "json";
      options?: ParserOptions & {
        strict?: boolean;
        reviver?: (key: string, value: unknown) => unknown;
      };
    }
  | {
      parser: "urlencoded";
      options?: ParserOptions & { extended?: boolean; parameterLimit?: number; depth?: number };
    }
  | { parser: "raw"; options?: ParserOptions }
  | { parser: "text"; options?: ParserOptions & { defaultCharset?: string } }
  | { parser: "multipart"; options?: { fields?: number; fieldSize?: number } };

/** The options of the `compression` package. */
export interface Compression {
  /** For gzip and deflate: 0 for none, to 9 for the most. */
  level?: number;
  /** The smallest response to compress. "1kb" by default. */
  threshold?: number | string;
  /** Whether to compress this response. */
  filter?: (req: Request, res: Response) => boolean;
  /** 1 to 9. 8 by default. */
  memLevel?: number;
  /** One of zlib's strategy constants. */
  strategy?: number;
  /** In bytes. 16384 by default. */
  chunkSize?: number;
}

/** A schema; `{ content: schema, description }`; or OpenAPI's full form, with media types. */
export type DocumentedBody = Validator | Record<string, unknown>;

/** Adds to what the route's kind and validators say of it in the OpenAPI document. */
export interface OpenApi {
  summary?: string;
  description?: string;
  tags?: readonly string[];
  operationId?: string;
  deprecated?: boolean;
  /** By status. A schema is a zod schema, a class or plain JSON Schema. */
  responses?: Record<number | string, DocumentedBody>;
  requestBody?: DocumentedBody;
  parameters?: readonly {
    name: string;
    in: "query" | "header" | "path" | "cookie";
    [key: string]: unknown;
  }[];
}

/** How a route treats its requests and responses. */
export interface HttpOptions {
  /** Checks the request, and puts the results in `req.body`, `req.query` and `req.params`. */
  validation?: Validation | false;
  /** A counter for each route that this reaches, in place of the global one. `false` for none. */
  rateLimit?: RateLimit | false;
  /** Names from the top-level `limits`. Routes that share a name share its counter. */
  limits?: readonly string[] | string;
  /** Takes files from a multipart form. */
  uploads?: Uploads | false;
  /** `false` leaves the route out of the document. */
  openapi?: OpenApi | boolean;
  /** `false` leaves all values as text. */
  queryParser?: QueryParser | boolean;
  /** The parsers to try, in place of JSON. `false` leaves the body unread. */
  bodyParser?: readonly BodyParser[] | BodyParser | false;
  /** Takes the place of the app's global compression. */
  compression?: Compression | boolean;
  /** Express functions, run in order after validation. They replace those of a wider level. */
  middleware?: readonly Middleware[] | Middleware;
  /** Another place for `uploads` and `openapi`. */
  experimental?: Pick<HttpOptions, "uploads" | "openapi">;
}

/** `authentication` and `allow` guard both the page and the document, which are otherwise public. */
export interface DocsConfig extends Pick<AccessOptions, "authentication" | "allow"> {
  title?: string;
  version?: string;
  description?: string;
  /** Where the page is served, below the prefix. "/docs" by default. */
  path?: string;
}

/** The top-level settings for HTTP. */
export interface HttpSettings {
  /** Rate limits by name, for routes to share through their `limits`. */
  limits?: Record<string, RateLimit>;
  /** One counter for all the routes that have no `rateLimit` of their own. None by default. */
  rateLimit?: RateLimit | false;
  /** Adds the upload routes. */
  uploads?: UploadsConfig | boolean;
  /** The interactive page and the document's `info`. `false` drops the page and its package. */
  docs?: DocsConfig | boolean;
}

type Checked<Given, Part extends keyof Validation, Otherwise> =
  Given extends Record<Part, infer Type>
    ? Type extends { _zod: { output: infer Output } }
      ? Output
      : Type extends new () => infer Instance
        ? Instance
        : Otherwise
    : Otherwise;

export interface CustomRoute<Given = unknown> extends Omit<RouteOptions, "validation"> {
  /** Checks the request, and puts the results in `req.body`, `req.query` and `req.params`. */
  validation?: Given & (Validation | false);
  /** An Express function. Without it, a typed stub is written once under `src/modules/`. */
  handler?: Middleware<
    ConfigRequest<
      Checked<Given, "params", object> & Record<string, Unchecked>,
      Checked<Given, "body", Unchecked>,
      Checked<Given, "query", Unchecked>
    >
  >;
}

/** Custom routes by method and path, such as `"POST /reports/generate"`. */
export type CustomRoutes<Validations = Record<string, unknown>> = {
  [Key in keyof Validations]: CustomRoute<Validations[Key]>;
};
