import type { Request } from "express";
import type { Credentials } from "./functions.js";

/** The name and the password of an `Authorization: Basic` header, if there is one. */
export function basicCredentials({ headers }: Request): Credentials {
  const [, encoded = ""] = /^Basic +(\S+)$/i.exec(headers.authorization ?? "") ?? [];
  const text = Buffer.from(encoded, "base64").toString();
  const colon = text.indexOf(":");
  return colon < 0 ? {} : { username: text.slice(0, colon), password: text.slice(colon + 1) };
}
