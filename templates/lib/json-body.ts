import type { Request, RequestHandler } from "express";
import express from "express";
import { HttpError } from "./http-error.js";

const JSON_TYPES = ["application/json", "application/*+json"];
export const parseJson: RequestHandler = express.json({ limit: "1mb", type: JSON_TYPES });

export function hasBody({ headers }: Request): boolean {
  return headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;
}

/** Parses a JSON body of up to 1 MB, and refuses any other kind of body. */
export const jsonBody: RequestHandler = (req, res, next) => {
  void parseJson(req, res, (error?: unknown) => {
    if (error || req.body !== undefined || !hasBody(req)) return next(error);
    next(new HttpError(415, "UnsupportedMediaType", "Send the body as application/json."));
  });
};
