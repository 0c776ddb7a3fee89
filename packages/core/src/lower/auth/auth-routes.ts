import type { Value } from "../../config/value.js";
import { upperFirst } from "../../source/words.js";
import type { Access } from "../../table/access.js";
import type { AuthOperation, AuthTarget, Login, LoginRouteOptions } from "../../table/auth.js";
import { AUTH_OPERATIONS, LOGIN_ROUTE_OPTIONS } from "../../table/auth.js";
import type { BaseContext, Context } from "../../table/context.js";
import type { Place } from "../../table/options.js";
import { ACCESS_OPTIONS } from "../../table/options.js";
import { fixedSegments } from "../../table/path.js";
import type { Method, Route } from "../../table/route.js";
import { ALWAYS } from "../../table/rule.js";
import { resolveOptions } from "../options/resolve.js";
import { readPlainPath } from "../options/top-level.js";

const OPEN = { caller: ALWAYS, row: ALWAYS, filter: ALWAYS, layers: [] };
/** These routes do not even look at a token. */
const ANYONE: Access = { ...OPEN, login: "none", summary: "anyone" };
const LOGGED_IN: Access = { ...OPEN, login: "required", summary: "logged in" };

type Methods = [Method, ...Method[]];

const WITH_BODY: Methods = ["POST", "PUT", "PATCH"];
/** Never GET, which a link on another site could send with the cookie. */
const WITHOUT_BODY: Methods = ["DELETE", ...WITH_BODY];

/** The first of `methods` is the usual one. */
const SHAPES: Record<AuthOperation, [path: string, methods: Methods, Access]> = {
  signup: ["auth/signup", WITH_BODY, ANYONE],
  login: ["auth/login", WITH_BODY, ANYONE],
  logout: ["auth/logout", WITHOUT_BODY, LOGGED_IN],
  updatePassword: ["auth/update-password", WITH_BODY, LOGGED_IN],
  getMe: ["users/me", ["GET"], LOGGED_IN],
  updateMe: ["users/me", ["PATCH", "PUT", "POST"], LOGGED_IN],
  deleteMe: ["users/me", WITHOUT_BODY, LOGGED_IN],
};

/** The defaults that could lock people out. */
const IGNORED = new Set<string>([...ACCESS_OPTIONS, "disabled", "validation"]);

/** The section `auth.routes`. */
export function readLoginRoutes(
  value: Value | undefined,
  { expect }: BaseContext,
): Login["routes"] {
  const entries = expect.entries(value, AUTH_OPERATIONS, "auth.routes");
  return Object.fromEntries(
    Object.entries(entries).map(([operation, { keySpan, value: options }]) => [
      operation,
      { span: keySpan, ...expect.entries(options, LOGIN_ROUTE_OPTIONS, "a login route") },
    ]),
  );
}

/** The login routes. An app with `resolve` has none. */
export function authRoutes(context: Context): Route<AuthTarget>[] {
  const { auth, expect, findings } = context;
  if (!auth?.login) return [];
  const { login } = auth;
  const defaults = Object.fromEntries(
    Object.entries(context.defaults).filter(([key]) => !IGNORED.has(key)),
  );
  return AUTH_OPERATIONS.flatMap((operation) => {
    const [usualPath, methods, access] = SHAPES[operation];
    const own: LoginRouteOptions = login.routes[operation] ?? { span: auth.span };
    const { span, path, method: given, disabled: off, validation, rateLimit } = own;
    const method = expect.oneOf(given?.value, methods) ?? methods[0];
    const words = readPlainPath(path?.value, expect);
    if (path && words?.length === 0) expect.mismatch(path.value, `a path such as "/${usualPath}"`);
    const segments = fixedSegments(words?.join("/") || usualPath);
    const place = { kind: "auth", method, segments, span, rows: [] } satisfies Place;
    const levels = [{ disabled: off, validation, rateLimit }];
    const { http, disabled } = resolveOptions(levels, place, { ...context, defaults });

    const body = http.validation?.body;
    if (body && methods === WITHOUT_BODY && method !== "DELETE") {
      findings.error("bad-value", body.span, `${operation} takes no body.`, {
        hint: "Remove this.",
      });
    }
    if (operation === "signup" && !login.hasSignup && !disabled && login.routes.signup) {
      findings.warn(
        "bad-value",
        span,
        "This has no effect, because signup: false closes the route.",
        {
          hint: "Remove one of the two.",
        },
      );
    }
    if (disabled || (operation === "signup" && !login.hasSignup)) return [];
    return {
      method,
      segments,
      span,
      router: usualPath.startsWith("auth/") ? "auth/auth" : "auth/me",
      interceptors: { module: "auth", operation: upperFirst(operation) },
      access,
      http,
      target: { kind: "auth", operation, auth, login },
    };
  });
}
