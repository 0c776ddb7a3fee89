import type { Auth, Login, Route } from "@create-routes/core";
import { apiOf, routesOfKind, unfilledBySignup } from "@create-routes/core";
import { selectLiteral } from "../../models/inherited-names.js";
import { literal, member, objectLiteral, propertyKey } from "../../print/escape.js";
import { call } from "../../print/expressions.js";
import type { Output } from "../../print/output.js";
import { SourceFile } from "../../print/source-file.js";
import { serviceNamespace } from "../../services/index.js";
import { validatorType } from "../common/handler-types.js";
import { interceptorsModule } from "../common/interceptors.js";
import { RouteLine } from "../common/route-line.js";
import { skipsLinks } from "../models/route-context.js";
import { callerExport, delegateOf, keyNames } from "./caller-file.js";
import { loginExport } from "./login-file.js";
import { editableFields, shownFields, signupRelations } from "./own-account.js";
import type { BodyOperation } from "./validation-file.js";
import { bodyType } from "./validation-file.js";

const DECLARED = "signup login logout updatePassword getMe updateMe deleteMe";

/** The helpers that the controller always calls, by their module in lib. */
const HELPERS = {
  "auth/credentials": ["wrongLogin", "wrongPassword"],
  "auth/session": ["clearTokenCookie", "setTokenCookie"],
  "read/reply": ["rowReply"],
  "service/access": ["viaRoute"],
};

/** `auth/auth.controller.ts` */
export function emitController(auth: Auth, login: Login, output: Output): void {
  const { model, tokenVersion } = auth;
  const file = output.file("auth/auth.controller");
  file.declare(...DECLARED.split(" "));
  const helpers = Object.entries(HELPERS).flatMap(([module, names]) =>
    names.map((name): [string, string] => [name, file.use(output.lib(module, name))]),
  );
  const caller = (name: string): string => file.use(callerExport(name, output));
  const body = (operation: BodyOperation): string => file.useType(bodyType(operation, output));
  const username = login.username.name;
  const api = apiOf(model, output.table);
  // The keys that a validator adds are for interceptors.
  const stored = (operation: BodyOperation): string => {
    if (!validatedRoute(operation, output)) return "req.body";
    const names = new Set([
      ...model.fields.map(({ name }) => name),
      ...(operation === "signup" ? ["password"] : []),
    ]);
    return `${file.use(output.lib("http/model-body", "storedPart"))}(req.body, ${literal([...names])})`;
  };
  const links = skipsLinks(api, signupRelations(auth, login), [], output.table);

  file.add(
    output.render("auth/controller", {
      ...Object.fromEntries(helpers),
      logIn: file.use(loginExport("logIn", output)),
      verifyPassword: file.use(loginExport("verifyPassword", output)),
      storedChanges: stored("updateMe"),
      Handler: file.useType(output.lib("http/handler", "Handler")),
      Caller: file.useType(callerExport("Caller", output)),
      Query: file.useType(output.generated("auth/auth.model", "AuthQuery")),
      LoginBody: body("login"),
      UpdatePasswordBody: body("updatePassword"),
      UpdateMeBody: body("updateMe"),
      signup: login.hasSignup && {
        Body: body("signup"),
        stored: stored("signup"),
        isRenamed: login.password.name !== "password",
        // What is still missing is for a before-interceptor to fill.
        cast:
          unfilledBySignup(model, login).length > 0
            ? ` as ${file.useType(output.client("Prisma"))}.${model.name}UncheckedCreateInput`
            : "",
      },
      users: file.use(serviceNamespace(api, output)),
      context: call(
        file.use(output.lib("service/access", "viaRoute")),
        "req",
        objectLiteral([links]),
      ),
      mayLackHash: login.password.isOptional,
      keyAndHash: selectLiteral(
        model,
        [...keyNames(auth), login.password.name].map((name) => [name, "true"]),
      ),
      savedHash: member("saved", login.password.name),
      db: delegateOf(model, file, output),
      findAccount: caller("findAccount"),
      tokenFor: caller("tokenFor"),
      whereUser: caller("whereUser"),
      seconds: caller("TOKEN_SECONDS"),
      sentName: member("req.body", username),
      keySelect: selectLiteral(
        auth.model,
        keyNames(auth).map((name) => [name, "true"]),
      ),
      password: propertyKey(login.password.name),
      tokenVersion: tokenVersion && propertyKey(tokenVersion.name),
    }),
  );
}

/** An operation's route, if it has a body validator of the app's own. */
function validatedRoute(operation: BodyOperation, { table }: Output): Route | undefined {
  return routesOfKind(table, "auth").find(
    ({ target, http }) => target.operation === operation && http.validation?.body,
  );
}

/** The types of the login routes' interceptors, and the stub in which the user writes them. */
export function emitInterceptorTypes(auth: Auth, login: Login, output: Output): void {
  const file = output.file("auth/auth.types");
  file.declare("AuthInterceptors");
  const body = (operation: BodyOperation): string => {
    const type = file.useType(bodyType(operation, output));
    const route = validatedRoute(operation, output);
    if (!route) return type;
    const ExtraKeys = file.useType(output.lib("http/model-body", "ExtraKeys"));
    const validator = validatorType("body", new RouteLine(route, file, output));
    return `${type} & ${ExtraKeys}<${validator}, keyof ${type}>`;
  };
  file.add(
    output.render("auth/types", {
      LoginInterceptors: file.useType(output.lib("auth/operations", "LoginInterceptors")),
      row: `${file.useType(output.client("Prisma"))}.${auth.model.name}GetPayload<object>`,
      shown: shownFields(auth, login, output.table)
        .map((field) => literal(field.name))
        .join(" | "),
      Caller: file.useType(callerExport("Caller", output)),
      signup: login.hasSignup ? body("signup") : "object",
      login: body("login"),
      updatePassword: body("updatePassword"),
      updateMe: editableFields(auth, login).length > 0 ? body("updateMe") : "object",
    }),
  );
  const { path } = interceptorsModule("auth", output);
  const types = literal(new SourceFile(path, output.layout).specifier({ file: file.path }));
  output.stubs.set(`${path}.ts`, output.render("auth/interceptors", { types }));
}
