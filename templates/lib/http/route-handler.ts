import type { NextFunction, Request, Response } from "express";

/** What the middleware ahead of a custom route's handler has made sure of. */
export interface RouteInput {
  params?: object;
  query?: unknown;
  body?: unknown;
  user?: unknown;
}

/** What no validator has seen is typed as Express types a body. */
type Unchecked = Request["body"];

type Part<In, Name extends keyof RouteInput, Otherwise> =
  In extends Record<Name, infer Type> ? Type : Otherwise;

export type RouteRequest<In extends RouteInput> = Request<
  Part<In, "params", Request["params"]>,
  unknown,
  Part<In, "body", Unchecked>,
  Part<In, "query", Unchecked>
> &
  (In extends { user: infer User } ? { user: User } : unknown);

export type TypedHandler<In extends RouteInput> = (
  req: RouteRequest<In>,
  res: Response,
  next: NextFunction,
) => unknown;

/** What a zod schema or a class-validator class gives. */
export type Validated<Validator> = Validator extends { _zod: { output: infer Output } }
  ? Output
  : Validator extends new () => infer Instance
    ? Instance
    : unknown;

/** Path parameters, of which a validator has checked some or all. */
export type ValidatedParams<Params, Validator> = Omit<Params, keyof Validated<Validator>> &
  Validated<Validator>;
