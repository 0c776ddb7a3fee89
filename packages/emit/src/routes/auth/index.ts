import type { AuthTarget, Route } from "@create-routes/core";
import { literal, objectLiteral } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import type { RouteKind, RouteSteps } from "../common/route-kind.js";
import { RouteLine } from "../common/route-line.js";
import { validatorCode } from "../common/validation-steps.js";
import { emitCaller, keyNames } from "./caller-file.js";
import { emitController, emitInterceptorTypes } from "./controller-file.js";
import { describeLoginRoute } from "./describe-login.js";
import { emitLogin } from "./login-file.js";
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
  emitLogin(auth, auth.login, output);
  emitController(auth, auth.login, output);
  emitInterceptorTypes(auth, auth.login, output);
}

function steps(route: Route<AuthTarget>, router: SourceFile, output: Output): RouteSteps {
  const { target } = route;
  const { operation } = target;
  const controller = output.generated("auth/auth.controller", "controller", "namespace");
  const body = hasBody(operation) ? router.use(bodySchema(operation, output)) : undefined;
  const own = body && ownBodyStep(body, new RouteLine(route, router, output), target);
  const fields = (): string =>
    `${router.use(output.lib("query/parse", "rowQuery"))}(${router.use(accountTable(output))})`;
  return {
    bodyParser: body ? () => router.use(output.lib("http/json-body", "jsonBody")) : undefined,
    validation: { body: own ? undefined : body },
    prepare: [
      ...(own ? [own] : []),
      ...(repliesWithAccount(operation) ? [fields()] : attemptLimit(target, router, output)),
    ],
    handler: `${router.use(controller)}.${operation}`,
  };
}

/** The step that runs the app's own body validator together with the generated `schema`. */
function ownBodyStep(
  schema: string,
  line: RouteLine,
  { auth, operation }: AuthTarget,
): string | undefined {
  const validator = line.route.http.validation?.body;
  if (!validator) return undefined;
  const options = objectLiteral([
    ["fields", literal(auth.model.fields.map(({ name }) => name))],
    ["isUpdate", operation === "updateMe" ? "true" : undefined],
  ]);
  const own = validatorCode(validator, "body", line);
  return line.hoist(
    "validation",
    `${line.lib("auth/own-body", "validateLoginBody")}(${own}, ${schema}, ${options})`,
  );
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
