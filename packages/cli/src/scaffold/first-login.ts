import { readFileSync } from "node:fs";
import type { DataModel, Model, ValueField } from "@create-routes/core";
import {
  adminRole,
  guessField,
  lowerFirst,
  parseSchema,
  relationFields,
} from "@create-routes/core";
import { unfilledFields, valueFields } from "@create-routes/core";
import type { Property } from "@create-routes/emit/escape";
import { literal, member, objectLiteral } from "@create-routes/emit/escape";
import { templatePath } from "../assets.js";
import { templates } from "../disk/templates.js";
import { secretFields } from "./secret-fields.js";

/** The login that a schema lends itself to. */
export interface FirstLogin {
  /** The options of the `auth` section. */
  options: [key: string, code: string | undefined][];
  /** The text of src/make-admin.ts, unless the model cannot mark an admin. */
  adminScript?: string;
  /** For the user to read, a sentence each. */
  lines: string[];
}

interface UserModel {
  model: Model;
  username: ValueField;
  password: ValueField;
}

/** In order of preference. */
const MODEL_NAMES = [/^users?$/i, /^(account|member|customer)s?$/i];
const ADMIN_FLAG = /^(is_?)?admin$/i;
/** A required field that users can safely be asked for. Any other may carry rights. */
const HARMLESS = /(name|email|phone|title|bio|locale|language|time_?zone)$/i;

export const NO_USER_MODEL =
  "The schema has no usable user model, so the app goes without login. " +
  "That takes a User model with a unique email or username, and a password field.";

function findUserModel({ models }: DataModel): UserModel | undefined {
  const named = MODEL_NAMES.flatMap((name) => models.filter((model) => name.test(model.name)));
  for (const model of named.filter(({ isCreatable }) => isCreatable)) {
    const [username, password] = [guessField("username", model), guessField("password", model)];
    if (username && password) return { model, username, password };
  }
  return undefined;
}

/** Undefined for a schema without a usable user model. */
export function firstLogin(schema: DataModel): FirstLogin | undefined {
  const user = findUserModel(schema);
  if (!user) return undefined;
  const { model, username, password } = user;
  const role = guessField("role", model);
  const mark = adminMark(model, role);
  const required = unfilledFields(model, [username, password]);
  const startsAsAdmin =
    mark?.field.default?.kind === "value" && [mark.field.default.value].flat().includes(mark.value);
  const obstacle = startsAsAdmin ? mark.field : required.find((field) => !isHarmless(field, model));
  const nameOf = (field?: ValueField): string | undefined => field && literal(field.name);

  return {
    options: [
      ["model", literal(model.name)],
      ["username", nameOf(username)],
      ["password", nameOf(password)],
      ["role", nameOf(role)],
      ["admin", mark?.value === true ? literal(`@req_user.${mark.field.name}=true`) : undefined],
      ["tokenVersion", nameOf(guessField("tokenVersion", model))],
      ["signup", obstacle ? "false" : `[${required.map(nameOf).join(", ")}]`],
    ],
    adminScript: mark && adminScript(user, mark, required),
    lines: [
      `Users are rows of ${model.name}, and log in with ${username.name}.`,
      ...(obstacle ? [`Signup is closed, since it has no safe value for ${obstacle.name}.`] : []),
      "Every route is for admins only, until routes.config.ts opens it.",
      ...(mark
        ? []
        : [`Nobody can be an admin yet. Give ${model.name} a role field, or set auth.admin.`]),
    ],
  };
}

/** The example brings its own config, but its admin script is made like any other. */
export function exampleLogin(): FirstLogin | undefined {
  const path = templatePath("app/example-login/prisma/schema.prisma");
  const { model } = parseSchema([{ path, text: readFileSync(path, "utf8") }]);
  return model && firstLogin(model);
}

/** The field and the value that make a user an admin. */
interface AdminMark {
  field: ValueField;
  value: string | true;
}

function adminMark(model: Model, role: ValueField | undefined): AdminMark | undefined {
  const flag = valueFields(model).find(
    (field) => ADMIN_FLAG.test(field.name) && /^Boolean\??$/.test(field.detail),
  );
  if (flag) return { field: flag, value: true };
  const value = role && adminRole(role);
  return role && value ? { field: role, value } : undefined;
}

function isHarmless(field: ValueField, model: Model): boolean {
  const isForeignKey = relationFields(model).some(({ from }) => from.includes(field));
  const isSecret = secretFields(model).includes(field.name);
  return HARMLESS.test(field.name) && !/role/i.test(field.name) && !isForeignKey && !isSecret;
}

function adminScript(
  { model, username, password }: UserModel,
  { field, value }: AdminMark,
  required: readonly ValueField[],
): string {
  const name: Property = [username.name, "name"];
  const changes: Property[] = [
    [password.name, "hash"],
    [field.name, literal(field.isList ? [value] : value)],
  ];
  const more = required.filter((other) => other !== field).map((other) => [other.name, "…"]);
  const hasMore = more.length > 0;
  const json = hasMore ? ` '${JSON.stringify(Object.fromEntries(more))}'` : "";
  return `${templates.render("auth/make-admin", {
    hasMore,
    usage: literal(`Usage: npm run make-admin -- <${username.name}>${json}`),
    db: member("prisma", lowerFirst(model.name)),
    where: objectLiteral([name]),
    create: objectLiteral([hasMore ? "...JSON.parse(more)" : undefined, name, ...changes]),
    update: objectLiteral(changes),
  })}\n`;
}
