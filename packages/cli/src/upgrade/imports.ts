import { folderOf, resolvePath } from "@create-routes/core";
import { diskHost } from "../disk/disk-host.js";
import type { Files } from "../scaffold/layers.js";

const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*["'`]([^"'`\n]+)["'`]/g;
const EXTENSION = /\.[cm]?[jt]sx?$/;
const NOT_SOURCE = /^(\..*|node_modules|dist|coverage)$/;
const DEEPEST_FOLDER = 12;

export function specifiersIn(text: string): string[] {
  return [...text.matchAll(SPECIFIER)].map(([, specifier = ""]) => specifier);
}

/** Whether a module imports another. Both paths are from the root. */
export function importsFile(path: string, text: string, target: string): boolean {
  const module = `/${target.replace(EXTENSION, "")}`;
  const name = module.slice(module.lastIndexOf("/") + 1);
  return specifiersIn(text).some((specifier) => {
    const bare = specifier.replace(EXTENSION, "");
    if (bare.startsWith(".")) return resolvePath(folderOf(`/${path}`), bare) === module;
    // It may be an alias, such as `@/http` or `#http`.
    return bare.endsWith(`/${name}`) || bare === `#${name}`;
  });
}

/** All modules outside the output folder, tests and scripts among them, by path from the root. */
export function readModules(root: string, output: string): Files {
  const modules: Files = new Map();
  const visit = (folder: string): void => {
    for (const { name, isDirectory } of diskHost.readDirectory(`${root}/${folder}`)) {
      const path = folder + name;
      try {
        if (!isDirectory) {
          if (EXTENSION.test(name)) modules.set(path, diskHost.readFile(`${root}/${path}`) ?? "");
        } else if (!NOT_SOURCE.test(name) && `${root}/${path}` !== output) {
          if (path.split("/").length <= DEEPEST_FOLDER) visit(`${path}/`);
        }
      } catch {
        // What we may not read, such as a database's volume, is no source.
      }
    }
  };
  visit("");
  return modules;
}
