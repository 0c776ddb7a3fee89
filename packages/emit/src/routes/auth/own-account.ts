import type {
  Auth,
  AuthOperation,
  Login,
  ModelApi,
  RelationField,
  RouteTable,
  ValueField,
} from "@create-routes/core";
import { ALWAYS, apiOf, relationFields, valueFields } from "@create-routes/core";
import { emitModelFile } from "../../models/model-file.js";
import type { Output } from "../../print/output.js";
import type { Export } from "../../print/source-file.js";

export function repliesWithAccount(operation: AuthOperation): boolean {
  return operation === "signup" || operation === "getMe" || operation === "updateMe";
}

/** What users see of their own row: what others may see, and what they gave themselves. */
export function shownFields(auth: Auth, login: Login, table: RouteTable): ValueField[] {
  const { hidden } = apiOf(auth.model, table);
  return valueFields(auth.model).filter(
    (field) =>
      field === login.username ||
      login.signup.has(field) ||
      (field !== auth.tokenVersion && !hidden.has(field.name)),
  );
}

/** The fields of a signup body, but for the password. */
export function signupFields(login: Login): ValueField[] {
  return [...new Set([login.username, ...login.signup.keys()])];
}

/** The fields of an update of one's own row. The key stays, because tokens hold it. */
export function editableFields({ key }: Auth, login: Login): ValueField[] {
  return [...login.signup.keys()].filter((field) => !key.fields.includes(field));
}

/** The relations whose foreign keys users set themselves. */
export function signupRelations({ model }: Auth, login: Login): RelationField[] {
  const sent = signupFields(login);
  return relationFields(model).filter(({ from }) => from.some((field) => sent.includes(field)));
}

export function accountTable(output: Output): Export {
  return output.generated("auth/auth.model", "authModel");
}

/** `auth/auth.model.ts`: the user model as its owner sees it, whatever routes the model has. */
export function emitAccountTable(auth: Auth, login: Login, output: Output): void {
  const { table } = output;
  const { model } = auth;
  const shown = new Set(shownFields(auth, login, table).map((field) => field.name));
  const account: ModelApi = {
    ...apiOf(model, table),
    name: "auth",
    isDisabled: false,
    hidden: new Set(model.fields.map((field) => field.name).filter((name) => !shown.has(name))),
    readRule: ALWAYS,
    linkRule: ALWAYS,
  };
  emitModelFile(account, output.generated("query-settings", "querySettings"), output);
}
