import { randomUUID } from "node:crypto";
import { STATUS_CODES } from "node:http";
import type { ErrorRequestHandler, Request, RequestHandler, Response } from "express";
import { fromDatabaseError } from "./database-errors.js";
import { HttpError, invalid } from "./http-error.js";
import type { Query } from "./query/parse.js";

/** What a request logger such as pino-http adds, if the app has one. */
interface Logged {
  id?: string | number;
  log?: { error(details: object, message: string): void };
}

export const notFound: RequestHandler = (req, _res, next) => {
  next(new HttpError(404, "RouteNotFound", `There is no route ${req.method} ${req.path}.`));
};

/** Answers every error as `{ code, message }`. What went wrong inside goes to the log alone. */
export const errorHandler: ErrorRequestHandler = async (error: unknown, req, res, next) => {
  if (res.headersSent) return next(error);
  const known = await explain(error, req, res).catch(() => undefined);
  const { status, code, message, issues } =
    known ?? new HttpError(500, "InternalError", "Something went wrong on our side.");
  const requestId = status >= 500 ? log(error, req) : undefined;
  res.removeHeader("Location");
  res.status(status).type("json").json({ code, message, issues, requestId });
};

async function explain(
  error: unknown,
  req: Request,
  res: Response,
): Promise<HttpError | undefined> {
  if (error instanceof HttpError) return error;
  if (!(error instanceof Error)) return undefined;
  const query = res.locals.query as Partial<Query> | undefined;
  return fromMiddleware(error) ?? fromDatabaseError(error, query?.selection?.model, req.body);
}

/** Express and its middleware put a 4xx `status` on the errors that are the client's. */
function fromMiddleware(
  error: Error & { status?: unknown; statusCode?: unknown; type?: unknown; limit?: unknown },
): HttpError | undefined {
  const status = error.status ?? error.statusCode;
  if (typeof status !== "number" || status < 400 || status > 499) return undefined;
  if (error.type === "entity.parse.failed")
    return invalid("", `The body is malformed: ${error.message}`);
  const code = (STATUS_CODES[status] ?? "Bad Request").replace(/\W/g, "");
  const isTooLarge = error.type === "entity.too.large" && typeof error.limit === "number";
  const message = isTooLarge
    ? `The body may have ${String(error.limit)} bytes at most.`
    : error.message;
  return new HttpError(status, code, message);
}

function log(error: unknown, req: Request): string {
  const { id = randomUUID(), log: logger } = req as Logged;
  const requestId = String(id);
  const message = `${req.method} ${req.baseUrl}${req.path} failed`;
  if (logger) logger.error({ err: error, requestId }, message);
  else console.error(`${message} (request ${requestId})`, error);
  return requestId;
}
