import type { AuthTarget, Route } from "@create-routes/core";
import { literal, objectLiteral } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import type { RouteKind, RouteSteps } from "../common/route-kind.js";
import { emitCaller, keyNames } from "./caller-file.js";
import { emitController, emitInterceptorTypes } from "./controller-file.js";
import { describeLoginRoute } from "./describe-login.js";
import { accountTable, emitAccountTable, repliesWithAccount } from "./own-account.js";
import { bodySchema, emitValidation, hasBody } from "./validation-file.js";

export * from "./access-steps.js";
export * from "./describe-access.js";

export const authKind: RouteKind<AuthTarget> = { emit, steps, describe: describeLoginRoute };

function emit(_routes: Route<AuthTarget>[], output: Output): void {
  const { auth } = output.table;
  if (!auth) return;
  emitCaller(auth, output);
  if (!auth.login) return;
  emitAccountTable(auth, auth.login, output);
  emitValidation(auth, auth.login, output);
  emitController(auth, auth.login, output);
  emitInterceptorTypes(auth, auth.login, output);
}

function steps({ target }: Route<AuthTarget>, router: SourceFile, output: Output): RouteSteps {
  const { operation } = target;
  const controller = output.generated("auth/auth.controller", "controller", "namespace");
  const body = hasBody(operation) ? router.use(bodySchema(operation, output)) : undefined;
  const fields = (): string =>
    `${router.use(output.lib("query/parse", "rowQuery"))}(${router.use(accountTable(output))})`;
  return {
    bodyParser: body ? () => router.use(output.lib("http/json-body", "jsonBody")) : undefined,
    validation: { body },
    prepare: repliesWithAccount(operation) ? [fields()] : attemptLimit(target, router, output),
    handler: `${router.use(controller)}.${operation}`,
  };
}

function attemptLimit(
  { operation, auth, login }: AuthTarget,
  router: SourceFile,
  output: Output,
): string[] {
  if (!login.rateLimit || !hasBody(operation)) return [];
  const limit = objectLiteral(Object.entries(login.rateLimit).map(([key, n]) => [key, literal(n)]));
  const [name, subject] =
    operation === "login"
      ? ["limitLogins", login.username.name]
      : ["limitPasswordChanges", keyNames(auth)];
  return [`${router.use(output.lib("auth/attempts", name))}(${literal(subject)}, ${limit})`];
}
