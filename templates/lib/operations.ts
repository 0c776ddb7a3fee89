import type { Interceptors } from "./intercept.js";
import type { ListReply, RowReply } from "./reply.js";
import type { Wire } from "./wire.js";

export interface ModelTypes {
  /** Every stored field. */
  row: object;
  /** The fields that are never sent. */
  hidden: PropertyKey;
  params: object;
  create: object;
  update: object;
  query: object;
}

/** An interceptor may also fill the fields that a client cannot. */
type Body<Model extends ModelTypes, Sent> = Sent & Omit<Partial<Model["row"]>, keyof Sent>;

/** `fields` decides which fields are there; these are the ones that are by default. */
type Shown<Model extends ModelTypes> = Wire<Omit<Model["row"], Model["hidden"]>> &
  Record<string, unknown>;

type One<Model extends ModelTypes, Operation extends string, Sent = undefined> = Interceptors<
  Operation,
  { params: Model["params"]; body: Sent; query: Model["query"] },
  RowReply<Shown<Model>>
>;

type Many<Model extends ModelTypes, Operation extends string, Sent = undefined> = Interceptors<
  Operation,
  { params: Model["params"]; body: Sent; query: Model["query"] },
  ListReply<Shown<Model>>
>;

/** The type of each export that a model's interceptors module may have. */
export type ModelInterceptors<Model extends ModelTypes> = Many<Model, "FindMany"> &
  One<Model, "FindOne"> &
  One<Model, "CreateOne", Body<Model, Model["create"]>> &
  Many<Model, "CreateMany", Body<Model, Model["create"]>[]> &
  One<Model, "UpdateOne", Body<Model, Model["update"]>> &
  Many<Model, "UpdateMany", Body<Model, Model["update"]>> &
  One<Model, "DeleteOne"> &
  Many<Model, "DeleteMany">;
