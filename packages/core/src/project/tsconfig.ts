import type { Host } from "../source/host.js";
import { folderOf, relativePath, resolvePath } from "../source/paths.js";
import { isObject, parseLooseObject } from "./json.js";

/** The project's tsconfig.json over the files that it extends. Paths are absolute. */
export interface Tsconfig {
  options: Record<string, unknown>;
  rootDir?: string;
  include?: string[];
  baseUrl?: string;
  /** The folder of the file that gives `paths`. */
  pathsFolder?: string;
}

export function readTsconfig(root: string, host: Host): Tsconfig {
  return read(`${root}/tsconfig.json`, host, new Set());
}

function read(file: string, host: Host, seen: Set<string>): Tsconfig {
  if (seen.has(file)) return { options: {} };
  seen.add(file);
  const json = parseLooseObject(host.readFile(file) ?? host.readFile(`${file}.json`) ?? "") ?? {};
  const options = isObject(json.compilerOptions) ? json.compilerOptions : {};
  const absolute = (path: string): string => resolvePath(folderOf(file), path);
  const own: Tsconfig = { options };
  if (typeof options.rootDir === "string") own.rootDir = absolute(options.rootDir);
  if (typeof options.baseUrl === "string") own.baseUrl = absolute(options.baseUrl);
  if (options.paths !== undefined) own.pathsFolder = folderOf(file);
  if (json.include !== undefined) own.include = strings(json.include).map(absolute);

  // Bases from packages are left out: the output must be the same before and after an install.
  const bases = strings(json.extends)
    .filter((base) => base.startsWith("."))
    .map((base) => read(absolute(base), host, seen));
  return [...bases, own].reduce((all, next) => ({
    ...all,
    ...next,
    options: { ...all.options, ...next.options },
  }));
}

function strings(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === "string");
}

/** The paths that an import such as `@/lib/prisma` may stand for. */
export function aliasTargets(
  specifier: string,
  { options, baseUrl, pathsFolder }: Tsconfig,
): string[] {
  const aliased = Object.entries(isObject(options.paths) ? options.paths : {}).flatMap(
    ([pattern, targets]) => {
      const [start = "", end] = pattern.split("*");
      const fits =
        end === undefined
          ? specifier === start
          : specifier.startsWith(start) && specifier.endsWith(end);
      const rest = specifier.slice(start.length, specifier.length - (end?.length ?? 0));
      return fits ? strings(targets).map((target) => target.replace("*", () => rest)) : [];
    },
  );
  const paths = baseUrl === undefined ? aliased : [...aliased, specifier];
  return paths.map((path) => resolvePath(baseUrl ?? pathsFolder ?? "", path));
}

/** `src`, unless the tsconfig keeps the source in another folder and would reject files in it. */
export function sourceFolder(root: string, { rootDir, include = [] }: Tsconfig): string {
  const isBelowRoot = (path: string): boolean => path.startsWith(`${root}/`);
  if (rootDir !== undefined && isBelowRoot(rootDir)) return rootDir;
  const tops = include.map((path) => relativePath(root, path).split("/")[0] ?? "");
  if (tops.some((top) => ["", "src", "**"].includes(top))) return `${root}/src`;
  return `${root}/${tops.find((top) => !/[.*?$]|^(tests?|types|prisma|scripts)$/.test(top)) ?? "src"}`;
}
