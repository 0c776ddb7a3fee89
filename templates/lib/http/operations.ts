import type { Checked } from "./handler.js";
import type { Interceptors } from "./intercept.js";
import type { Query } from "../query/parse.js";
import type { ListReply, RowReply } from "../read/reply.js";
import type { Wire } from "../wire.js";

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
  /** The operations whose every route requires login. */
  loggedIn?: string;
  /** `req.query`, for each operation that has a validator for it. */
  validated?: object;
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

type For<M extends ModelTypes, Operation extends string, In extends Checked, Reply> = Interceptors<
  Operation,
  In,
  Reply,
  Operation extends Part<M, "loggedIn", never> ? { user: NonNullable<M["user"]> } : unknown,
  Part<M, "validated", object> extends Record<Operation, infer Type> ? { query: Type } : unknown
>;

/** The type of each export that a model's interceptors module may have. */
export type ModelInterceptors<
  M extends ModelTypes,
  One = RowReply<Shown<M>>,
  Many = ListReply<Shown<M>>,
> = For<M, "FindMany", Filtered<M, undefined>, Many> &
  For<M, "DeleteMany", Filtered<M, undefined>, Many> &
  For<M, "UpdateMany", Filtered<M, Body<M, "update">>, Many> &
  For<M, "CreateOne", Unfiltered<M, "parents", Body<M, "create">>, One> &
  For<M, "CreateMany", Unfiltered<M, "parents", Body<M, "create">[]>, Many> &
  For<M, "FindOne", Unfiltered<M, "params", undefined>, One> &
  For<M, "DeleteOne", Unfiltered<M, "params", undefined>, One> &
  For<M, "UpdateOne", Unfiltered<M, "params", Body<M, "update">>, One>;
