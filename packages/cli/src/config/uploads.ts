import type { Readable } from "node:stream";
import type { RouteOptions } from "./models.js";

export interface FileLimits {
  /** The largest file, in bytes. 10 MiB by default. */
  maxSize?: number;
  /** Extensions such as ".png" and types such as "image/*", or a pattern for either. */
  allowedFileTypes?: readonly string[] | RegExp;
}

interface UploadOptions extends FileLimits {
  /** A folder in the storage. By default images, videos, documents or files, by the file's type. */
  uploadDir?: string;
  /** What the body gets under the field's name. "pathname" by default. */
  attachToBody?: "pathname" | "url" | "file" | false;
  /** Unset, stored files go if the request is refused (4xx). True: on any failure. False: never. */
  deleteOnError?: boolean;
}

/** The files that a route takes. A name such as `profile[photo]` nests in the body. */
export type Uploads = UploadOptions &
  (
    | { type: "single"; field: string }
    | { type: "array"; field: string; maxCount?: number }
    | { type: "fields"; fields: readonly { name: string; maxCount?: number }[] }
  );

/** Keeps uploads somewhere other than a folder. A key looks like `images/9f2c….png`. */
export interface UploadStorage {
  /** Stores all of `content`, or rejects. It may give a location, which becomes `req.file.path`. */
  save(key: string, content: Readable, type: string): Promise<string | void>;
  /** Undefined when there is no such file. A range includes both its ends. */
  open(
    key: string,
  ): Promise<
    | { size: number; read(range?: { start: number; end: number }): Readable | Promise<Readable> }
    | undefined
  >;
  /** Does nothing when there is no such file. It is also called after a failed `save`. */
  remove(key: string): Promise<void>;
}

interface KindLimits extends FileLimits {
  /** The files in one request. 30 by default. */
  maxCount?: number;
}

/** The upload routes. Its storage, `maxSize` and `allowedFileTypes` hold for all uploads. */
export interface UploadsConfig extends KindLimits, Omit<RouteOptions, "uploads"> {
  /** The folder for files, from where the app is started. "uploads" by default. */
  dir?: string;
  /** Takes the place of that folder. */
  storage?: UploadStorage;
  /** What files' URLs start with. By default, the upload routes on the request's host. */
  baseUrl?: string;
  images?: KindLimits;
  videos?: KindLimits;
  documents?: KindLimits;
  /** Takes any type, unless told otherwise. */
  files?: KindLimits;
  /** `POST /uploads/:kind` */
  uploadFile?: RouteOptions;
  /** `GET /uploads/:kind/:name` */
  findFile?: RouteOptions;
  /** `PATCH /uploads/:kind/:name` */
  updateFile?: RouteOptions;
  /** `DELETE /uploads/:kind/:name` */
  deleteFile?: RouteOptions;
}
