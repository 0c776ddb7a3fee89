import type { RequestHandler } from "express";
import type { z } from "zod";
import { bodyFor } from "./validator.js";
import { zodShape } from "./zod-shape.js";

/** Turns the text of a form into the numbers and booleans that `schema` expects. */
export function formValues(schema: z.core.$ZodType): RequestHandler {
  const shape = zodShape(schema);
  return (req, _res, next) => {
    req.body = bodyFor(req, shape);
    next();
  };
}
