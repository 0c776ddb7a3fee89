import { STATUS_CODES } from "node:http";
import type { Response } from "express";
import { HttpError, invalid } from "../http-error.js";

/** What the package http-errors, which Express's middleware uses, puts on an error. */
interface Marked extends Error {
  status?: unknown;
  statusCode?: unknown;
  expose?: unknown;
  headers?: unknown;
  /** Of body-parser. */
  type?: unknown;
  limit?: unknown;
  /** Of `res.sendFile`. */
  syscall?: unknown;
}

/**
 * The answer to an error that is meant for the client. A `status` alone does not say so: on the
 * error of an SDK, it is what another server answered to us.
 */
export function fromMiddleware(error: Marked, res: Response): HttpError | undefined {
  const status = error.status ?? error.statusCode;
  if (typeof status !== "number" || !Number.isInteger(status) || status < 400 || status > 599) {
    return undefined;
  }
  const code = (STATUS_CODES[status] ?? (status < 500 ? "Bad Request" : "Internal Error")).replace(
    /\W/g,
    "",
  );
  // Express's router does not mark its error for a malformed escape in a path.
  if (error instanceof URIError && status === 400) return new HttpError(400, code, error.message);
  // The message for a file that `res.sendFile` misses has its path on the disk.
  if (status === 404 && error.syscall === "stat") {
    return new HttpError(404, code, "There is no such file.");
  }
  if (error.expose !== true) return undefined;

  if (typeof error.headers === "object" && error.headers !== null) res.set(error.headers);
  if (error.type === "entity.parse.failed") {
    return invalid("", `The body is malformed: ${error.message}`);
  }
  const isTooLarge = error.type === "entity.too.large" && typeof error.limit === "number";
  const message = isTooLarge
    ? `The body may have ${String(error.limit)} bytes at most.`
    : error.message;
  return new HttpError(status, code, message);
}
