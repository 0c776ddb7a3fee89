import type { Host } from "../source/host.js";
import { parseObject } from "./json.js";
import type { Layout } from "./layout.js";
import type { Tsconfig } from "./tsconfig.js";

const WITH_IMPORT_ATTRIBUTES = /^(esnext|preserve|node(next|1[89]|[2-9]\d))$/;
const WITH_ES2023 = /^es(next|202[3-9]|20[3-9]\d)$/i;

/** Where the files leave room for doubt, the answer is the one that works either way. */
export function readModuleSettings(
  root: string,
  host: Host,
  { options }: Tsconfig,
): Pick<Layout, "moduleSystem" | "importsJson" | "hasOldLib"> {
  const packageJson = parseObject(host.readFile(`${root}/package.json`) ?? "");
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
  const libs = [options.lib ?? options.target].flat();
  return {
    hasOldLib:
      Object.keys(options).length > 0 && !libs.some((lib) => WITH_ES2023.test(String(lib))),
    moduleSystem: isEsm ? "esm" : "commonjs",
    // A composite project must list each JSON file that it imports.
    importsJson:
      WITH_IMPORT_ATTRIBUTES.test(module) && resolvesJson === true && options.composite !== true,
  };
}
