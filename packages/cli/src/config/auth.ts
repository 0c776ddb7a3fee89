import type { Request } from "express";
import type { Rule } from "./access.js";
import type { HttpOptions } from "./http.js";

/** How many wrong passwords are allowed. Logins that succeed do not count. */
export interface LoginLimit {
  /** The time in which failures are counted, in milliseconds. 15 minutes by default. */
  windowMs?: number;
  /** Failures for one name from one address; the address has ten times as many in all. 10 by default. */
  max?: number;
}

/** Adjusts one of the login routes. Its `validation.body` adds to the route's own checks. */
export interface LoginRoute<Method> extends Pick<HttpOptions, "validation" | "rateLimit"> {
  /** Leaves the route out. */
  disabled?: boolean;
  /** Its place below the prefix, such as "/register". */
  path?: string;
  method?: Method;
}

type WithBody = LoginRoute<"POST" | "PUT" | "PATCH">;
type WithoutBody = LoginRoute<"DELETE" | "POST" | "PUT" | "PATCH">;

export interface LoginRoutes {
  /** `POST /auth/signup` */
  signup?: WithBody;
  /** `POST /auth/login` */
  login?: WithBody;
  /** `DELETE /auth/logout` */
  logout?: WithoutBody;
  /** `POST /auth/update-password` */
  updatePassword?: WithBody;
  /** `GET /users/me` */
  getMe?: LoginRoute<"GET">;
  /** `PATCH /users/me` */
  updateMe?: WithBody;
  /** `DELETE /users/me` */
  deleteMe?: WithoutBody;
}

/** Login, tokens and roles. Where the schema uses the usual names, `{}` is enough. */
export interface AuthConfig {
  /** The model whose rows are the users. `User` by default. */
  model?: string;
  /** The unique String field that users log in with. By default `email`, `username` or `login`. */
  username?: string;
  /**
   * The String field for the password's hash. It is hashed on every write and never sent.
   * By default `password`, `passwordHash` or `hashedPassword`.
   */
  password?: string;
  /** The field with the user's role: a String, an enum or a list. By default `role` or `roles`. */
  role?: string;
  /** Who is an admin, such as `"@req_user.isAdmin=true"`. By default whoever has the role `admin`. */
  admin?: Rule;
  /** What an account must meet, such as `"@req_user.blocked=false"`. Else its login and tokens get a 401. */
  active?: Rule;
  /** Moves, limits, validates or disables the login routes. */
  routes?: LoginRoutes;
  /**
   * The further fields that users may set on their own row, at signup and by `PATCH /users/me`.
   * None by default. `false` closes signup.
   */
  signup?: readonly string[] | boolean;
  /** An Int field that logout raises, which ends the user's tokens. By default `tokenVersion`. */
  tokenVersion?: string;
  /**
   * A model with the fields `role`, `resource` and `action`. Its rows decide who may call a route
   * that has `authentication: { resource, action }`.
   */
  permissions?: string;
  /** How long a token lasts, in seconds. 7 days by default. */
  expiresIn?: number;
  /** The limit on wrong passwords at login and update-password. `false` turns it off. */
  rateLimit?: LoginLimit | false;
  /**
   * For an app with a login of its own: gives the user's row, or only its key, or nothing for an
   * anonymous caller. It may be async. No login routes are made then.
   */
  resolve?: (req: Request) => unknown;
}
