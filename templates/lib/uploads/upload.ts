import type { Request, RequestHandler } from "express";
import type { Multer } from "multer";
import { invalid } from "../http-error.js";
import { attach, rowsOf, valueAt } from "../http/attached.js";
import { bracketKeys } from "../http/nest.js";
import { isRecord } from "../http/shape.js";
import type { UploadedFile } from "./batch.js";
import type { FileRules, FileStore } from "./receive.js";
import { filesOf, pathnameOf, receive, urlOf } from "./receive.js";

interface Field {
  name: string;
  maxCount: number;
}

type Fields =
  | { type: "single"; field: string }
  | { type: "array"; field: string; maxCount: number }
  | { type: "fields"; fields: Field[] };

type UploadOptions = Fields & FileRules & { attachToBody?: "pathname" | "url" | "file" | false };

/** Takes the files of a multipart form. They end up in `req.file` or `req.files`, and in the body. */
export function upload(store: FileStore, options: UploadOptions): RequestHandler {
  const { attachToBody = "pathname" } = options;
  const fields = fieldsOf(options);
  const maxCount = fields.reduce((sum, field) => sum + field.maxCount, 0);
  const select = (multer: Multer): RequestHandler => {
    if (options.type === "single") return multer.single(options.field);
    return options.type === "array" ? multer.array(options.field, maxCount) : multer.fields(fields);
  };

  function describe(file: UploadedFile, req: Request): unknown {
    if (attachToBody === "file") return { ...file };
    return attachToBody === "url" ? urlOf(file, req, store) : pathnameOf(file);
  }

  return async (req, res, next) => {
    if (req.body === undefined && req.is("multipart")) {
      await receive(req, res, store.storage, { select, maxCount }, options);
    }
    for (const { name, maxCount } of attachToBody ? fields : []) {
      const keys = bracketKeys(name);
      for (const row of rowsOf(req.body)) refuseText(row, keys);
      const files = filesOf(req).filter((file) => file.fieldname === name);
      if (files.length === 0) continue;
      const values = files.map((file) => describe(file, req));
      const isList = options.type === "array" || maxCount > 1;
      attach(req, keys, isList ? values : values[0]);
    }
    next();
  };
}

function fieldsOf(options: Fields): Field[] {
  if (options.type === "fields") return options.fields;
  return [{ name: options.field, maxCount: options.type === "array" ? options.maxCount : 1 }];
}

/** Else a client could pass off any path as that of its upload. Null still clears the field. */
function refuseText(body: unknown, keys: readonly string[]): void {
  const holder = valueAt(body, keys.slice(0, -1));
  const sent = valueAt(body, keys);
  // A form may give an object as JSON text, which is only parsed later.
  const isInText = keys.some((_key, depth) => {
    const outer = valueAt(body, keys.slice(0, depth));
    return depth > 0 && typeof outer === "string" && outer !== "";
  });
  // A file input that was left empty.
  if (sent === "" && isRecord(holder)) delete holder[keys.at(-1) ?? ""];
  else if (isInText || [sent ?? []].flat().length > 0) {
    throw invalid(keys.join("."), "Send this as a file.");
  }
}
