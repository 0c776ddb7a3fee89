// What code from the config imports in place of the generator's package.
export { PT } from "./endpoints/catalogue.js";
export type {
  Context,
  Credentials,
  Format,
  Parse,
  Query,
  Recover,
  Row,
} from "./endpoints/functions.js";
export { type Descr, GNParam, type GNParamOptions } from "./endpoints/gn-param.js";
export { PType } from "./endpoints/ptype.js";
export type { PTArgs, PTKind, PTOpts, Sanitizer } from "./endpoints/type-options.js";

/** An endpoint of the config. Here it is only data, for code that mentions its tree. */
export class RouteDB {
  constructor(readonly options: object = {}) {}

  static Namespace(): RouteDB {
    return new this();
  }
}

export class RouteAU extends RouteDB {}
