import type { Auth, Field, Login, Model } from "@create-routes/core";
import {
  allRules,
  apiOf,
  callerReads,
  groupBy,
  isAlways,
  lowerFirst,
  usesPermissions,
  valueFields,
} from "@create-routes/core";
import { carry } from "../../carry/index.js";
import { FieldCode } from "../../models/field-code.js";
import { selectLiteral } from "../../models/inherited-names.js";
import { adminTest } from "../../policy/admin-test.js";
import { callerFunction } from "../../policy/index.js";
import type { Property } from "../../print/escape.js";
import { literal, member, objectLiteral, propertyKey } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import { fromPackage } from "../../print/output.js";
import type { Export, SourceFile } from "../../print/source-file.js";
import { CONTEXT_FILE } from "../../services/symbols.js";

const DECLARED =
  `Account Caller callerFields fillFromCaller findAccount findCaller identify keyColumns
  permissionsOf requireAdmin requireLogin TOKEN_SECONDS tokenFor whereUser key loadCaller loadAccount NO_PASSWORD db values row`.split(
    /\s+/,
  );

export function callerExport(name: string, output: Output): Export {
  return output.generated("auth/caller", name);
}

export function keyNames({ key }: Auth): string[] {
  return key.fields.map((field) => field.name);
}

/** The key's fields with their values in the row called `user`. */
export function keyProperties(auth: Auth, user: string): Property[] {
  return keyNames(auth).map((name) => [name, member(user, name)]);
}

/** `prisma.user` */
export function delegateOf(model: Model, file: SourceFile, output: Output): string {
  return member(file.use(output.prisma), lowerFirst(model.name));
}

/** `auth/caller.ts`: who is calling, and the middleware that finds out. */
export function emitCaller(auth: Auth, output: Output): void {
  const { model, key, password, login, resolve } = auth;
  const { table } = output;
  const file = output.file("auth/caller");
  file.declare(...DECLARED);
  const code = new FieldCode(file, output);
  const own = valueFields(model).filter((field) => field !== password);
  const { hidden } = apiOf(model, table);
  const shown = own.filter((field) => !hidden.has(field.name)).map((field) => field.name);
  const names = keyNames(auth);
  const byFields = objectLiteral(keyProperties(auth, "user"));
  const Request = fromPackage("express", "Request");

  file.add(
    output.render("auth/caller", {
      prefix: `${file.useType(output.client("Prisma"))}.${model.name}`,
      db: delegateOf(model, file, output),
      select: selectOf(model, [...own.map((field) => [field]), ...callerReads(table)]),
      inDb: member("db", lowerFirst(model.name)),
      prisma: file.use(output.prisma),
      Tx: file.useType(output.generated(CONTEXT_FILE, "Tx")),
      keyIn: file.use(output.lib("auth/user-key", "keyIn")),
      keyType: keyType(auth),
      keyColumns: objectLiteral(key.fields.map((field) => [field.name, code.column(field)])),
      keyNames: names.map(literal).join(" | "),
      where: names.length > 1 ? objectLiteral([[key.name, byFields]]) : byFields,
      permissions: permissionsView(auth, output),
      Request: file.useType(Request),
      Response: login && file.useType(fromPackage("express", "Response")),
      login: login && loginView(auth, login, file, output),
      resolve: resolve && {
        code: carry(
          resolve,
          "resolveUser",
          file,
          output,
          (to) => `(req: ${to.useType(Request)}) => unknown`,
        ),
      },
      isActive: activeTest(file, output),
      guards: file.use(output.lib("auth/guards", "guards")),
      isAdmin: file.use(adminTest(output).export),
      callerValues: file.use(output.lib("auth/caller-values", "callerValues")),
      fillArguments: [shown, ...(names.length === 1 ? names : [])].map(literal).join(", "),
    }),
  );
  // An app with a login of its own also has its own idea of what `req.user` is.
  if (login) emitRequestType(auth, output);
}

/** Writes the test of `auth.active` on a loaded row, if there is such a rule. */
function activeTest(file: SourceFile, output: Output): ((row: string) => string) | undefined {
  const { active: rule } = output.table;
  if (isAlways(rule)) return undefined;
  const request = {
    file: "auth/active.policy",
    name: "isActive",
    rule,
    caller: "required",
  } as const;
  // Such a rule cannot read permissions, which are loaded only for those who pass it.
  const cast = permissionsView(output.table.auth as Auth, output) ? " as Caller" : "";
  return (row) => callerFunction(output, request).call(file, { user: row + cast, params: "{}" });
}

/** What names a user: an object with the key's fields, or the one value of a plain key. */
function keyType({ key }: Auth): string {
  const names = key.fields.map(({ name }) => literal(name));
  const row = `Pick<Caller, ${names.join(" | ")}>`;
  return names.length === 1 ? `Caller[${names[0]}] | ${row}` : row;
}

/** A Prisma `select` that holds each path. Where one ends at a relation, its key will do. */
function selectOf(model: Model, paths: readonly Field[][]): string {
  const fallback = model.key?.fields ?? valueFields(model).slice(0, 1);
  const wanted = paths.length > 0 ? paths : fallback.map((field) => [field]);
  const byFirst = groupBy(wanted, ([first]) => first);
  return selectLiteral(
    model,
    model.fields.map((field): Property => {
      const rests = byFirst.get(field)?.map((path) => path.slice(1));
      if (!rests) return undefined;
      if (field.kind !== "relation") return [field.name, "true"];
      const deeper = rests.filter((rest) => rest.length > 0);
      return [field.name, `{ select: ${selectOf(field.target, deeper)} }`];
    }),
  );
}

function permissionsView(auth: Auth, output: Output): object | undefined {
  const { permissions, role } = auth;
  if (!permissions || !role || ![...allRules(output.table)].some(usesPermissions)) return undefined;
  const value = member("user", role.name);
  return {
    db: member("db", lowerFirst(permissions.name)),
    roleName: literal(role.name),
    role: value,
    isOptional: role.isOptional,
    filter: role.isList ? `{ in: ${value} }` : value,
  };
}

function loginView(auth: Auth, login: Login, file: SourceFile, output: Output): object {
  const version = auth.tokenVersion ? `, ${member("user", auth.tokenVersion.name)}` : "";
  return {
    password: propertyKey(login.password.name),
    username: member("user", login.username.name),
    expiresIn: literal(login.expiresIn),
    keyValues: keyNames(auth)
      .map((name) => member("user", name))
      .join(", "),
    stamp: `${file.use(output.lib("auth/stamp", "stampOf"))}(hash${version})`,
    signToken: file.use(output.lib("auth/tokens", "signToken")),
    readClaims: file.use(output.lib("auth/session", "readClaims")),
    parseKey: file.use(output.lib("auth/user-key", "parseKey")),
  };
}

/** Gives `req.user` its type in every handler of the app. */
function emitRequestType(auth: Auth, output: Output): void {
  const file = output.file("auth/express.d");
  file.add(
    output.render("auth/express", {
      Caller: file.useType(callerExport("Caller", output)),
      key: keyNames(auth).map((name) => ({ property: propertyKey(name), name: literal(name) })),
    }),
  );
}
