import type { DataModel, Field, Model, ValueField } from "../../schema/data-model.js";
import { valueFields } from "../../schema/data-model.js";

/** The options of `auth` that name a field of the user model. */
export type FieldOption = "username" | "password" | "role" | "tokenVersion";

interface Requirement {
  /** The names taken without being asked, in lower case and without underscores. */
  usualNames: string[];
  /** As in "it must be …". */
  wanted: string;
  /** A field that would do, as a line of the schema. */
  example: string;
  fits(field: ValueField, model: Model): boolean;
}

/** The length of a stored hash, with room for stronger settings. */
const HASH_LENGTH = 100;

export function isText(field: ValueField): boolean {
  return field.kind === "scalar" && field.type === "String";
}

function holdsHash({ nativeType }: ValueField): boolean {
  return !(Number(nativeType?.args[0]) < HASH_LENGTH);
}

export const REQUIREMENTS: Record<FieldOption, Requirement> = {
  username: {
    usualNames: ["email", "username", "login", "emailaddress"],
    wanted: "a String with @unique",
    example: "email String @unique",
    fits: (field, { uniques }) =>
      isText(field) &&
      !field.isList &&
      uniques.some(({ fields }) => fields.length === 1 && fields[0] === field),
  },
  password: {
    usualNames: [
      "password",
      "passwordhash",
      "hashedpassword",
      "passworddigest",
      "encryptedpassword",
    ],
    wanted: `a String outside the key, with room for a hash of ${HASH_LENGTH} characters`,
    example: "password String",
    fits: (field, { key }) =>
      isText(field) && !field.isList && holdsHash(field) && !key?.fields.includes(field),
  },
  role: {
    usualNames: ["role", "roles"],
    wanted: "a String, an enum or a list of them",
    example: 'role String @default("user")',
    fits: (field) => isText(field) || field.kind === "enum",
  },
  tokenVersion: {
    usualNames: ["tokenversion"],
    wanted: "a required Int outside the key",
    example: "tokenVersion Int @default(0)",
    fits: (field, { key }) =>
      field.kind === "scalar" &&
      field.type === "Int" &&
      !field.isList &&
      !field.isOptional &&
      !key?.fields.includes(field),
  },
};

export function fits(option: FieldOption, field: Field, model: Model): field is ValueField {
  return field.kind !== "relation" && REQUIREMENTS[option].fits(field, model);
}

function byUsualName<T extends { name: string }>(names: string[], among: readonly T[]): T[] {
  return names.flatMap((usual) =>
    among.filter(({ name }) => name.toLowerCase().replaceAll("_", "") === usual),
  );
}

/** The fields that have a usual name for an option, whether they would do or not. */
export function usualFields(option: FieldOption, model: Model): ValueField[] {
  return byUsualName(REQUIREMENTS[option].usualNames, valueFields(model));
}

/** The field that an option means when the config leaves it out. */
export function guessField(option: FieldOption, model: Model): ValueField | undefined {
  return usualFields(option, model).find((field) => fits(option, field, model));
}

/** The model that `auth.model` means when the config leaves it out. */
export function guessUserModel({ models }: DataModel): Model | undefined {
  return byUsualName(["user", "users"], models)[0];
}
