import { pipeline } from "node:stream/promises";
import type { Request, Response } from "express";
import { HttpError } from "../http-error.js";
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
  const ranges = req.range(file.size, { combine: true });
  if (ranges === -1) {
    res.set("Content-Range", `bytes */${file.size}`);
    throw new HttpError(416, "RangeNotSatisfiable", `The file has ${file.size} bytes.`);
  }
  // A name is never used twice, so it stands for the content.
  res.set({ ETag: `"${name}"`, "Cache-Control": "private, no-cache", "Accept-Ranges": "bytes" });
  if (req.fresh) return void res.status(304).end();

  const isPart = Array.isArray(ranges) && ranges.type === "bytes" && ranges.length === 1;
  const range = isPart ? ranges[0] : undefined;
  const content = req.method === "HEAD" ? undefined : await file.read(range);
  const extension = extensionOf(name);
  if (!isShown(extension)) res.attachment(name).set("Content-Security-Policy", "sandbox");
  res.type(extension || "bin").set({
    "X-Content-Type-Options": "nosniff",
    "Content-Length": range ? range.end - range.start + 1 : file.size,
  });
  if (range) {
    res.status(206).append("Cache-Control", "no-transform");
    res.set("Content-Range", `bytes ${range.start}-${range.end}/${file.size}`);
  }
  if (!content) return void res.end();
  await pipeline(content, res).catch((error: NodeJS.ErrnoException) => {
    // A client that leaves early is no fault of ours.
    if (error.code !== "ERR_STREAM_PREMATURE_CLOSE") throw error;
  });
}
