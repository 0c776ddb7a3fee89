import type { Entries } from "../../config/expect.js";
import { contentSpan } from "../../config/expect.js";
import type { Entry, Value } from "../../config/value.js";
import type { Model, ValueField } from "../../schema/data-model.js";
import { valueFields } from "../../schema/data-model.js";
import type { Span } from "../../source/span.js";
import type { Auth, Login } from "../../table/auth.js";
import type { BaseContext } from "../../table/context.js";
import { readLoginRoutes } from "./auth-routes.js";
import { checkSignupFills, readSignup } from "./signup.js";
import type { FieldOption } from "./user-fields.js";
import {
  fits,
  guessField,
  guessUserModel,
  isText,
  REQUIREMENTS,
  usualFields,
} from "./user-fields.js";

const LOGIN_KEYS = [
  "username",
  "signup",
  "tokenVersion",
  "expiresIn",
  "rateLimit",
  "routes",
] as const;
const KEYS = [
  "model",
  "password",
  "role",
  "admin",
  "active",
  "permissions",
  "resolve",
  ...LOGIN_KEYS,
] as const;
type Section = Entries<(typeof KEYS)[number]>;

const DAY_SECONDS = 24 * 60 * 60;
/** The longest wait that a timer can hold. */
const LONGEST_WINDOW_MS = 2 ** 31 - 1;

/** Undefined without the section, and after reporting a mistake that leaves it unusable. */
export function readAuth(value: Value | undefined, context: BaseContext): Auth | undefined {
  const { expect, findings } = context;
  if (!value || !expect.object(value)) return undefined;
  const before = findings.diagnostics.length;
  const section = expect.entries(value, KEYS, "auth");
  // A misspelt option is one mistake, so what it leaves out is not reported as missing.
  const missingAt = findings.diagnostics.length > before ? undefined : openingOf(value);
  const model = readUserModel(section, missingAt, context);
  if (!model?.key) return undefined;

  const field = (option: FieldOption): ValueField | undefined => {
    const entry = section[option];
    if (entry) return readField(option, entry, model, context);
    const guessed = guessField(option, model);
    const isNeeded = !section.resolve && (option === "username" || option === "password");
    if (!guessed && isNeeded && missingAt) reportMissing(option, model, missingAt, context);
    return guessed;
  };
  const role = field("role");
  const auth: Auth = {
    span: openingOf(value),
    model,
    key: model.key,
    password: field("password"),
    role,
    admin: section.admin?.value,
    active: section.active?.value,
  };
  if (section.role && !role) return undefined;
  if (section.permissions) {
    auth.permissions = readPermissions(section.permissions, auth, context);
    if (!auth.permissions) return undefined;
  }
  if (section.resolve) {
    for (const key of LOGIN_KEYS) warnUnused(section[key], context);
    const resolve = expect.code(section.resolve.value, "a function from a request to its user");
    return resolve && { ...auth, resolve };
  }

  auth.tokenVersion = field("tokenVersion");
  const [username, { password }] = [field("username"), auth];
  const signup = readSignup(section.signup?.value, auth, context);
  if (!username || !password || !areDistinct(section, { username, password, role }, context)) {
    return undefined;
  }
  const signupValue = section.signup?.value;
  const routes = readLoginRoutes(section.routes?.value, context);
  const isSignupOff = expect.boolean(routes.signup?.disabled?.value);
  auth.login = {
    username,
    password,
    hasSignup: !isSignupOff && (signupValue?.kind !== "boolean" || signupValue.value),
    signup,
    expiresIn: expect.integer(section.expiresIn?.value, 1, 400 * DAY_SECONDS) ?? 7 * DAY_SECONDS,
    rateLimit: readRateLimit(section.rateLimit?.value, context),
    routes,
  };
  if (findings.diagnostics.length === before) {
    checkSignupFills(auth, auth.login, section.signup?.keySpan ?? auth.span, context);
  }
  return auth;
}

/** The user model that a section with a mistake most likely means. It reports nothing. */
export function presumeUser(
  value: Value,
  { schema }: BaseContext,
): Pick<Auth, "model" | "password"> | undefined {
  const said = (option: string): string | undefined => {
    const entry =
      value.kind === "object" ? value.entries.find(({ key }) => key === option) : undefined;
    return entry?.value.kind === "string" ? entry.value.value : undefined;
  };
  const model = schema.models.find(({ name }) => name === said("model")) ?? guessUserModel(schema);
  if (!model) return undefined;
  const password = valueFields(model).find(({ name }) => name === said("password"));
  return { model, password: password ?? guessField("password", model) };
}

/** The brace that opens the section, which stands for what the section does not say. */
function openingOf({ span }: Value): Span {
  return { ...span, end: span.start + 1 };
}

