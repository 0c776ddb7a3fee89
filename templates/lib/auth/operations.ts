import type { Interceptors } from "../http/intercept.js";
import type { RowReply } from "../read/reply.js";
import type { Wire } from "../wire.js";

export interface AuthTypes {
  /** Every stored field of a user. */
  row: object;
  /** The fields that `/users/me` sends. */
  shown: string;
  caller: object;
  signup: object;
  login: object;
  updatePassword: object;
  updateMe: object;
}

export interface TokenReply {
  accessToken: string;
}

/** An interceptor may also fill the fields that a client cannot. */
type Filled<T extends AuthTypes, Body> = Body & Omit<Partial<T["row"]>, keyof Body>;

/** The type of each export that the interceptors module of the login routes may have. */
export type LoginInterceptors<
  T extends AuthTypes,
  Me = RowReply<Wire<Pick<T["row"], T["shown"] & keyof T["row"]>> & Record<string, unknown>>,
> = Interceptors<"Signup", { body: Filled<T, T["signup"]> }, Me> &
  Interceptors<"Login", { body: T["login"]; user: T["caller"] | undefined }, TokenReply> &
  Interceptors<"UpdatePassword", { body: T["updatePassword"]; user: T["caller"] }, TokenReply> &
  Interceptors<"GetMe", { user: T["caller"] }, Me> &
  Interceptors<"UpdateMe", { body: Filled<T, T["updateMe"]>; user: T["caller"] }, Me> &
  Interceptors<"Logout" | "DeleteMe", { user: T["caller"] }, undefined>;
