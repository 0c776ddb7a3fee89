import type { Auth, Login } from "@create-routes/core";
import { member, objectLiteral, propertyKey } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import { fromPackage } from "../../print/output.js";
import type { Export } from "../../print/source-file.js";
import { callerExport, delegateOf, keyProperties } from "./caller-file.js";
import { bodySchema } from "./validation-file.js";

const FILE = "auth/login";

export function loginExport(name: string, output: Output): Export {
  return output.generated(FILE, name);
}

/** `auth/login.ts`: checking a password and issuing a token, for our routes and the app's own. */
export function emitLogin(auth: Auth, login: Login, output: Output): void {
  const file = output.file(FILE);
  file.declare(
    ..."verifyPassword logIn verifyLogin issueToken username password account hash".split(" "),
  );
  // A worker thread loads it, so no import names it.
  output.packages.add("bcryptjs");
  const caller = (name: string): string => file.use(callerExport(name, output));
  const username = login.username.name;
  file.add(
    output.render("auth/login", {
      lib: (module: string, name: string) => file.use(output.lib(module, name)),
      require:
        output.layout.moduleSystem === "esm"
          ? `${file.use(fromPackage("node:module", "createRequire"))}(import.meta.url)`
          : "require",
      Account: file.useType(callerExport("Account", output)),
      Caller: file.useType(callerExport("Caller", output)),
      findAccount: caller("findAccount"),
      loadAccount: caller("loadAccount"),
      tokenFor: caller("tokenFor"),
      whereUser: caller("whereUser"),
      loginBody: file.use(bodySchema("login", output)),
      db: delegateOf(auth.model, file, output),
      byName: objectLiteral([[username, "username"]]),
      sent: objectLiteral([[username, "username"], "password"]),
      sentName: member("data", username),
      unchanged: objectLiteral([
        ...keyProperties(auth, "user"),
        [login.password.name, "account.hash"],
      ]),
      password: propertyKey(login.password.name),
    }),
  );
}
