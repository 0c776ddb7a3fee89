import { contentSpan } from "../config/expect.js";
import type { Entry, ObjectValue, StringValue, Value } from "../config/value.js";
import type { ValueField } from "../schema/data-model.js";
import type { Context } from "../table/context.js";
import type { FieldOperand, LiteralOperand, Rule } from "../table/rule.js";
import { ALWAYS, anyOf, NEVER } from "../table/rule.js";
import { comparison } from "./build.js";
import { checkRule } from "./check.js";
import { PolicyText } from "./policy-text.js";
import { resolveLiteral, valueCandidates } from "./resolve.js";
import { literalOf, typeOf } from "./value-type.js";

/** What `authentication: { … }` asks of a caller. */
export interface Grant {
  rule: Rule;
  roles?: string[];
  permission?: { resource: string; action: string };
}

const NO_SCOPE = { rows: [], params: [] };

/** How the role field spells "admin". Undefined for an enum that has no such value. */
export function adminRole(role: ValueField): string | undefined {
  if (role.kind !== "enum") return typeOf(role)?.name === "String" ? "admin" : undefined;
  const names = role.enum.values.map(({ name }) => name);
  return names.includes("admin") ? "admin" : names.find((name) => name.toLowerCase() === "admin");
}

function hasRole(field: ValueField, roles: LiteralOperand[]): Rule {
  const role: FieldOperand = { kind: "field", side: "caller", via: [], field };
  if (field.isList) return anyOf(roles.map((name) => comparison(name, "in", role)));
  if (roles.length > 1) return comparison(role, "in", { kind: "list", items: roles });
  return roles[0] ? comparison(role, "=", roles[0]) : NEVER;
}

/** `auth.admin`, else the role "admin", else nobody. */
export function adminRule(context: Context): Rule {
  const { admin, role } = context.auth ?? {};
  if (admin) return checkRule(admin, NO_SCOPE, context);
  const [name, type] = role ? [adminRole(role), typeOf(role)] : [];
  const literal = name !== undefined && type ? literalOf(name, type) : undefined;
  return role && literal ? hasRole(role, [literal]) : NEVER;
}

/** What an account must meet to log in, or to be a caller. */
export function activeRule(context: Context): Rule {
  const active = context.auth?.active;
  return active ? checkRule(active, NO_SCOPE, context) : ALWAYS;
}

/** `["a", "b"]`, or `{ roles: ["a", "b"] }` with any descriptive fields beside it. */
function roleNames(value: Value, { expect }: Context): StringValue[] | undefined {
  if (value.kind === "array") return expect.strings(value);
  const roles = value.kind === "object" && value.entries.find(({ key }) => key === "roles");
  if (roles && roles.value.kind !== "undefined") return expect.strings(roles.value);
  return expect.mismatch(value, "an array of roles, or { roles: […] }");
}

function readRoles({ value, keySpan }: Entry, context: Context): Grant {
  const { auth, findings } = context;
  const names = roleNames(value, context);
  if (!names || !auth) return { rule: NEVER };
  const type = auth.role && typeOf(auth.role);
  if (!auth.role || !type) {
    findings.error("bad-value", keySpan, `Roles need a role field on ${auth.model.name}.`, {
      hint: 'Name it in auth.role, or test a relation: allow: "editor=in=@req_user.roles.name".',
    });
    return { rule: NEVER };
  }
  const owner = auth.role.name;
  const roles = names.flatMap((name) => {
    findings.slots.push({ span: contentSpan(name), candidates: () => valueCandidates(type) });
    const word = { text: name.value, start: 0, end: name.value.length, isQuoted: false };
    return (
      resolveLiteral(word, type, owner, new PolicyText(name, NO_SCOPE, context, undefined)) ?? []
    );
  });
  return { rule: hasRole(auth.role, roles), roles: names.map((name) => name.value) };
}

export function readGrant(value: ObjectValue, context: Context): Grant {
  const { expect, findings, auth } = context;
  const entries = expect.entries(value, ["resource", "action", "rule"], "authentication");
  const resource = expect.string(entries.resource?.value)?.value;
  const action = expect.string(entries.action?.value)?.value;
  if (entries.rule) return readRoles(entries.rule, context);
  // A misspelt key, or a value that is no string, has just been reported.
  const isRead = value.entries.every(
    (it) => it.value.kind === "undefined" || (it.key in entries && it.value.kind === "string"),
  );
  if (!auth || !isRead) return { rule: NEVER };
  if (resource === undefined || action === undefined) {
    findings.error("bad-value", value.span, "This names neither roles nor a permission.", {
      hint: "Give rule: […], or both resource and action.",
    });
  } else if (auth.permissions) {
    return { rule: { kind: "permission", resource, action }, permission: { resource, action } };
  } else {
    const message =
      "Without rule, the database says which roles may call, but auth.permissions is not set.";
    findings.error("bad-value", value.span, message, {
      hint: "Add rule: […], or name a model of { role, resource, action } rows in auth.permissions.",
    });
  }
  return { rule: NEVER };
}
