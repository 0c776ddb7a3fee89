import type { Request, Response } from "express";

declare global {
  /** What an app's endpoints work with. The generated `endpoints/context.ts` fills it in. */
  interface RoutesApp {
    readonly hasEndpoints?: true;
  }
}

/** What the editor shows until the config has seen the generated types. */
interface NotInView {
  'For this type, add: import type {} from "./src/generated/index.js"': never;
}

export type OfApp<Key extends string, Otherwise = NotInView> =
  RoutesApp extends Record<Key, infer Known> ? Known : Otherwise;

/** A row that SQL has returned. */
export type Row = Record<string, unknown>;

/** The second argument of `Query` and of the functions of `Proc`. */
export interface Context<User = OfApp<"user">> {
  prisma: OfApp<"prisma">;
  /** The caller. Undefined when nobody is logged in, which only an open route allows. */
  user: User;
  req: Request;
  /** To set the status or a header. A function that answers by itself must finish doing so. */
  res: Response;
}

/** Gives the result. `cls` holds the final values by their keys in `Params`. */
export type Query<Values = Row, User = OfApp<"user">, Result = unknown> = (
  cls: Values,
  context: Context<User>,
) => Result;

/** `Proc.Error`. What it returns is the result; if that is undefined, the error stands. */
export type Recover<Values = Row, User = OfApp<"user"> | undefined> = (
  cls: Values,
  context: Context<User> & { error: unknown },
) => unknown;

/** Works out a parameter. `cls` holds all values of the request by their names in lower case. */
export type Format<Name extends string = never, Value = unknown> = (
  this: { Default: Value },
  cls: Row & Record<Name, Value>,
) => unknown;

/** What a `Query` returns, as `Parse` gets it. Rows, when that is not known. */
export type Parsed<Result> = [Awaited<Result>] extends [never]
  ? Row[]
  : unknown extends Awaited<Result>
    ? Row[]
    : Awaited<Result>;

/** Shapes the result. */
export type Parse<Result = Row[]> = (result: Parsed<Result>) => unknown;

/** What `Decrypt: true` adds to `cls`. */
export interface Credentials {
  username?: string;
  password?: string;
}

/** Calls a function of the app's own, which may take fewer arguments than it is offered. */
export function call<Values, Given, Result>(
  run: (cls: Values, context: Given) => Result,
  cls: Values,
  context: Given,
): Result {
  return run(cls, context);
}
