import type { Request, RequestHandler } from "express";
import express from "express";
import { HttpError } from "../http-error.js";

const JSON_TYPES = ["application/json", "application/*+json"];
export const parseJson: RequestHandler = express.json({ limit: "1mb", type: JSON_TYPES });

export function hasBody({ headers }: Request): boolean {
  return headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;
}

/**
 * Serverless adapters put the raw bytes in `req.body`, and call the request unreadable a moment
 * later. A parser that comes after a guard would take that for a body that is already parsed.
 */
export function reopen(req: Request): void {
  if (!Buffer.isBuffer(req.body) || req.readableDidRead || req.readableEnded) return;
  req.body = undefined;
  req.readable = true;
}

/** Goes ahead of a route's own parsers. */
export const reopenBody: RequestHandler = (req, _res, next) => {
  reopen(req);
  next();
};

/** Parses a JSON body of up to 1 MB, and refuses any other kind of body. */
export const jsonBody: RequestHandler = (req, res, next) => {
  reopen(req);
  void parseJson(req, res, (error?: unknown) => {
    if (error || req.body !== undefined || !hasBody(req)) return next(error);
    next(new HttpError(415, "UnsupportedMediaType", "Send the body as application/json."));
  });
};