function readModel({ value }: Entry, { expect, findings, schema }: BaseContext): Model | undefined {
  const name = expect.string(value, "the name of a model");
  if (!name) return undefined;
  return findings.resolve({
    name: name.value,
    span: contentSpan(name),
    among: schema.models,
    kind: "model",
    code: "unknown-model",
    message: `The schema has no model "${name.value}".`,
  });
}

function readUserModel(
  section: Section,
  missingAt: Span | undefined,
  context: BaseContext,
): Model | undefined {
  const model = section.model ? readModel(section.model, context) : guessUserModel(context.schema);
  const span = section.model?.value.span ?? missingAt;
  const refuse = (message: string, hint: string): undefined => {
    if (span) context.findings.error("bad-value", span, message, { hint });
  };
  if (!model) {
    if (section.model) return undefined;
    return refuse("The schema has no model called User.", 'Name the user model: model: "…".');
  }
  if (!model.key) return refuse(`${model.name} has no unique field.`, "Give it an @id.");
  if (model.isView && !section.resolve) {
    return refuse(`${model.name} is a view, and login writes to it.`, "Name a model instead.");
  }
  return model;
}

function readField(
  option: FieldOption,
  { value }: Entry,
  model: Model,
  { expect, findings }: BaseContext,
): ValueField | undefined {
  const name = expect.string(value, "the name of a field");
  if (!name) return undefined;
  const span = contentSpan(name);
  const field = findings.resolve({
    name: name.value,
    span,
    among: model.fields,
    offer: () => model.fields.filter((other) => fits(option, other, model)),
    kind: "field",
    code: "unknown-field",
    message: `${model.name} has no field "${name.value}".`,
  });
  if (!field) return undefined;
  const { wanted, example } = REQUIREMENTS[option];
  const message = `"${field.name}" (${field.detail}) cannot be the ${option}: it must be ${wanted}.`;
  if (fits(option, field, model)) return field;
  const hint =
    option === "role"
      ? 'Leave role out, and say who is an admin by a rule: admin: "@req_user.isAdmin=true".'
      : `Name a field such as: ${example}`;
  findings.error("bad-value", span, message, { hint });
  return undefined;
}

function reportMissing(option: FieldOption, model: Model, span: Span, context: BaseContext): void {
  const { wanted, example } = REQUIREMENTS[option];
  const [near] = usualFields(option, model);
  const message = near
    ? `"${near.name}" cannot be the ${option} of ${model.name}: it must be ${wanted}.`
    : `Login needs a ${option}, and ${model.name} has no field of a usual name for it.`;
  context.findings.error("bad-value", span, message, {
    hint: `Name one with ${option}: "…", or put this in the schema: ${example}`,
  });
}

function areDistinct(
  section: Section,
  fields: Partial<Record<FieldOption, ValueField>>,
  { findings }: BaseContext,
): boolean {
  const options = Object.keys(fields) as FieldOption[];
  for (const option of options.toReversed()) {
    const twin = options.find((other) => other !== option && fields[other] === fields[option]);
    const entry = section[option];
    if (!twin || !entry) continue;
    findings.error("bad-value", entry.value.span, `This field is already the ${twin}.`, {
      hint: `Name another field as the ${option}.`,
    });
    return false;
  }
  return true;
}

function readPermissions(entry: Entry, { role }: Auth, context: BaseContext): Model | undefined {
  const model = readModel(entry, context);
  if (!model) return undefined;
  const refuse = (message: string, hint: string): undefined => {
    context.findings.error("bad-value", entry.value.span, message, { hint });
  };
  if (!role) {
    return refuse("Permissions are granted to roles, but users have none.", "Set auth.role.");
  }
  for (const name of ["role", "resource", "action"]) {
    const field = valueFields(model).find((other) => other.name === name);
    const isRoleEnum = field?.kind === "enum" && role.kind === "enum" && field.enum === role.enum;
    const isUsable =
      field && (isText(field) || (name === "role" ? isRoleEnum : field.kind === "enum"));
    if (isUsable && !field.isList) continue;
    return refuse(
      `${model.name} needs a field "${name}" that holds one ${name}.`,
      "Give it role, resource and action, as String or enum. An enum role must be that of the users.",
    );
  }
  return model;
}

function warnUnused(entry: Entry | undefined, { findings }: BaseContext): void {
  if (!entry) return;
  const message = `"${entry.key}" has no effect, because with resolve there are no login routes.`;
  findings.warn("bad-value", entry.keySpan, message, { hint: "Remove it, or remove resolve." });
}

function readRateLimit(value: Value | undefined, { expect }: BaseContext): Login["rateLimit"] {
  if (value?.kind === "boolean" && !value.value) return undefined;
  const object = expect.object(value, "{ windowMs, max }, or false");
  const { windowMs, max } = expect.entries(object, ["windowMs", "max"], "auth.rateLimit");
  return {
    windowMs: expect.integer(windowMs?.value, 1, LONGEST_WINDOW_MS) ?? 15 * 60 * 1000,
    max: expect.integer(max?.value, 1) ?? 10,
  };
}
