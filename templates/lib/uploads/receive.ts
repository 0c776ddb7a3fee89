import type { Request, Response } from "express";
import multer from "multer";
import { HttpError } from "../http-error.js";
import type { FormLimits } from "../http/multipart.js";
import { FORM_LIMITS, readForm } from "../http/multipart.js";
import { mountPathOf } from "../http/mount-path.js";
import type { Placement, UploadedFile } from "./batch.js";
import { Batch } from "./batch.js";
import type { Storage } from "./storage.js";

/** Where the app keeps its files, and where clients find them. */
export interface FileStore {
  storage: Storage;
  /** A URL, or a path below the mount path. */
  baseUrl: string;
}

export interface FileRules extends Placement {
  maxSize?: number;
  /** Unset, stored files go if the request is refused (4xx). True: on any failure. False: never. */
  deleteOnError?: boolean;
  form?: FormLimits;
}

/** Which fields may hold files, in multer's words, and how many files that makes. */
export interface FileFields {
  select: (upload: multer.Multer) => ReturnType<multer.Multer["any"]>;
  maxCount: number;
}

const DEFAULT_MAX_SIZE = 10 * 1024 * 1024;

/** Streams the files of a multipart request into storage. If it throws, none of them is left. */
export async function receive(
  req: Request,
  res: Response,
  storage: Storage,
  { select, maxCount }: FileFields,
  rules: FileRules,
): Promise<void> {
  const limits = {
    ...FORM_LIMITS,
    ...rules.form,
    fileSize: rules.maxSize ?? DEFAULT_MAX_SIZE,
    files: maxCount,
  };
  // multer answers only when the whole request has arrived, which this one need not wait for.
  const most = limits.fileSize * maxCount + limits.fieldSize * (limits.fields + 1);
  if (Number(req.headers["content-length"]) > most) {
    throw new HttpError(
      413,
      "PayloadTooLarge",
      `A file may have ${limits.fileSize} bytes at most.`,
    );
  }
  const batch = new Batch(storage, rules);
  const upload = multer({ storage: batch, limits, preservePath: true, defParamCharset: "utf8" });
  try {
    await readForm(select(upload), req, res);
  } catch (error) {
    await batch.settled();
    await batch.discard();
    throw batch.storageFailure ?? error;
  }
  const { deleteOnError } = rules;
  if (deleteOnError === false) return;
  beforeEnd(res, () => {
    const hasFailed = res.statusCode >= 400 && (deleteOnError || res.statusCode < 500);
    // A controller that knows whether anything refers to the files says so, whatever follows it.
    if (!(res.locals.keepUploads ?? !hasFailed)) void batch.discard();
  });
}

/** Unlike the "finish" event, this also happens when the client has gone. */
function beforeEnd(res: Response, listener: () => void): void {
  const end = res.end.bind(res);
  res.end = ((...args: Parameters<typeof end>) => {
    listener();
    return end(...args);
  }) as typeof end;
}

/** The files that multer has put on a request, in whichever form. */
export function filesOf({ file, files = [] }: Request): UploadedFile[] {
  return file ? [file] : Array.isArray(files) ? files : Object.values(files).flat();
}

export function pathnameOf({ destination, filename }: UploadedFile): string {
  return `/${destination}/${filename}`;
}

export function urlOf(file: UploadedFile, req: Request, { baseUrl }: FileStore): string {
  const start = baseUrl.startsWith("/") ? `${req.protocol}://${req.host}${mountPathOf(req)}` : "";
  return start + baseUrl + pathnameOf(file);
}
