import type { Request, RequestHandler } from "express";
import type { Checked } from "../http/handler.js";
import { HttpError, invalid } from "../http-error.js";
import type { Interceptors } from "../http/intercept.js";
import { reopen } from "../http/json-body.js";
import { checkConditions } from "./conditions.js";
import type { FileFields, FileRules, FileStore } from "./receive.js";
import { filesOf, pathnameOf, receive, urlOf } from "./receive.js";
import type { StoredFile } from "./storage.js";

/** The rules for each `:kind` of the upload routes. */
export type Kinds = Record<string, FileRules & { maxCount: number }>;

export interface FileReply {
  name: string;
  pathname: string;
  url: string;
  originalName: string;
  type: string;
  size: number;
}

type InKind = { params: { kind: string }; body: Record<string, unknown> };
type AtName = { params: { kind: string; name: string }; body: Record<string, unknown> };

type Found = { data: Pick<FileReply, "name" | "size"> };

type For<Known, Operation extends string, In extends Checked, Reply> = Interceptors<
  Operation,
  In,
  Reply,
  Known extends Record<Operation, { user: infer User }> ? { user: User } : unknown,
  Known extends Record<Operation, { query: infer Query }> ? { query: Query } : unknown
>;

/**
 * The type of each export that the upload routes' interceptors module may have. `Known` has the
 * `user` and the `query` of each operation that checks them.
 */
export type UploadInterceptors<Known = object> = For<
  Known,
  "UploadFile",
  InKind,
  { data: FileReply[] }
> &
  For<Known, "UpdateFile", AtName, { data: FileReply }> &
  For<Known, "FindFile", AtName, Found> &
  For<Known, "DeleteFile", AtName, Found>;

const PLAIN_NAME = /^\w[\w-]{0,200}(\.[a-z\d]{1,10})?$/i;

/** Stores the files of a request, under any field name, by the rules of its `:kind`. */
export function receiveKind(store: FileStore, kinds: Kinds, most?: number): RequestHandler {
  return async (req, res, next) => {
    const kind = String(req.params.kind);
    const rules = Object.hasOwn(kinds, kind) ? kinds[kind] : undefined;
    if (!rules) {
      const known = Object.keys(kinds).join(", ");
      throw new HttpError(404, "KindNotFound", `Uploads go to one of: ${known}.`);
    }
    if (!req.is("multipart")) {
      throw new HttpError(415, "UnsupportedMediaType", "Send the files as multipart/form-data.");
    }
    const fields: FileFields = {
      select: (upload) => upload.any(),
      maxCount: most ?? rules.maxCount,
    };
    reopen(req);
    await receive(req, res, store.storage, fields, {
      ...rules,
      uploadDir: kind,
      deleteOnError: true,
    });
    if (filesOf(req).length === 0) throw invalid("", "The form holds no file.");
    next();
  };
}

/** For a path that spells a folder out, where the others have `:kind`. */
export function inFolder(folder: string): RequestHandler {
  return (req, _res, next) => {
    req.params.kind = folder;
    next();
  };
}

/** The file that the URL names. Only known folders and plain names ever reach the storage. */
export async function namedFile(
  req: Request,
  { storage }: FileStore,
  folders: readonly string[],
): Promise<{ key: string; name: string; file: StoredFile }> {
  const [kind, name] = [String(req.params.kind), String(req.params.name)];
  const key = `${kind}/${name}`;
  const file = folders.includes(kind) && PLAIN_NAME.test(name) && (await storage.open(key));
  if (!file) throw new HttpError(404, "FileNotFound", "There is no such file.");
  checkConditions(req, name);
  return { key, name, file };
}

export function fileReplies(req: Request, store: FileStore): FileReply[] {
  return filesOf(req).map((file) => ({
    name: file.filename,
    pathname: pathnameOf(file),
    url: urlOf(file, req, store),
    originalName: file.originalname,
    type: file.mimetype,
    size: file.size,
  }));
}
