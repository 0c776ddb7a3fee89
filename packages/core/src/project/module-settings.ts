import type { Host } from "../source/host.js";
import { parseObject } from "./json.js";
import type { Layout } from "./layout.js";
import type { Tsconfig } from "./tsconfig.js";

const WITH_IMPORT_ATTRIBUTES = /^(esnext|preserve|node(next|1[89]|[2-9]\d))$/;

/** Where the files leave room for doubt, the answer is the one that works either way. */
export function readModuleSettings(
  root: string,
  host: Host,
  { options }: Tsconfig,
): Pick<Layout, "moduleSystem" | "importsJson"> {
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
  return {
    moduleSystem: isEsm ? "esm" : "commonjs",
    // A composite project must list each JSON file that it imports.
    importsJson:
      WITH_IMPORT_ATTRIBUTES.test(module) && resolvesJson === true && options.composite !== true,
  };
}
