import type { Auth, Login } from "@create-routes/core";
import { unfilledBySignup } from "@create-routes/core";
import { literal, member, objectLiteral, propertyKey } from "../escape.js";
import { selectLiteral } from "../models/inherited-names.js";
import type { Output } from "../output.js";
import { fromPackage } from "../output.js";
import { interceptorsModule } from "../router/interceptors.js";
import { SourceFile } from "../source-file.js";
import { render } from "../template.js";
import { callerExport, delegateOf, keyNames, keyProperties } from "./caller-file.js";
import { linkCheck } from "./link-check.js";
import { editableFields, shownFields } from "./own-account.js";
import type { BodyOperation } from "./validation-file.js";
import { bodyType } from "./validation-file.js";

const DECLARED = "signup login logout updatePassword getMe updateMe deleteMe verifyPassword";

/** The helpers that the controller always calls, by their module in lib. */
const HELPERS = {
  "auth/credentials": ["wrongLogin", "wrongPassword"],
  "auth/session": ["clearTokenCookie", "setTokenCookie"],
  "auth/verify-password": ["passwordVerifier"],
  password: ["hashPassword", "withHashed"],
  reply: ["rowReply"],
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

  file.add(
    render("auth/controller", {
      ...Object.fromEntries(helpers),
      require:
        output.layout.moduleSystem === "esm"
          ? `${file.use(fromPackage("node:module", "createRequire"))}(import.meta.url)`
          : "require",
      Handler: file.useType(output.lib("handler", "Handler")),
      Caller: file.useType(callerExport("Caller", output)),
      Query: file.useType(output.generated("auth/auth.model", "AuthQuery")),
      LoginBody: body("login"),
      UpdatePasswordBody: body("updatePassword"),
      UpdateMeBody: body("updateMe"),
      signup: login.hasSignup && {
        Body: body("signup"),
        links: linkCheck("signup", auth, login, file, output),
        isRenamed: login.password.name !== "password",
        // What is still missing is for a before-interceptor to fill.
        cast:
          unfilledBySignup(model, login).length > 0
            ? ` as ${file.useType(output.client("Prisma"))}.${model.name}UncheckedCreateInput`
            : "",
      },
      links: linkCheck("updateMe", auth, login, file, output),
      db: delegateOf(model, file, output),
      findAccount: caller("findAccount"),
      tokenFor: caller("tokenFor"),
      whereUser: caller("whereUser"),
      seconds: caller("TOKEN_SECONDS"),
      byName: objectLiteral([[username, member("req.body", username)]]),
      keyFields: objectLiteral(keyProperties(auth, "user")).slice(2, -2),
      keySelect: selectLiteral(
        auth.model,
        keyNames(auth).map((name) => [name, "true"]),
      ),
      password: propertyKey(login.password.name),
      passwordName: literal(login.password.name),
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
    render("auth/types", {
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
  output.stubs.set(`${path}.ts`, render("auth/interceptors", { types }));
}
