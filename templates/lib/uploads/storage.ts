import { createReadStream } from "node:fs";
import { mkdir, stat, unlink, writeFile } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import type { Readable } from "node:stream";

/** Where uploads are kept. A key is made by the server, and looks like `images/9f2c….png`. */
export interface Storage {
  /** Stores all of `content`, or rejects. It may give a location, which becomes `req.file.path`. */
  save(key: string, content: Readable, type: string): Promise<string | void>;
  /** Undefined when there is no such file. */
  open(key: string): Promise<StoredFile | undefined>;
  /** Does nothing when there is no such file. It is also called after a failed `save`. */
  remove(key: string): Promise<void>;
}

export interface StoredFile {
  size: number;
  /** The whole content, or the bytes from `start` to `end`, both included. */
  read(range?: { start: number; end: number }): Readable | Promise<Readable>;
}

/** Keeps files in a folder, which is made when the first one arrives. */
export function folderStorage(folder: string): Storage {
  const root = resolve(folder);
  warnOutsideVolume(root);
  return {
    async save(key, content) {
      const path = join(root, key);
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, content, { flag: "wx" });
      return path;
    },
    async open(key) {
      const path = join(root, key);
      const stats = await stat(path).catch(unlessMissing);
      if (!stats?.isFile()) return undefined;
      return { size: stats.size, read: (range) => createReadStream(path, range) };
    },
    remove: (key) => unlink(join(root, key)).catch(unlessMissing),
  };
}

/** The starter's image names the folder that outlasts its container. */
function warnOutsideVolume(root: string): void {
  const volume = process.env.UPLOADS_VOLUME;
  if (!volume || join(root, sep).startsWith(join(resolve(volume), sep))) return;
  console.warn(
    `Uploads go to ${root}, and will be lost with this container. Set UPLOADS_VOLUME to that folder in compose.yaml.`,
  );
}

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== "ENOENT" && error.code !== "ENOTDIR") throw error;
  return undefined;
}
