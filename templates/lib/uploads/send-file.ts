import { pipeline } from "node:stream/promises";
import type { Request, Response } from "express";
import { HttpError } from "../http-error.js";
import { responseEnd } from "../http/response-end.js";
import { byteRange } from "./byte-range.js";
import { etagOf, isKnown } from "./conditions.js";
import { allowEmbedding } from "./embedding.js";
import { extensionOf, kindOf } from "./file-types.js";
import type { StoredFile } from "./storage.js";

/** HTML and SVG can carry scripts, so a browser gets to show only what cannot. */
function isShown(extension: string): boolean {
  if (extension === "svg") return false;
  return /^(images|videos)$/.test(kindOf(extension)) || /^(pdf|txt|mp3|ogg|wav)$/.test(extension);
}

/** Streams a stored file, or the one range of it that was asked for. */
export async function sendFile(
  req: Request,
  res: Response,
  name: string,
  file: StoredFile,
): Promise<void> {
  allowEmbedding(req, res);
  const etag = etagOf(name);
  const caching = { ETag: etag, "Cache-Control": "private, no-cache", "Accept-Ranges": "bytes" };
  if (isKnown(req, name)) return void res.status(304).set(caching).end();

  const { range: wanted = "", "if-range": version = etag } = req.headers;
  const range = req.method === "GET" && version === etag ? byteRange(wanted, file.size) : undefined;
  if (range === "unsatisfiable") {
    res.set("Content-Range", `bytes */${file.size}`);
    throw new HttpError(416, "RangeNotSatisfiable", `The file has ${file.size} bytes.`);
  }
  const content = req.method === "HEAD" ? undefined : await file.read(range);
  const extension = extensionOf(name);
  if (!isShown(extension)) res.attachment(name).set("Content-Security-Policy", "sandbox");
  res.type(extension || "bin").set({
    ...caching,
    "X-Content-Type-Options": "nosniff",
    "Content-Length": range ? range.end - range.start + 1 : file.size,
  });
  if (range) {
    res.status(206).append("Cache-Control", "no-transform");
    res.set("Content-Range", `bytes ${range.start}-${range.end}/${file.size}`);
  }
  if (!content) return void res.end();
  const ended = responseEnd(res);
  const piped = pipeline(content, res).catch((error: NodeJS.ErrnoException) => {
    // A client that leaves early is no fault of ours.
    if (error.code !== "ERR_STREAM_PREMATURE_CLOSE") throw error;
  });
  await Promise.race([piped, ended]);
}
