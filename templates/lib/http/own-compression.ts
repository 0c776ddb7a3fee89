import type { RequestHandler } from "express";

/** Tells the app's global compression to leave this response alone. */
export const skipGlobalCompression: RequestHandler = (_req, res, next) => {
  res.locals.ownCompression = true;
  next();
};
