import { createHash } from "node:crypto";
import { parseHash } from "../password.js";

function digest(text: string): string {
  return createHash("sha256").update(text).digest("base64url").slice(0, 22);
}

/**
 * What tells one setting of a password from every other. An upgraded hash takes this of the old
 * one as its salt, so an upgrade keeps it and a new password does not.
 */
export function saltOf(hash: string): string {
  return parseHash(hash)?.salt ?? digest(hash);
}

/**
 * A token holds the stamp that its account had at login, and ends when that changes: by a new
 * password, by logout, or because the key now belongs to another account.
 */
export function stampOf(hash: string, tokenVersion = 0): string {
  return digest(`${saltOf(hash)} ${tokenVersion}`);
}
