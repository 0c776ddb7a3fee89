import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";

/** File contents by path from the app's root, with forward slashes. */
export type Files = Map<string, string>;

/** The paths of all files below a folder, relative to it, in the same order on every OS. */
export function listFiles(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll("\\", "/"))
    .sort();
}

/**
 * Lays folders of `templates/app` over each other, a later file replacing an earlier one.
 * A leading `_` in a name stands for a dot, because npm does not pack files such as `.gitignore`.
 */
export function readLayers(templates: string, layers: readonly string[]): Files {
  const files: Files = new Map();
  for (const layer of layers) {
    for (const path of listFiles(join(templates, layer))) {
      const text = readFileSync(join(templates, layer, path), "utf8");
      files.set(path.replace(/(^|\/)_/g, "$1."), text.replaceAll("\r\n", "\n"));
    }
  }
  return files;
}
