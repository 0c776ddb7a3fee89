import type { RequestHandler } from "express";
import type { Options } from "express-rate-limit";
import { rateLimit } from "express-rate-limit";
import { HttpError } from "../http-error.js";
import { SharedStore } from "./shared-store.js";

/** `keyGenerator` says who is counted. By default, that is the client's address. */
type PassedOn = "keyGenerator" | "skip" | "skipSuccessfulRequests" | "requestWasSuccessful";

export interface LimitOptions extends Partial<Pick<Options, PassedOn>> {
  windowMs: number;
  max: number;
  message?: string;
}

/** A rate limit. With REDIS_URL set, all instances of the app count together under `name`. */
export function limiter(name: string, options: LimitOptions): RequestHandler {
  const { max, message = "Too many requests", ...rest } = options;
  const url = process.env.REDIS_URL;
  return rateLimit({
    ...rest,
    limit: max,
    standardHeaders: true,
    legacyHeaders: false,
    ...(url && { store: new SharedStore(name, url) }),
    handler: (_req, _res, next) => next(new HttpError(429, "TooManyRequests", message)),
  });
}
