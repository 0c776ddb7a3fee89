import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import type { Request, RequestHandler, Response } from "express";
import { ipKeyGenerator } from "express-rate-limit";
import { limiter } from "../http/rate-limit.js";
import { identity } from "../keys.js";
import { responseEnd } from "../http/response-end.js";
import type { Queue } from "./queue.js";
import { queueOf } from "./queue.js";

interface Limit {
  windowMs: number;
  max: number;
}

type KeyOf = (req: Request) => string;

/** An address may fail on this many names' worth of attempts, since an office shares one. */
const NAMES_PER_ADDRESS = 10;
const MOST_AT_ONCE = 4;

const addressOf: KeyOf = (req) => ipKeyGenerator(req.ip ?? "");

/** Only refusals count: neither a login that works, nor one that met a limit or an outage. */
const ONLY_FAILURES = {
  skipSuccessfulRequests: true,
  requestWasSuccessful: (_req: Request, { statusCode }: Response) =>
    statusCode < 400 || statusCode === 429 || statusCode >= 500,
  message: "Too many wrong passwords. Try again later.",
};

function failures(name: string, limit: Limit, keyGenerator: KeyOf): RequestHandler {
  return limiter(name, { ...limit, ...ONLY_FAILURES, keyGenerator });
}

/**
 * An attempt counts as a failure until it has succeeded, or guesses sent all at once would be free.
 * Taking turns keeps a burst of right passwords from using up the limit that way.
 */
function inTurns({ max }: Limit, keyOf: KeyOf): RequestHandler {
  const queues = new Map<string, Queue>();
  return async (req, res, next) => {
    const key = keyOf(req);
    const queue = queues.get(key) ?? queueOf(Math.min(MOST_AT_ONCE, Math.ceil(max / 2)));
    queues.set(key, queue);
    await queue(async () => {
      if (res.closed || req.socket.destroyed) return;
      const ended = responseEnd(res);
      next();
      await ended;
      // The limiters take a success off their count at that same moment.
      await setImmediate();
    });
    if (queue.isIdle()) queues.delete(key);
  };
}

/** Limits failed logins for each name from an address, and more loosely for the address. */
export function limitLogins(username: string, limit: Limit): RequestHandler[] {
  const nameAndAddress: KeyOf = (req) => {
    const name = String((req.body as Record<string, unknown>)[username]).toLowerCase();
    return `${addressOf(req)} ${createHash("sha256").update(name).digest("base64url")}`;
  };
  return [
    inTurns(limit, addressOf),
    failures("login-name", limit, nameAndAddress),
    failures("login-address", { ...limit, max: limit.max * NAMES_PER_ADDRESS }, addressOf),
  ];
}

/** Limits guesses at the current password by someone who holds a token, from wherever they come. */
export function limitPasswordChanges(key: readonly string[], limit: Limit): RequestHandler[] {
  const userOf: KeyOf = (req) =>
    identity((req as { user?: object }).user as Record<string, unknown>, key);
  return [inTurns(limit, userOf), failures("update-password", limit, userOf)];
}
