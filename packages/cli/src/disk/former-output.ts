import { readdirSync } from "node:fs";
import type { Dirent } from "node:fs";
import { diskHost } from "./disk-host.js";
import { parseObject } from "@create-routes/core";
import { MANIFEST_NAME } from "./manifest.js";

/**
 * The folders that earlier `output` settings filled, from the root. A manifest counts only where
 * it says that it was written, which rules out backups, build output and nested projects.
 */
export function formerOutputs(root: string, folder = ""): string[] {
  return entriesOf(`${root}/${folder}`).flatMap((entry) => {
    const path = folder === "" ? entry.name : `${folder}/${entry.name}`;
    if (entry.isDirectory()) {
      return entry.name === "node_modules" || entry.name === ".git"
        ? []
        : formerOutputs(root, path);
    }
    if (entry.name !== MANIFEST_NAME || folder === "") return [];
    return parseObject(diskHost.readFile(`${root}/${path}`) ?? "")?.output === folder
      ? [folder]
      : [];
  });
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // A folder that we may not read, such as a database's volume, holds nothing of ours.
    return [];
  }
}
