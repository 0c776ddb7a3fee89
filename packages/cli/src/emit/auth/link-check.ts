import type { Auth, Login } from "@create-routes/core";
import { objectLiteral } from "../escape.js";
import { apiOf } from "../models/api-of.js";
import { againstOtherRows, beginIsolated } from "../models/isolation.js";
import { isLinkRevocable } from "../models/outside-reads.js";
import { delegate } from "../models/symbols.js";
import type { Output } from "../output.js";
import type { SourceFile } from "../source-file.js";
import { keyProperties } from "./caller-file.js";
import { accountTable, signupRelations } from "./own-account.js";

/** The statement stands ahead of the write, or in a transaction with it. */
type LinkCheck = { outside: string } | { inside: string; begin: string; db: string };

/** The check of the foreign keys that users set on their own row. */
export function linkCheck(
  operation: "signup" | "updateMe",
  auth: Auth,
  login: Login,
  file: SourceFile,
  output: Output,
): LinkCheck | undefined {
  const relations = signupRelations(auth, login);
  if (relations.length === 0) return undefined;
  const { table } = output;
  const isSignup = operation === "signup";
  const lib = (module: string, name: string): string => file.use(output.lib(module, name));
  const account = file.use(accountTable(output));
  const updated = objectLiteral(keyProperties(auth, "req.user"));
  const options = isSignup ? "" : `, { user: req.user, updated: ${updated} }`;
  const check = (model: string): string =>
    `await ${lib("links", "checkLinks")}(${model}, req.body${options});`;

  const isRevocable = relations.some((relation) => isLinkRevocable(relation, table, !isSignup));
  const isolation = isRevocable && againstOtherRows(auth.model, isSignup, table);
  if (!isolation) return { outside: check(account) };
  const condition = `${lib("links", "sendsRuledLink")}(${account}, req.body${isSignup ? "" : ", req.user"})`;
  return {
    inside: check(`${lib("within", "within")}(tx, ${account})`),
    begin: beginIsolated(isolation, file, output, condition),
    db: delegate("tx", apiOf(auth.model, table)),
  };
}
