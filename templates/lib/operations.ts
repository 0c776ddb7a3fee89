import type { Interceptors } from "./intercept.js";
import type { Query } from "./query/parse.js";
import type { ListReply, RowReply } from "./reply.js";
import type { Wire } from "./wire.js";

export interface ModelTypes {
  /** Every stored field. */
  row: object;
  /** The fields that are never sent. */
  hidden?: string;
  /** The path parameters of a route about one row. */
  params?: object;
  /** Those of a route about the whole collection, which only a nested resource has. */
  parents?: object;
  create?: object;
  update?: object;
  query: Query;
  /** `req.user`, in an app with login. */
  user?: unknown;
}

/** A part that the model has, or else `Otherwise`. */
type Part<Model, Name extends keyof ModelTypes, Otherwise> =
  Model extends Record<Name, infer Type> ? Type : Otherwise;

/** An interceptor may also fill the fields that a client cannot. */
type Body<Model extends ModelTypes, Name extends "create" | "update"> = Part<Model, Name, object> &
  Omit<Partial<Model["row"]>, keyof Part<Model, Name, object>>;

/** `fields` decides which fields are there; these are the ones that are by default. */
type Shown<Model extends ModelTypes> = Wire<
  Omit<Model["row"], Part<Model, "hidden", never> & string>
> &
  Record<string, unknown>;

type Input<Model extends ModelTypes, Params extends "params" | "parents", Sent, Asked> = {
  params: Part<Model, Params, object> & object;
  body: Sent;
  query: Asked;
} & (Model extends { user: infer User } ? { user: User } : unknown);

type Filtered<Model extends ModelTypes, Sent> = Input<Model, "parents", Sent, Model["query"]>;

/** Only `fields` applies where a route does not look for rows by a filter. */
type Unfiltered<Model extends ModelTypes, Params extends "params" | "parents", Sent> = Input<
  Model,
  Params,
  Sent,
  Pick<Model["query"], "select">
>;

/** The type of each export that a model's interceptors module may have. */
export type ModelInterceptors<
  M extends ModelTypes,
  One = RowReply<Shown<M>>,
  Many = ListReply<Shown<M>>,
> = Interceptors<"FindMany" | "DeleteMany", Filtered<M, undefined>, Many> &
  Interceptors<"UpdateMany", Filtered<M, Body<M, "update">>, Many> &
  Interceptors<"CreateOne", Unfiltered<M, "parents", Body<M, "create">>, One> &
  Interceptors<"CreateMany", Unfiltered<M, "parents", Body<M, "create">[]>, Many> &
  Interceptors<"FindOne" | "DeleteOne", Unfiltered<M, "params", undefined>, One> &
  Interceptors<"UpdateOne", Unfiltered<M, "params", Body<M, "update">>, One>;
