import type { ErrorRequestHandler, NextFunction, RequestHandler } from "express";
import type { Checked, CheckedRequest, CheckedResponse } from "./handler.js";
import { toWire } from "../wire.js";

type OneOrMore<T> = T | T[];

type ErrorHandler<In extends Checked> = (
  error: unknown,
  req: CheckedRequest<In>,
  res: CheckedResponse<In>,
  next: NextFunction,
) => unknown;

type Method<Req, Res> = { run(req: Req, res: Res, next: NextFunction): unknown }["run"];

/**
 * TypeScript compares a method's parameters loosely, and an interface's arguments one by one. So
 * one interceptor can serve two operations that differ in their login and their query.
 */
interface Interceptor<In extends Checked, WithUser, WithQuery, Locals = unknown> extends Method<
  CheckedRequest<In> & WithUser & WithQuery,
  CheckedResponse<In, Locals>
> {
  readonly name?: string;
}

/** The answer that is about to be sent. It may be added to, or replaced by anything. */
interface Held<Reply> {
  get data(): Reply extends object ? Reply & Record<string, unknown> : Reply;
  set data(reply: unknown);
  status: number;
}

/**
 * The exports that an interceptors module may have for one operation. `WithUser` and `WithQuery`
 * hold for a request that has passed the route's checks, which one that failed may not have.
 */
export type Interceptors<
  Operation extends string,
  In extends Checked,
  Reply,
  WithUser = unknown,
  WithQuery = unknown,
> = Record<`before${Operation}`, OneOrMore<Interceptor<In, WithUser, WithQuery>>> &
  Record<`after${Operation}`, OneOrMore<Interceptor<In, WithUser, WithQuery, Held<Reply>>>> &
  Record<`on${Operation}Error`, OneOrMore<ErrorHandler<In>>>;

type AnyHandler = (req: never, res: never, next: NextFunction) => unknown;
type Intercept = (operation: string, controller: AnyHandler) => RequestHandler[];

/** Surrounds controllers with the interceptors that a module exports. Without any, it adds nothing. */
export function interceptWith(module: object): Intercept {
  function exported<T>(name: string): T[] {
    const found = [(module as Record<string, unknown>)[name] ?? []].flat();
    if (found.every((item) => typeof item === "function")) return found as T[];
    throw new TypeError(`The interceptor ${name} must be a function or an array of functions.`);
  }

  return (operation, handler) => {
    const controller = handler as RequestHandler;
    const after = exported<RequestHandler>(`after${operation}`);
    return [
      ...exported<RequestHandler>(`before${operation}`),
      ...(after.length > 0 ? [holdReply(controller), ...after, sendReply] : [controller]),
      ...exported<ErrorRequestHandler>(`on${operation}Error`).map(asErrorHandler),
    ] as RequestHandler[];
  };
}

/** Runs the controller, but leaves what it would send in `res.locals` for the next handlers. */
function holdReply(controller: RequestHandler): RequestHandler {
  return async (req, res, next) => {
    const json = res.json.bind(res);
    const resume = (error?: unknown): void => {
      res.json = json;
      next(error);
    };
    res.json = (data: unknown) => {
      Object.assign(res.locals, { data, status: res.statusCode });
      resume();
      return res;
    };
    try {
      await controller(req, res, resume);
    } catch (error) {
      resume(error);
    }
  };
}

const sendReply: RequestHandler = (_req, res) => {
  if (!res.headersSent) res.status(res.locals.status as number).json(toWire(res.locals.data));
};

/** Express knows an error handler by its four parameters, which an interceptor need not declare. */
function asErrorHandler(interceptor: ErrorRequestHandler): ErrorRequestHandler {
  return (error, req, res, next) => interceptor(error, req, res, next);
}
