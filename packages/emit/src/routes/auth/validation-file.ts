import type { Auth, AuthOperation, Login, ValueField } from "@create-routes/core";
import { upperFirst } from "@create-routes/core";
import { FieldCode, isOptionalOnCreate } from "../../models/field-code.js";
import type { Property } from "../../print/escape.js";
import { memberList } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { Export } from "../../print/source-file.js";
import { editableFields, signupFields } from "./own-account.js";

const WITH_BODY = ["signup", "login", "updatePassword", "updateMe"] as const;
export type BodyOperation = (typeof WITH_BODY)[number];

export function hasBody(operation: AuthOperation): operation is BodyOperation {
  return WITH_BODY.some((other) => other === operation);
}

export function bodySchema(operation: BodyOperation, output: Output): Export {
  return output.generated("auth/auth.validation", `${operation}Body`);
}

export function bodyType(operation: BodyOperation, output: Output): Export {
  return output.generated("auth/auth.validation", `${upperFirst(operation)}Body`);
}

/** `auth/auth.validation.ts`: the bodies. They are strict, which is what keeps `role` out. */
export function emitValidation(auth: Auth, login: Login, output: Output): void {
  const file = output.file("auth/auth.validation");
  const operations = WITH_BODY.filter((operation) => operation !== "signup" || login.hasSignup);
  const names = (operation: BodyOperation): { name: string; type: string } => ({
    name: bodySchema(operation, output).name,
    type: bodyType(operation, output).name,
  });
  file.declare(...operations.flatMap((operation) => Object.values(names(operation))));
  const code = new FieldCode(file, output);
  const credential = (name: string): string => file.use(output.lib("auth/credentials", name));
  const { username } = login;
  const isKey = (field: ValueField): boolean => auth.key.fields.includes(field);
  const name = `${credential("username")}(${code.item(username, isKey(username))})`;
  const property = (field: ValueField, isOptional: boolean): Property => [
    field.name,
    (field === username ? name : code.body(field, isKey(field))) +
      (isOptional ? ".optional()" : ""),
  ];

  const bodies: Record<BodyOperation, () => Property[]> = {
    signup: () => [
      ...signupFields(login).map((field) =>
        property(field, field !== username && isOptionalOnCreate(field)),
      ),
      ["password", credential("newPassword")],
    ],
    login: () => [property(username, false), ["password", credential("givenPassword")]],
    updatePassword: () => [
      ["currentPassword", credential("givenPassword")],
      ["newPassword", credential("newPassword")],
    ],
    updateMe: () => editableFields(auth, login).map((field) => property(field, true)),
  };
  const schemas = operations.map((operation) => ({
    ...names(operation),
    definition: `${code.z}.strictObject({\n${memberList(bodies[operation]())}\n})`,
    output: `${code.input}.Body`,
  }));
  file.add(output.render("validation", { schemas }));
}
