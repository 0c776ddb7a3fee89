import type { Code, Value } from "../config/value.js";
import type { Span } from "../source/span.js";
import type { Segment } from "./path.js";

/** In the order in which `Merge` falls back on a parent's methods. */
export const ENDPOINT_METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;
export type EndpointMethod = (typeof ENDPOINT_METHODS)[number];

/** How a `PType` is made: where it starts, and the data of each later step. */
export interface ParamType {
  value: Value;
  /** Such as `["PT", "L", "Int"]`. Absent for `new PType`. */
  builtin?: string[];
  steps: { kind: "new" | "extend" | "call"; data: Record<string, unknown>; argument?: Value }[];
}

/** A `GNParam`, with the overrides of any version applied. */
export interface ParamDefinition {
  title?: string;
  description?: string;
  default?: Value;
  format?: Code;
  aliases: string[];
  type?: ParamType;
  required: boolean;
  to?: "path" | "query" | "header";
  hidden: boolean;
  /** Set for `Page` and `Limit`, unless the config declares its own. */
  paging?: "page" | "limit";
}

/** An entry of `Params` or `Headers`. */
export interface EndpointParam {
  key: string;
  /** The key, where this entry is written. */
  span: Span;
  /** The key in `__DEFAULTS`, or else this entry's own. Built-in parameters have none. */
  declaration?: Span;
  isHeader: boolean;
  definition: ParamDefinition;
  /** Set for an entry of `__DEFAULTS`. `REQUIRED` is not among the versions. */
  shared?: { origin: object; versions: string[] };
}

/** A parameter, as one method reads it. */
export interface BoundParam extends EndpointParam {
  /** `query` covers the body too, and gives way to a value in the path. */
  in: "path" | "query" | "header";
  /** Whether every path of the method holds it. */
  isInEveryPath: boolean;
}

export type SqlPart =
  | string
  /** With `test`, it stands for the whole of `IN (:NAME:)` or `NOT IN (:NAME:)`. */
  | { param: BoundParam; test?: "in" | "not in" }
  | { page: BoundParam; limit: BoundParam };

export type EndpointQuery =
  | { kind: "function"; code: Code }
  /** `isIndentable` unless a quoted text runs over several lines. */
  | { kind: "sql"; parts: SqlPart[]; returnsRows: boolean; isIndentable: boolean }
  | { kind: "stub" };

/** What a method or a `MID` reads and runs. */
export interface EndpointHandler {
  /** The base's segment. */
  base: string;
  /** The endpoint's key, or `/`. */
  endpoint: string;
  method: EndpointMethod | "MID";
  params: BoundParam[];
  /** From `Query` or `Proc.Main`. */
  query: EndpointQuery;
  decrypt?: true | Code;
  noData?: Code;
  onError?: Code;
}

export type LinkPart = string | { inPath: string } | { param: BoundParam };

export interface EndpointLink {
  name: string;
  /** One for each segment. */
  parts: LinkPart[];
  /** The path of the GET route that it leads to. */
  target: Segment[];
}

export interface EndpointDoc {
  summary?: string;
  description?: string;
  examples: [name: string, example: unknown][];
}

/** One method of an endpoint. */
export interface EndpointOperation extends EndpointHandler {
  method: EndpointMethod;
  /** The base's key, as written. */
  tag: string;
  /** The endpoint's key. */
  declaration: Span;
  /** What its `Scheme`s expand to. Each is a route. */
  paths: Segment[][];
  /** Outermost first. */
  mids: EndpointHandler[];
  key?: string;
  parse?: Code;
  links: EndpointLink[];
  paging?: { page: BoundParam; limit: BoundParam };
  doc: EndpointDoc;
}

export interface EndpointTarget {
  kind: "endpoint";
  operation: EndpointOperation;
  /** The patterns that this route's path parameters must match, by name. */
  constraints: [name: string, pattern: string][];
}

/** The names by which a client may send a parameter, in lower case. */
export function wireNames({ key, definition }: EndpointParam): string[] {
  return [key, ...definition.aliases].map((name) => name.toLowerCase());
}
