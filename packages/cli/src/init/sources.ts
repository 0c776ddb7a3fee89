import type { Layout } from "@create-routes/core";
import { folderOf, relativePath } from "@create-routes/core";
import { diskHost } from "../disk/disk-host.js";

export interface Source {
  /** Absolute and without extension, as a `Layout` names modules. */
  module: string;
  path: string;
  text: string;
}

const NOT_SOURCE = /^(\..*|node_modules|dist|build|out|coverage|generated|tests?|__\w+__)$/;
const MODULE = /(?<!\.(d|test|spec|config))\.(tsx?|js)$/;
const DEEPEST_FOLDER = 8;

/** The project's own modules, those nearest to the root first. */
export function readSources(folder: string, depth = 0): Source[] {
  const entries = diskHost.readDirectory(folder).sort((a, b) => (a.name < b.name ? -1 : 1));
  const isOtherPackage = depth > 0 && entries.some(({ name }) => name === "package.json");
  if (isOtherPackage || depth > DEEPEST_FOLDER) return [];
  const sources = entries.flatMap(({ name, isDirectory }) => {
    const path = `${folder}/${name}`;
    if (isDirectory) return NOT_SOURCE.test(name) ? [] : tryReadSources(path, depth + 1);
    if (!MODULE.test(name)) return [];
    return { module: path.replace(MODULE, ""), path, text: diskHost.readFile(path) ?? "" };
  });
  // TypeScript before JavaScript, which may be its build output.
  const rank = ({ path }: Source): number =>
    path.split("/").length + (path.endsWith(".js") ? 100 : 0);
  return sources.sort((a, b) => rank(a) - rank(b));
}

function tryReadSources(folder: string, depth: number): Source[] {
  try {
    return readSources(folder, depth);
  } catch {
    // A folder that we may not read, such as a database's volume, holds no source.
    return [];
  }
}

/** How one module of the project imports another. */
export function importPath(from: string, to: string, layout: Layout): string {
  const path = relativePath(folderOf(from), to);
  return `${path.startsWith("../") ? "" : "./"}${path}${layout.moduleSystem === "esm" ? ".js" : ""}`;
}
