import { contentSpan } from "../../config/expect.js";
import type { Value } from "../../config/value.js";
import { exportedNames } from "../../project/exported-names.js";
import type { Field, Model, ValueField } from "../../schema/data-model.js";
import { valueFields } from "../../schema/data-model.js";
import type { Span } from "../../source/span.js";
import type { Auth, Login } from "../../table/auth.js";
import type { BaseContext } from "../../table/context.js";
import { folderNames } from "../models/folders.js";
import { readHooks } from "../models/hooks.js";

type UserFields = Pick<Auth, "model" | "password" | "role" | "tokenVersion">;

/** Why users may not set a field themselves, and what to do instead. */
function objection(field: Field, auth: UserFields): [reason: string, hint: string] | undefined {
  if (field === auth.role) {
    return ["users would choose their own role", "Remove it, and give the field a @default."];
  }
  if (field === auth.tokenVersion) return ["it is what ends old tokens", "Remove it."];
  if (field === auth.password || field.name === "password") {
    return ["signup always takes the password, and update-password changes it", "Remove it."];
  }
  if (field.kind !== "relation") return undefined;
  const keys = field.isList ? [] : field.from.map(({ name }) => `"${name}"`);
  const hint = keys.length > 0 ? `List its foreign key instead: ${keys.join(", ")}.` : "Remove it.";
  return ["it is a relation", hint];
}

/** The fields that `auth.signup` lists. */
export function readSignup(
  value: Value | undefined,
  auth: UserFields,
  { expect, findings }: BaseContext,
): Map<ValueField, Span> {
  const { model } = auth;
  const listed = new Map<ValueField, Span>();
  if (value?.kind === "boolean") return listed;
  for (const item of expect.array(value, "an array of field names, or false") ?? []) {
    const name = expect.string(item);
    if (!name) continue;
    const span = contentSpan(name);
    const field = findings.resolve({
      name: name.value,
      span,
      among: model.fields,
      offer: () => model.fields.filter((other) => !objection(other, auth)),
      kind: "field",
      code: "unknown-field",
      message: `${model.name} has no field "${name.value}".`,
    });
    if (!field) continue;
    const [reason, hint] = objection(field, auth) ?? [];
    if (reason) {
      const message = `"${field.name}" cannot be a signup field: ${reason}.`;
      findings.error("bad-value", span, message, { hint });
    } else if (field.kind !== "relation") listed.set(field, span);
  }
  return listed;
}

/** The required fields for which a create has no value, when it is given only `sent`. */
export function unfilledFields(model: Model, sent: readonly ValueField[]): ValueField[] {
  return valueFields(model).filter(
    (field) =>
      !(field.isOptional || field.isList || field.isUpdatedAt || field.default) &&
      !sent.includes(field),
  );
}

export function unfilledBySignup(model: Model, login: Login): ValueField[] {
  return unfilledFields(model, [login.username, login.password, ...login.signup.keys()]);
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
