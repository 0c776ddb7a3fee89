import type { Auth, Login } from "@create-routes/core";
import { apiOf, unfilledBySignup } from "@create-routes/core";
import { selectLiteral } from "../../models/inherited-names.js";
import { literal, member, memberList, objectLiteral, propertyKey } from "../../print/escape.js";
import { call } from "../../print/expressions.js";
import type { Output } from "../../print/output.js";
import { fromPackage } from "../../print/output.js";
import { SourceFile } from "../../print/source-file.js";
import { serviceNamespace } from "../../services/index.js";
import { interceptorsModule } from "../common/interceptors.js";
import { skipsLinks } from "../models/route-context.js";
import { callerExport, delegateOf, keyNames, keyProperties } from "./caller-file.js";
import { editableFields, shownFields, signupRelations } from "./own-account.js";
import type { BodyOperation } from "./validation-file.js";
import { bodyType } from "./validation-file.js";

const DECLARED = "signup login logout updatePassword getMe updateMe deleteMe verifyPassword";

/** The helpers that the controller always calls, by their module in lib. */
const HELPERS = {
  "auth/credentials": ["wrongLogin", "wrongPassword"],
  "auth/session": ["clearTokenCookie", "setTokenCookie"],
  "auth/verify-password": ["passwordVerifier"],
  "read/reply": ["rowReply"],
  "service/access": ["viaRoute"],
};

/** `auth/auth.controller.ts` */
export function emitController(auth: Auth, login: Login, output: Output): void {
  const { model, tokenVersion } = auth;
  const file = output.file("auth/auth.controller");
  file.declare(...DECLARED.split(" "));
  // A worker thread loads it, so no import names it.
  output.packages.add("bcryptjs");
  const helpers = Object.entries(HELPERS).flatMap(([module, names]) =>
    names.map((name): [string, string] => [name, file.use(output.lib(module, name))]),
  );
  const caller = (name: string): string => file.use(callerExport(name, output));
  const body = (operation: BodyOperation): string => file.useType(bodyType(operation, output));
  const username = login.username.name;
  const api = apiOf(model, output.table);
  const links = skipsLinks(api, signupRelations(auth, login), [], output.table);

  file.add(
    output.render("auth/controller", {
      ...Object.fromEntries(helpers),
      require:
        output.layout.moduleSystem === "esm"
          ? `${file.use(fromPackage("node:module", "createRequire"))}(import.meta.url)`
          : "require",
      Handler: file.useType(output.lib("http/handler", "Handler")),
      Caller: file.useType(callerExport("Caller", output)),
      Query: file.useType(output.generated("auth/auth.model", "AuthQuery")),
      LoginBody: body("login"),
      UpdatePasswordBody: body("updatePassword"),
      UpdateMeBody: body("updateMe"),
      signup: login.hasSignup && {
        Body: body("signup"),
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
      byName: objectLiteral([[username, member("req.body", username)]]),
      keyFields: memberList(keyProperties(auth, "user")),
      keySelect: selectLiteral(
        auth.model,
        keyNames(auth).map((name) => [name, "true"]),
      ),
      password: propertyKey(login.password.name),
      tokenVersion: tokenVersion && propertyKey(tokenVersion.name),
    }),
  );
}

/** The types of the login routes' interceptors, and the stub in which the user writes them. */
export function emitInterceptorTypes(auth: Auth, login: Login, output: Output): void {
  const file = output.file("auth/auth.types");
  file.declare("AuthInterceptors");
  const body = (operation: BodyOperation): string => file.useType(bodyType(operation, output));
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
