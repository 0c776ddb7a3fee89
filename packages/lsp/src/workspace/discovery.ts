import type { Host } from "@create-routes/core";
import { CONFIG_FILES, folderOf } from "@create-routes/core";

const DEEPEST_FOLDER = 5;
const MOST_FOLDERS = 5000;

/** The projects in a workspace folder. The search is bounded; opening a file finds any other. */
export function rootsBelow(start: string, host: Host): string[] {
  const roots: string[] = [];
  const queue = [{ folder: start, depth: 0 }];
  for (const { folder, depth } of queue) {
    const entries = host.readDirectory(folder);
    if (entries.some(({ name }) => CONFIG_FILES.includes(name))) roots.push(folder);
    for (const { name, isDirectory } of depth < DEEPEST_FOLDER ? entries : []) {
      const isWanted = isDirectory && name !== "node_modules" && !name.startsWith(".");
      if (isWanted && queue.length < MOST_FOLDERS) {
        queue.push({ folder: `${folder}/${name}`, depth: depth + 1 });
      }
    }
  }
  return roots;
}

/** The nearest folder above a file that is a project. */
export function rootAbove(file: string, isRoot: (folder: string) => boolean): string | undefined {
  const folder = folderOf(file);
  if (folder === file || folder === ".") return undefined;
  return isRoot(folder) ? folder : rootAbove(folder, isRoot);
}
