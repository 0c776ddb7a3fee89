import { privilegedFields } from "../lower/models/caller-fields.js";
import { adminRole } from "../policy/index.js";
import type { Auth } from "../table/auth.js";
import type { Context } from "../table/context.js";
import type { RouteTable } from "../table/route.js";
import { allRoutes } from "../table/route.js";
import { isNever } from "../table/rule.js";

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
