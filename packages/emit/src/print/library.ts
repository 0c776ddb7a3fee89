import { isBuiltin } from "node:module";
import { folderOf, resolvePath } from "@create-routes/core";
import type { Output } from "./output.js";

const IMPORT = /(?:^(?:import|export)\b[^;"'`=(]*?\bfrom |^import |\bimport\()["']([^"'\n]+)["']/gm;

interface Library {
  /** The helpers by absolute path. */
  files: Map<string, string>;
  /** The packages that the generated modules and those helpers import. */
  packages: Set<string>;
}

/** Follows imports from the given modules and helpers, so that an app gets only the helpers that it uses. */
export function copyLibrary(
  modules: (readonly [string, string])[],
  output: Output,
  imported: readonly string[] = [],
): Library {
  const folder = `${output.layout.output}/lib/`;
  const library: Library = { files: new Map(), packages: new Set() };
  const queue = [...modules];
  const add = (target: string): void => {
    if (!target.startsWith(folder) || library.files.has(target)) return;
    const helper = readHelper(target.slice(folder.length), output);
    if (helper === undefined) return;
    library.files.set(target, helper);
    queue.push([target, helper]);
  };
  imported.forEach(add);
  for (const [path, text] of queue) {
    for (const [, specifier = ""] of text.matchAll(IMPORT)) {
      if (!specifier.startsWith(".")) {
        const name = /^(@[\w.-]+\/)?\w[\w.-]*/.exec(specifier)?.[0];
        if (name && !isBuiltin(specifier)) library.packages.add(name);
        continue;
      }
      add(`${resolvePath(folderOf(path), specifier).replace(/\.js$/, "")}.ts`);
    }
  }
  return library;
}

/** Undefined for a file of the user's that happens to be in the same folder. */
function readHelper(name: string, { layout, templates }: Output): string | undefined {
  const text = templates.read(`lib/${name}`);
  return layout.moduleSystem === "esm" ? text : text?.replace(/( from "\.[^"]*)\.js";$/gm, '$1";');
}
