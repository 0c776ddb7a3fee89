import type { Request } from "express";
import { HttpError } from "../http-error.js";

/** A name is never used twice, so it stands for the content. Files have no date to compare. */
export function etagOf(name: string): string {
  return `"${name}"`;
}

function lists(header: string | undefined, ...tags: string[]): boolean {
  return header === "*" || (header ?? "").split(",").some((tag) => tags.includes(tag.trim()));
}

/** Whether `If-None-Match` says that the client has this file. */
export function isKnown({ headers }: Request, name: string): boolean {
  return lists(headers["if-none-match"], etagOf(name), `W/${etagOf(name)}`);
}

/** Refuses a request whose conditions do not hold for a file that exists (RFC 9110, 13.2.2). */
export function checkConditions(req: Request, name: string): void {
  const { "if-match": wanted = "*" } = req.headers;
  const isRead = req.method === "GET" || req.method === "HEAD";
  if (lists(wanted, etagOf(name)) && (isRead || !isKnown(req, name))) return;
  throw new HttpError(412, "PreconditionFailed", "The file does not meet the request's condition.");
}
