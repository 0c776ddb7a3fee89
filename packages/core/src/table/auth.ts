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
}

export type AuthOperation =
  | "signup"
  | "login"
  | "logout"
  | "updatePassword"
  | "getMe"
  | "updateMe"
  | "deleteMe";

export interface AuthTarget {
  kind: "auth";
  operation: AuthOperation;
  auth: Auth;
  login: Login;
}
