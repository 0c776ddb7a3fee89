import type { RequestHandler } from "express";
import { HttpError } from "../http-error.js";
import { hasBody } from "./json-body.js";

/** Comes after a route's parsers, and refuses a body that none of them took. */
export function refuseUnparsed(expected: string): RequestHandler {
  return (req, _res, next) => {
    if (req.body !== undefined || !hasBody(req)) return next();
    next(new HttpError(415, "UnsupportedMediaType", `Send the body as ${expected}.`));
  };
}
