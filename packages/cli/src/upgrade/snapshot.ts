import { lstatSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { folderOf } from "@create-routes/core";
import { ifPresent } from "../disk/disk-host.js";

/** Remembers files as they are, and returns a function that makes them so again. */
export function snapshot(paths: readonly string[]): () => void {
  const read = (path: string): Buffer | undefined => ifPresent(() => readFileSync(path));
  const files = paths.map((path) => ({ path, content: read(path), absent: firstAbsent(path) }));
  return () => {
    for (const { path, content, absent } of files) {
      if (absent !== undefined) ifPresent(() => rmSync(absent, { recursive: true }));
      else if (content && !read(path)?.equals(content)) {
        mkdirSync(folderOf(path), { recursive: true });
        writeFileSync(path, content);
      }
    }
  };
}

/** The outermost part of a path that writing to it would create. */
function firstAbsent(path: string): string | undefined {
  return isThere(path) ? undefined : (firstAbsent(folderOf(path)) ?? path);
}

function isThere(path: string): boolean {
  return ifPresent(() => lstatSync(path)) !== undefined;
}
