import type { AuthOperation, AuthTarget, Route, ValueField } from "@create-routes/core";
import type {
  ApiDocument,
  ApiResponse,
  ErrorStatus,
  JsonSchema,
  Operation,
} from "../../openapi/document.js";
import { jsonContent } from "../../openapi/document.js";
import { objectSchema } from "../models/describe-fields.js";
import { reservedParameter } from "../models/describe-query.js";
import {
  editableFields,
  repliesWithAccount,
  shownFields,
  signupFields,
  signupRelations,
} from "./own-account.js";
import type { BodyOperation } from "./validation-file.js";
import { hasBody } from "./validation-file.js";

const OPERATIONS: Record<AuthOperation, { summary: string; errors: ErrorStatus[] }> = {
  signup: { summary: "Create an account", errors: [400, 409] },
  login: { summary: "Log in", errors: [400, 401] },
  logout: { summary: "Log out", errors: [] },
  updatePassword: { summary: "Change your password", errors: [400] },
  getMe: { summary: "Read your account", errors: [400] },
  updateMe: { summary: "Update your account", errors: [400, 409] },
  deleteMe: { summary: "Delete your account", errors: [409] },
};

const GIVEN_PASSWORD = { type: "string", format: "password", minLength: 1, maxLength: 1024 };
const NEW_PASSWORD = { ...GIVEN_PASSWORD, minLength: 8 };

export function describeLoginRoute(
  { target }: Route<AuthTarget>,
  document: ApiDocument,
): Operation {
  const { operation, auth, login } = target;
  const { summary, errors } = OPERATIONS[operation];
  const isLimited = login.rateLimit && (operation === "login" || operation === "updatePassword");
  const checksLinks = operation === "signup" && signupRelations(auth, login).length > 0;
  return {
    operationId: operation,
    summary,
    tags: ["Auth"],
    parameters: repliesWithAccount(operation) ? [reservedParameter("fields", document)] : [],
    requestBody: hasBody(operation)
      ? { required: true, content: jsonContent(requestSchema(operation, target, document)) }
      : undefined,
    responses: {
      ...success(target, document),
      ...document.errors(...errors, 503),
      ...(hasBody(operation) && document.errors(413, 415)),
      ...(isLimited && document.errors(429)),
      ...(checksLinks && document.errors(403)),
    },
  };
}

function requestSchema(
  operation: BodyOperation,
  { auth, login }: AuthTarget,
  document: ApiDocument,
): JsonSchema {
  const withPasswords = (
    fields: ValueField[],
    passwords: Record<string, JsonSchema>,
  ): JsonSchema => {
    const schema = objectSchema(fields, "create", document, Object.entries(passwords));
    const required = (schema.required ?? []) as string[];
    return { ...schema, required: [...required, ...Object.keys(passwords)] };
  };
  // Whatever the schema allows, an account that logs in has a name.
  const asSent = (field: ValueField): ValueField =>
    field === login.username ? { ...field, isOptional: false, default: undefined } : field;
  switch (operation) {
    case "signup":
      return withPasswords(signupFields(login).map(asSent), { password: NEW_PASSWORD });
    case "login":
      return withPasswords([asSent(login.username)], { password: GIVEN_PASSWORD });
    case "updatePassword":
      return withPasswords([], { currentPassword: GIVEN_PASSWORD, newPassword: NEW_PASSWORD });
    case "updateMe":
      return objectSchema(editableFields(auth, login).map(asSent), "update", document);
  }
}

function success(
  { operation, auth, login }: AuthTarget,
  document: ApiDocument,
): Record<number, ApiResponse> {
  const only = (name: string, schema: JsonSchema): ApiResponse["content"] =>
    jsonContent({ type: "object", required: [name], properties: { [name]: schema } });
  if (repliesWithAccount(operation)) {
    const build = (): JsonSchema =>
      objectSchema(shownFields(auth, login, document.table), "output", document);
    const content = only("data", document.component("schemas", "OwnAccount", build));
    return { [operation === "signup" ? 201 : 200]: { description: "The account.", content } };
  }
  if (!hasBody(operation)) return { 204: { description: "Done. The cookie is cleared." } };
  const description = "A token, which is also set as a cookie.";
  return { 200: { description, content: only("accessToken", { type: "string" }) } };
}
