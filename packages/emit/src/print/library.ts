import { isBuiltin } from "node:module";
import { folderOf, resolvePath } from "@create-routes/core";
import type { Output } from "./output.js";
import type { ModuleRef } from "./source-file.js";

const IMPORT = /(?:^(?:import|export)\b[^;"'`=(]*?\bfrom |^import |\bimport\()["']([^"'\n]+)["']/gm;

interface Library {
  /** The helpers by absolute path. */
  files: Map<string, string>;
  /** The packages that the generated modules and those helpers import. */
  packages: Set<string>;
}

/**
 * Follows imports from a printed output and from the given helpers, so that an app gets only the
 * helpers that it uses.
 */
export function copyLibrary(output: Output, imported: readonly string[] = []): Library {
  const folder = `${output.layout.output}/lib/`;
  const library: Library = { files: new Map(), packages: new Set() };
  const queue = [
    ...[...output.sources.values()].flatMap((file) => file.references),
    ...output.stubReferences,
    ...[...output.texts].flatMap(([path, text]) => importsOf(path, text)),
    ...imported.map((path): ModuleRef => ({ file: path.replace(/\.ts$/, "") })),
  ];
  for (const module of queue) {
    if ("package" in module) {
      const name = /^(@[\w.-]+\/)?\w[\w.-]*/.exec(module.package)?.[0];
      if (name && !isBuiltin(module.package)) library.packages.add(name);
      continue;
    }
    const path = `${module.file}.ts`;
    if (!path.startsWith(folder) || library.files.has(path)) continue;
    const helper = readHelper(path.slice(folder.length), output);
    if (helper === undefined) continue;
    library.files.set(path, helper);
    queue.push(...importsOf(path, helper));
  }
  return library;
}

/** For code that a person wrote: a helper, or what was moved out of the config. */
function importsOf(path: string, text: string): ModuleRef[] {
  return [...text.matchAll(IMPORT)].map(([, specifier = ""]) =>
    specifier.startsWith(".")
      ? { file: resolvePath(folderOf(path), specifier).replace(/\.js$/, "") }
      : { package: specifier },
  );
}

/** Undefined for a file of the user's that happens to be in the same folder. */
function readHelper(name: string, { layout, templates }: Output): string | undefined {
  const text = templates.read(`lib/${name}`);
  return layout.moduleSystem === "esm" ? text : text?.replace(/( from "\.[^"]*)\.js";$/gm, '$1";');
}
