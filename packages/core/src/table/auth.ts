import type { Entries } from "../config/expect.js";
import type { Code, Value } from "../config/value.js";
import type { Model, UniqueKey, ValueField } from "../schema/data-model.js";
import type { Span } from "../source/span.js";

/** The `auth` section. It has either `login` or `resolve`. */
export interface Auth {
  /** Where the section is written. */
  span: Span;
  model: Model;
  key: UniqueKey;
  password?: ValueField;
  role?: ValueField;
  tokenVersion?: ValueField;
  /** The rule that makes a caller an admin, as written. */
  admin?: Value;
  /** The rule that an account must meet to count at all, as written. */
  active?: Value;
  /** The model of `{role, resource, action}` rows. */
  permissions?: Model;
  /** The app's own function from a request to its user. */
  resolve?: Code;
  login?: Login;
}

/** What the generated login routes need. */
export interface Login {
  username: ValueField;
  password: ValueField;
  hasSignup: boolean;
  /** The fields that users may set on their own row, each with the place that names it. */
  signup: ReadonlyMap<ValueField, Span>;
  /** The life of a token, in seconds. */
  expiresIn: number;
  /** The failed attempts allowed for one name from one address. Absent when there is no limit. */
  rateLimit?: { windowMs: number; max: number };
  /** What `auth.routes` says of each operation. */
  routes: Partial<Record<AuthOperation, LoginRouteOptions>>;
}

export const LOGIN_ROUTE_OPTIONS = [
  "disabled",
  "path",
  "method",
  "validation",
  "rateLimit",
] as const;
export type LoginRouteOptions = Entries<(typeof LOGIN_ROUTE_OPTIONS)[number]> & { span: Span };

export const AUTH_OPERATIONS = [
  "signup",
  "login",
  "logout",
  "updatePassword",
  "getMe",
  "updateMe",
  "deleteMe",
] as const;
export type AuthOperation = (typeof AUTH_OPERATIONS)[number];

export interface AuthTarget {
  kind: "auth";
  operation: AuthOperation;
  auth: Auth;
  login: Login;
}
