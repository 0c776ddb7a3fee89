import { upperFirst } from "../../source/words.js";
import type { Access } from "../../table/access.js";
import type { AuthOperation, AuthTarget } from "../../table/auth.js";
import type { Context } from "../../table/context.js";
import type { ModelApi } from "../../table/model-api.js";
import { ACCESS_OPTIONS } from "../../table/options.js";
import { fixedSegments } from "../../table/path.js";
import type { Method, Route } from "../../table/route.js";
import { ALWAYS } from "../../table/rule.js";
import { resolveOptions } from "../options/resolve.js";

const OPEN = { caller: ALWAYS, row: ALWAYS, filter: ALWAYS, layers: [] };
/** These routes do not even look at a token. */
const ANYONE: Access = { ...OPEN, login: "none", summary: "anyone" };
const LOGGED_IN: Access = { ...OPEN, login: "required", summary: "logged in" };

const SHAPES: [AuthOperation, Method, path: string, Access][] = [
  ["signup", "POST", "auth/signup", ANYONE],
  ["login", "POST", "auth/login", ANYONE],
  ["logout", "DELETE", "auth/logout", LOGGED_IN],
  ["updatePassword", "POST", "auth/update-password", LOGGED_IN],
  ["getMe", "GET", "users/me", LOGGED_IN],
  ["updateMe", "PATCH", "users/me", LOGGED_IN],
  ["deleteMe", "DELETE", "users/me", LOGGED_IN],
];

/** The defaults that could lock people out. */
const IGNORED = new Set<string>([...ACCESS_OPTIONS, "disabled", "validation"]);

/** The login routes. An app with `resolve` has none. */
export function authRoutes(_models: readonly ModelApi[], context: Context): Route<AuthTarget>[] {
  const { auth } = context;
  if (!auth?.login) return [];
  const { login, span } = auth;
  const defaults = Object.fromEntries(
    Object.entries(context.defaults).filter(([key]) => !IGNORED.has(key)),
  );
  const narrowed = { ...context, defaults };
  const shapes = SHAPES.filter(([operation]) => operation !== "signup" || login.hasSignup);
  return shapes.map(([operation, method, path, access]) => {
    const segments = fixedSegments(path);
    const { http } = resolveOptions(
      [],
      { kind: "auth", method, segments, span, rows: [] },
      narrowed,
    );
    return {
      method,
      segments,
      span,
      router: path.startsWith("auth/") ? "auth/auth" : "auth/me",
      interceptors: { module: "auth", operation: upperFirst(operation) },
      access,
      http,
      target: { kind: "auth", operation, auth, login },
    };
  });
}
