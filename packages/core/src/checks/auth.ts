import { privilegedFields } from "../lower/models/caller-fields.js";
import { folderNames } from "../lower/models/folders.js";
import { readHooks } from "../lower/models/hooks.js";
import { adminRole, isNever } from "../policy/index.js";
import { exportedNames } from "../project/exported-names.js";
import type { BaseContext, Context } from "../table/context.js";
import type { RouteTable } from "../table/route.js";
import { allRoutes } from "../table/route.js";
import type { Span } from "../source/span.js";
import type { Auth, Login } from "../table/auth.js";
import { unfilledBySignup } from "../lower/auth/signup.js";

/** The checks that need the finished table. */
export function checkAuth(table: RouteTable, context: Context): void {
  const { auth } = table;
  if (!auth) return;
  const { findings } = context;
  const privileged = privilegedFields(table);
  for (const [field, span] of auth.login?.signup ?? []) {
    // A key is set once, at signup, and cannot be another user's.
    if (!privileged.has(field) || (auth.key.fields.length === 1 && auth.key.fields[0] === field)) {
      continue;
    }
    const message = `Access depends on "${field.name}", and as a signup field users choose it themselves.`;
    findings.warn("privileged-signup-field", span, message, {
      hint: "Take it out of signup, so that only admins can write it.",
    });
  }
  checkAdmins(table, auth, context);
}

function checkAdmins(table: RouteTable, auth: Auth, { findings }: Context): void {
  const { role, admin, login, span } = auth;
  if (admin) return;
  const given = role?.default?.kind === "value" ? [role.default.value].flat() : [];
  if (role && login?.hasSignup && given.some((name) => name === adminRole(role))) {
    const message = `Everyone who signs up becomes an admin, by the default of "${role.name}".`;
    findings.warn("privileged-signup-field", span, message, {
      hint: "Change the field's @default, or close signup with signup: false.",
    });
  }
  const isForAdmins = allRoutes(table).some(({ access }) => access.isForAdmins);
  if (isNever(table.admin) && isForAdmins) {
    findings.warn("bad-value", span, "Some routes are for admins only, but nobody can be one.", {
      hint: `Give ${auth.model.name} a role field that can be "admin", or write a rule: admin: "@req_user.isAdmin=true".`,
    });
  }
}

/** Reports a user model of which signup could never make a row. */
export function checkSignupFills(auth: Auth, login: Login, span: Span, context: BaseContext): void {
  const { findings, host, layout } = context;
  const { model } = auth;
  if (!login.hasSignup) return;
  if (!model.isCreatable) {
    const message = `Signup cannot create a ${model.name}, which has a required Unsupported field.`;
    findings.error("bad-value", span, message, { hint: "Close signup with signup: false." });
    return;
  }
  const unfilled = unfilledBySignup(model, login);
  if (unfilled.length === 0) return;
  const interceptors = host.readFile(`${layout.modules}/auth/auth.interceptors.ts`) ?? "";
  if (exportedNames(interceptors).some(({ name }) => name === "beforeSignup")) return;
  if (readHooks(folderNames(context).get(model) ?? "", context).has("creating")) return;
  const names = unfilled.map(({ name }) => `"${name}"`).join(", ");
  const mayList = unfilled.every((field) => field !== auth.role && field !== auth.tokenVersion);
  findings.error(
    "bad-value",
    span,
    `Signup has no value for ${names}, which ${model.name} requires.`,
    {
      hint: `${mayList ? "List each in signup, give it" : "Give each"} a @default, fill it in a beforeSignup interceptor or a creating hook, or close signup with signup: false.`,
    },
  );
}
