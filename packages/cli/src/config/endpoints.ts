import * as kit from "../../../../templates/lib/endpoint-kit.js";
import type {
  Credentials,
  OfApp,
  Parsed,
  Query,
  Recover,
  Row,
} from "../../../../templates/lib/endpoints/functions.js";
import type { GNParam } from "../../../../templates/lib/endpoints/gn-param.js";
import type { ValueOf } from "../../../../templates/lib/endpoints/params.js";
import type { RouteOptions } from "./models.js";

export type {
  Context,
  Credentials,
  Descr,
  Format,
  GNParamOptions,
  Parse,
  PTArgs,
  PTKind,
  PTOpts,
  Query,
  Recover,
  Row,
  Sanitizer,
} from "../../../../templates/lib/endpoint-kit.js";
export { GNParam, PT, PType } from "../../../../templates/lib/endpoint-kit.js";

export type EndpointMethod = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

/**
 * Parameters by the name that clients send, in any letter case. `true` takes one from `__DEFAULTS`,
 * `["REQUIRED"]` takes a version of it, and on a method `false` drops one of the endpoint's.
 */
export type Params = Record<string, GNParam | boolean | readonly string[]>;

type Own<Options> = (Options extends { Desc: infer Desc } ? Desc : unknown) &
  (Options extends { Default: infer Default } ? { default: Default } : unknown) &
  (Options extends { Format: infer Format } ? { format: Format } : unknown);

type Shared<Key> =
  OfApp<"params", object> extends Record<Key & string, infer Value> ? Value : unknown;

/**
 * `cls` as far as the config tells. Whether a value can be absent depends on the route's path, so
 * only the generated code checks that.
 */
type Values<P> = {
  [Key in keyof P]: P[Key] extends GNParam<infer Options>
    ? ValueOf<Own<Options> & { required: true }>
    : Shared<Key>;
} & Row;

/** What the OpenAPI document says of a method. */
export interface EndpointDoc {
  Summary?: string;
  Description?: string;
  /** By name. A text joins the description; other data is an example of the result. */
  Examples?: Record<string, unknown>;
  /** Headers to check and to put in `cls`. `true` takes one from `__DEFAULTS.Headers`. */
  Headers?: Params;
  /** The same as `Headers`. */
  Header?: Params;
}

/** What an endpoint sets for all its methods, and a method for itself. */
export interface SharedOptions<P = Params> extends RouteOptions {
  /**
   * The path after the endpoint's name. It may hold constraints (`"/:id(\\d+)/"`), optional parts
   * (`"/:page?"`, `"(?:/by/:name)?"`) and alternatives (`"/:id(\\d+)|:slug"`).
   */
  Scheme?: string | null;
  /**
   * Puts the parent's whole path, with its parameters, before this one. `true` takes the parent's
   * path for the same method, and a method's name its path for that one.
   */
  Merge?: boolean | EndpointMethod | null;
  /** A method's are merged with its endpoint's. */
  Params?: P;
  /** Turns a list of rows into an object, by this field. */
  Key?: string | null;
  /** Names from the top-level `limits`. */
  Limits?: readonly string[] | null;
  /** Paths of GET routes, such as `"/user/:uid/settings"`, to fill in and return under `links`. */
  Links?: readonly string[] | null;
  Doc?: EndpointDoc | null;
  /** For admins only. It does not reach the endpoints below this one. */
  Private?: boolean | null;
}

interface Runs<P, Result> {
  /**
   * One SQL statement in lines, where `:NAME:` is a bound value from `Params`, or a function that
   * returns the result. Without it, a stub is written once under `src/modules/`.
   */
  Query?: string | readonly string[] | Query<Values<P>, OfApp<"user">, Result>;
}

/** The steps of a `RouteAU` method. */
export interface Proc<Cls = Row, Result = unknown> {
  /**
   * `true` reads Basic credentials into `cls.username` and `cls.password`. A function runs first,
   * and what it returns is added to `cls`.
   */
  Decrypt?: boolean | Query<Cls, OfApp<"user"> | undefined>;
  /** Runs in place of `Main` when nobody is logged in, and so opens the route to anyone. */
  NoData?: Query<Cls, undefined>;
  /** The same as `Query`. */
  Main?: string | readonly string[] | Query<Cls, OfApp<"user">, Result>;
  /** Runs when a step throws. What it returns is the result; if undefined, the error stands. */
  Error?: Recover<Cls>;
}

