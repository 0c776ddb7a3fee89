import type { RequestHandler } from "express";
import type { z } from "zod";
import type { Issue } from "../http-error.js";
import { invalidInput } from "../http-error.js";

interface Schemas {
  params?: z.ZodType;
  body?: z.ZodType;
}

/** Replaces the parts of a request by what their schemas make of them, or answers 400. */
export function validate({ params, body }: Schemas): RequestHandler {
  return (req, _res, next) => {
    if (params) req.params = parse(params, req.params) as typeof req.params;
    if (body) req.body = parse(body, req.body);
    next();
  };
}

export function parse<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw invalidInput(issuesOf(result.error));
}

export function issuesOf(error: Pick<z.ZodError, "issues">): Issue[] {
  return error.issues.flatMap((issue) => {
    const path = issue.path.map(String);
    if (issue.code !== "unrecognized_keys") return { path: path.join("."), message: issue.message };
    return issue.keys.map((key) => ({
      path: [...path, key].join("."),
      message: "This field does not exist or cannot be written.",
    }));
  });
}
