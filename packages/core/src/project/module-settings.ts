import type { Host } from "../source/host.js";
import { folderOf, resolvePath } from "../source/paths.js";
import { isObject, parseLooseObject, parseObject } from "./json.js";
import type { Layout } from "./layout.js";

const WITH_IMPORT_ATTRIBUTES = /^(esnext|preserve|node(next|1[89]|[2-9]\d))$/;

/** The `compilerOptions` of the project's tsconfig, with those of the files that it extends. */
export function compilerOptions(root: string, host: Host): Record<string, unknown> {
  return readOptions(`${root}/tsconfig.json`, host, new Set());
}

function readOptions(file: string, host: Host, seen: Set<string>): Record<string, unknown> {
  if (seen.has(file)) return {};
  seen.add(file);
  const json = parseLooseObject(host.readFile(file) ?? host.readFile(`${file}.json`) ?? "") ?? {};
  // Bases from packages are left out: the output must be the same before and after an install.
  const bases = [json.extends]
    .flat()
    .filter((base): base is string => typeof base === "string" && base.startsWith("."))
    .map((base) => readOptions(resolvePath(folderOf(file), base), host, seen));
  const own = isObject(json.compilerOptions) ? json.compilerOptions : {};
  return [...bases, own].reduce((all, options) => ({ ...all, ...options }));
}

/** Where the files leave room for doubt, the answer is the one that works either way. */
export function readModuleSettings(
  root: string,
  host: Host,
): Pick<Layout, "moduleSystem" | "importsJson"> {
  const packageJson = parseObject(host.readFile(`${root}/package.json`) ?? "");
  const options = compilerOptions(root, host);
  const word = (name: string): string => {
    const value = options[name];
    return typeof value === "string" ? value.toLowerCase() : "";
  };
  const module = word("module");
  const isEsm = packageJson
    ? packageJson.type === "module" || /^(es|preserve)/.test(module)
    : module !== "commonjs";
  const resolvesJson =
    options.resolveJsonModule ?? (module === "preserve" || word("moduleResolution") === "bundler");
  return {
    moduleSystem: isEsm ? "esm" : "commonjs",
    // A composite project must list each JSON file that it imports.
    importsJson:
      WITH_IMPORT_ATTRIBUTES.test(module) && resolvesJson === true && options.composite !== true,
  };
}
