import type { Request, RequestHandler } from "express";
import { keepAttached } from "./attached.js";
import type { Shape } from "./shape.js";
import { fromText } from "./shape.js";

/** Gives what takes the place of a default. `options` are the values of an enum. */
export type StandIn = (value: unknown, options: unknown[]) => unknown;

/** A validator of the app's own, whichever library it is written in. */
export interface Validator {
  shape: Shape;
  /** Gives the result, or throws a 400. With `isPartial`, any field may be left out. */
  check(input: unknown, isPartial?: boolean): Promise<unknown>;
  /** If it has defaults: what it makes of valid input when stand-ins take their place. */
  replay?: ((input: unknown, standIn: StandIn) => Promise<unknown>) | undefined;
}

/** Whether the body came as a form, in which every value is text. */
export function isForm(req: Request): boolean {
  return Boolean(req.is(["urlencoded", "multipart"]));
}

/** The body as a validator of this shape wants to see it. */
export function bodyFor(req: Request, shape: Shape): unknown {
  const body: unknown = req.body;
  return isForm(req) && !Buffer.isBuffer(body) ? fromText(body, shape, { source: "form" }) : body;
}

/** Replaces `req.body` by what the validator makes of it. */
export function validateBody(validator: Validator): RequestHandler {
  return async (req, _res, next) => {
    const result = await validator.check(bodyFor(req, validator.shape));
    req.body = keepAttached(req, result, validator.shape);
    next();
  };
}

interface ParamsOptions {
  /** The validator serves several paths, and this one may lack some of its parameters. */
  isPartial?: boolean;
  /** Leaves the results as text, for a later step that converts them. */
  asText?: boolean;
}

/** Puts what the validator makes of the path's parameters in their place. */
export function validateParams(validator: Validator, options: ParamsOptions = {}): RequestHandler {
  return async (req, _res, next) => {
    const input = fromText(req.params, validator.shape, { source: "path" });
    const result = (await validator.check(input, options.isPartial)) as object;
    const entries = Object.entries(result).filter(([, value]) => value !== undefined);
    for (const [name, value] of entries) {
      const text = value instanceof Date ? value.toISOString() : String(value);
      Object.assign(req.params, { [name]: options.asText ? text : (value as unknown) });
    }
    next();
  };
}
