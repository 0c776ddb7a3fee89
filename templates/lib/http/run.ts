import type { NextFunction, RequestHandler } from "express";

type Typed = (req: never, res: never, next: NextFunction) => unknown;

/** Puts the app's own functions on a route, whatever they have declared their input to be. */
export function run(...handlers: (Typed | readonly Typed[])[]): RequestHandler[] {
  return handlers.flat() as RequestHandler[];
}