interface Steps<P, Result> {
  Proc?: Proc<Values<P> & Credentials, Result>;
}

/** What the callback of a `RouteDB` method returns. */
export interface DataMethod<Outer = Params, P = Params, Result = unknown>
  extends SharedOptions<P>, Runs<Outer & P, Result> {
  /** Shapes the result, in place of `Key`. */
  Parse?: { parse(result: Parsed<Result>): unknown }["parse"] | null;
}

/** What the callback of a `RouteAU` method returns. */
export interface AuthMethod<Outer = Params, P = Params, Result = unknown>
  extends DataMethod<Outer, P, Result>, Steps<Outer & P, Result> {}

/** What the callback of a `MID` returns. */
export interface MidMethod<Outer = Params, P = Params>
  extends
    Pick<SharedOptions<P>, "Params" | "Doc">,
    Runs<Outer & P, unknown>,
    Steps<Outer & P, unknown> {}

interface Methods<Outer, P, Result> {
  data: DataMethod<Outer, P, Result>;
  auth: AuthMethod<Outer, P, Result>;
}

/** The options of an endpoint, but for its methods. */
export interface EndpointOptions<
  P = Params,
  Mid = Params,
  Result = Row[],
> extends SharedOptions<P> {
  /** Every endpoint above this one in its base, outermost first and without `"/"`. */
  Subs?: readonly string[] | null;
  /** The same as `Subs`. */
  Sub?: readonly string[] | null;
  /** The methods that the endpoint has. If given, it must agree with the callbacks. */
  Methods?: readonly (EndpointMethod | "MID")[];
  /** Shapes the result of each method, in place of `Key`. */
  Parse?: ((result: Result) => unknown) | null;
  /** Runs before the methods of this endpoint and of all below it. To stop one, throw or respond. */
  MID?: () => MidMethod<P, Mid>;
}

/** An endpoint, as `RouteDB` and `RouteAU` make it. */
export interface Endpoint {
  readonly options: object;
}

/** The type parameters carry each method's `Params` and result to its functions. */
interface EndpointClass<Kind extends "data" | "auth"> {
  new <
    P extends Params = Params,
    Mid extends Params = Params,
    Get extends Params = Params,
    Post extends Params = Params,
    Put extends Params = Params,
    Patch extends Params = Params,
    Delete extends Params = Params,
    Got = unknown,
    Posted = unknown,
    Replaced = unknown,
    Patched = unknown,
    Deleted = unknown,
    Result = Row[],
  >(
    options?: EndpointOptions<P, Mid, Result> & {
      GET?: () => Methods<P, Get, Got>[Kind];
      POST?: () => Methods<P, Post, Posted>[Kind];
      PUT?: () => Methods<P, Put, Replaced>[Kind];
      PATCH?: () => Methods<P, Patch, Patched>[Kind];
      DELETE?: () => Methods<P, Delete, Deleted>[Kind];
    },
  ): Endpoint;
  /** An endpoint that is only a name, for others to list in `Subs`. */
  Namespace(): Endpoint;
}

/** An endpoint whose methods answer with a `Query`. */
export const RouteDB: EndpointClass<"data"> = kit.RouteDB;

/** An endpoint whose methods answer with a `Proc`, which can tell callers from strangers. */
export const RouteAU: EndpointClass<"auth"> = kit.RouteAU;

/** Parameters and headers that any endpoint can take by name. */
export interface EndpointDefaults {
  /** `Page` and `Limit` are built in. */
  Params?: Record<string, GNParam>;
  Headers?: Record<string, GNParam>;
  /** The same as `Headers`. */
  Header?: Record<string, GNParam>;
}

/** The endpoints under one first segment. */
export interface EndpointBase {
  /** By name, which is a segment of the path in lower case. `"/"` is the base itself. */
  Actions: Record<string, Endpoint>;
}

/** Bases by name, which is the first segment of their paths in lower case. */
export interface EndpointTree {
  __DEFAULTS?: EndpointDefaults;
  [base: string]: EndpointBase | EndpointDefaults | undefined;
}

/** One tree, or a list of trees whose bases and `__DEFAULTS` are merged. */
export type Endpoints = EndpointTree | readonly EndpointTree[];
