import type { Request, RequestHandler, Response } from "express";
import multer from "multer";
import { HttpError, invalid } from "../http-error.js";

/** The text fields of a form are held in memory, so they are bounded. */
export const FORM_LIMITS = {
  fields: 200,
  fieldSize: 256 * 1024,
  fieldNameSize: 200,
  fieldNestingDepth: 10,
  fieldArrayIndexLimit: 1000,
  parts: 2000,
};

export type FormLimits = Partial<Pick<typeof FORM_LIMITS, "fields" | "fieldSize">>;

/** Parses the text fields of a multipart form, and refuses files. */
export function multipart(limits?: FormLimits): RequestHandler {
  const parse = multer({ limits: { ...FORM_LIMITS, ...limits } }).none();
  return async (req, res, next) => {
    if (req.body === undefined) await readForm(parse, req, res);
    next();
  };
}

/** Runs multer. Whatever goes wrong while it reads the form is the client's doing. */
export function readForm(parse: RequestHandler, req: Request, res: Response): Promise<void> {
  return new Promise((resolve, reject) => {
    void parse(req, res, (error?: unknown) => (error ? reject(refusal(error)) : resolve()));
  });
}

function refusal(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (!(error instanceof multer.MulterError)) {
    return invalid("", `The form is malformed: ${(error as Error).message}.`);
  }
  const { code, field = "", message } = error;
  if (code === "LIMIT_FILE_SIZE" || code === "LIMIT_FIELD_VALUE") {
    return new HttpError(413, "PayloadTooLarge", `${field}: ${message}.`);
  }
  const isUnexpected = code === "LIMIT_UNEXPECTED_FILE";
  return invalid(
    field,
    isUnexpected ? "This field takes no file, or no more files." : `${message}.`,
  );
}
