import { randomUUID } from "node:crypto";
import { unescape } from "node:querystring";
import type { ErrorRequestHandler, Request, RequestHandler, Response } from "express";
import { fromDatabaseError } from "../database/errors.js";
import type { Issue } from "../http-error.js";
import { HttpError } from "../http-error.js";
import { fromMiddleware } from "./middleware-errors.js";
import type { Query } from "../query/parse.js";

/** What a request logger such as pino-http adds, if the app has one. */
interface Logged {
  id?: string | number;
  log?: { error(details: object, message: string): void };
}

export interface ErrorReply {
  code: string;
  message: string;
  issues?: Issue[] | undefined;
  /** Finds a 5xx in the log. */
  requestId?: string | undefined;
}

export const notFound: RequestHandler = (req, _res, next) => {
  next(new HttpError(404, "RouteNotFound", `There is no route ${req.method} ${req.path}.`));
};

/** Answers every error as `{ code, message }`. What went wrong inside goes to the log alone. */
export const errorHandler: ErrorRequestHandler = async (error: unknown, req, res, next) => {
  if (res.headersSent) return next(error);
  res.json(await prepareErrorReply(error, req, res));
};

/** Sets the status and the headers for an error, logs a 5xx, and gives what the client may know. */
export async function prepareErrorReply(
  error: unknown,
  req: Request,
  res: Response,
): Promise<ErrorReply> {
  const known = await explain(error, req, res).catch(() => undefined);
  const { status, code, message, issues } =
    known ?? new HttpError(500, "InternalError", "Something went wrong on our side.");
  const requestId = status >= 500 ? log(error, req) : undefined;
  res.removeHeader("Location");
  // HTTP asks for a challenge with every 401.
  if (status === 401 && !res.hasHeader("WWW-Authenticate")) res.set("WWW-Authenticate", "Bearer");
  res.status(status).type("json");
  return { code, message, issues, requestId };
}

async function explain(
  error: unknown,
  req: Request,
  res: Response,
): Promise<HttpError | undefined> {
  if (error instanceof HttpError) return error;
  if (!(error instanceof Error)) return undefined;
  const query = res.locals.query as Partial<Query> | undefined;
  const path = req.path.split("/").map((segment) => unescape(segment));
  const sent = [path, req.query, req.body, req.headers];
  return (
    fromMiddleware(error, res) ?? fromDatabaseError(error, query?.selection?.model, req.body, sent)
  );
}

function log(error: unknown, req: Request): string {
  const { id = randomUUID(), log: logger } = req as Logged;
  const requestId = String(id);
  const message = `${req.method} ${req.baseUrl}${req.path} failed`;
  if (logger) logger.error({ err: error, requestId }, message);
  else console.error(`${message} (request ${requestId})`, error);
  return requestId;
}
