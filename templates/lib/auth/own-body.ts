import type { RequestHandler } from "express";
import type { z } from "zod";
import { isRecord } from "../http/shape.js";
import { parse } from "../http/validate.js";
import type { Validator } from "../http/validator.js";

interface Options {
  /** The fields of the user model. A validator cannot open one that the route keeps closed. */
  fields: readonly string[];
  /** An update takes no default in place of a field that was not sent. */
  isUpdate?: boolean;
}

/** Checks a login route's body by the app's validator and then by `schema`. Keys of its own stay. */
export function validateLoginBody(
  validator: Validator,
  schema: z.ZodObject,
  { fields, isUpdate }: Options,
): RequestHandler {
  const isOwn = (key: string): boolean =>
    !Object.hasOwn(schema.shape, key) && !fields.includes(key) && !!validator.shape.member?.(key);
  return async (req, _res, next) => {
    const result = await validator.check(req.body);
    const sent = isRecord(req.body) ? req.body : {};
    const entries = Object.entries({ ...sent, ...(isRecord(result) && result) }).filter(
      ([key, value]) => value !== undefined && (!isUpdate || Object.hasOwn(sent, key)),
    );
    const known = parse(schema, Object.fromEntries(entries.filter(([key]) => !isOwn(key))));
    req.body = { ...Object.fromEntries(entries.filter(([key]) => isOwn(key))), ...known };
    next();
  };
}
