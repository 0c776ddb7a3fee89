import type { Model, ValueField } from "@create-routes/core";
import { relationFields, valueFields, words } from "@create-routes/core";

const SECRET =
  /\b(pass ?(word|phrase|code)|passwd|pwd|secrets?|tokens?|credentials?|salt|t?otp|jwt|cvv|ssn|connection string|(api|private|access|signing|encryption|encrypted|license|auth) ?keys?|(recovery|backup|reset|verification|authorization|auth|invite|device|security) codes?)\b/;

/** A last word that makes a field speak of a secret without holding it, as in `tokenType`. */
const ABOUT_A_SECRET =
  /\b(ids?|types?|kind|name|label|url|uri|endpoint|scopes?|status|method|provider|prefix|version|count|limit|usage|used|at|on|expires|expiry|expiration|reference|ref|symbol|algorithm|policy)$/;

/** Words that are secret only in a model of secrets, as in `Password.hash`. */
const PAYLOAD = /^((code|key) )?(hash|hashed|digest|value|key|code)( key)?$/;

/** The names of the fields that look like secrets, to be listed under `hidden`. */
export function secretFields(model: Model): string[] {
  const keys = new Set([
    ...(model.key?.fields ?? []),
    ...relationFields(model).flatMap(({ from, opposite }) => [...from, ...(opposite?.to ?? [])]),
  ]);
  return valueFields(model)
    .filter((field) => !keys.has(field) && canHoldSecret(field) && looksSecret(field, model))
    .map((field) => field.name);
}

function canHoldSecret(field: ValueField): boolean {
  return field.kind === "scalar" && ["String", "Bytes", "Json"].includes(field.type);
}

function looksSecret(field: ValueField, model: Model): boolean {
  const name = words(field.name).join(" ");
  if (SECRET.test(name)) return !ABOUT_A_SECRET.test(name);
  // With the model's name in front, `Invite.code` reads as "invite code".
  const owner = words(model.name).join(" ").replace(/s$/, "");
  return PAYLOAD.test(name) && SECRET.test(`${owner} ${name}`);
}
