import type { Row } from "./functions.js";
import type { Checker } from "./ptype.js";

/** How a parameter is checked and documented. */
export interface Descr {
  /** Such as `PT.Int({ min: 1 })`. Without one, any value passes as it was sent. */
  type?: Checker;
  description?: string;
  /** Makes a request without it a 400, whatever its `Default`. */
  required?: boolean;
  /** Where it is sent; `query` covers the body. By default `path`, if the route's path names it. */
  to?: "path" | "query" | "header";
  /** Leaves it out of the OpenAPI document. */
  hidden?: boolean;
}

export interface GNParamOptions {
  /** A title for the documentation. The name that clients send is the parameter's key. */
  Name?: string;
  /** The value when none is sent. */
  Default?: unknown;
  /**
   * Works out the final value. `cls` holds all values of the request by their names in lower case.
   * If it returns undefined, `Default` applies. A throw refuses the request with a 400.
   */
  Format?(cls: Row): unknown;
  /** Further names that a client may send it by. */
  Aliases?: readonly string[];
  Desc?: Descr;
}

/** A parameter of an endpoint, in its path, query string, body or headers. */
export class GNParam<Options extends GNParamOptions = GNParamOptions> {
  readonly versions = new Map<string, GNParamOptions>([["REQUIRED", { Desc: { required: true } }]]);

  constructor(readonly options?: Options) {}

  /** Declares a variant, which an endpoint asks for as `{ Key: ["NAME"] }`. */
  AddVersion(name: string, overrides: GNParamOptions = {}): this {
    this.versions.set(name, overrides);
    return this;
  }
}
