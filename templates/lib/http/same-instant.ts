import type { RequestHandler } from "express";
import type { Instant } from "../clock.js";
import { requestInstant } from "../clock.js";

/** Gives `@now` one value for the rest of a request. It runs again after a form, whose parser loses it. */
export const sameInstant: RequestHandler = (_req, res, next) => {
  const locals = res.locals as { instant?: Instant };
  locals.instant ??= { time: Date.now(), isOver: () => res.writableEnded || res.closed };
  requestInstant.run(locals.instant, next);
};
