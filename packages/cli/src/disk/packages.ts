import { existsSync } from "node:fs";
import { UserError } from "../user-error.js";
import { PRISMA_FOR_MONGODB, VERSIONS } from "../versions.js";
import { diskHost } from "./disk-host.js";
import { foldersUpFrom } from "./find-root.js";
import type { Provider } from "@create-routes/core";
import { isObject, parseObject } from "@create-routes/core";

export const LOCKFILES = [
  ["pnpm", "pnpm-lock.yaml"],
  ["yarn", "yarn.lock"],
  ["bun", "bun.lock"],
  ["bun", "bun.lockb"],
  ["npm", "package-lock.json"],
] as const;
const SECTIONS = ["peerDependencies", "optionalDependencies", "devDependencies", "dependencies"];
export const PRISMA_PACKAGES: readonly string[] = ["@prisma/client", "prisma"];
const versions: Partial<Record<string, string>> = VERSIONS;

export type PackageManager = (typeof LOCKFILES)[number][0];

function packageJson(folder: string): Record<string, unknown> {
  return parseObject(diskHost.readFile(`${folder}/package.json`) ?? "") ?? {};
}

/** What the project or its workspace uses, else what started us, else npm. */
export function packageManager(root: string): PackageManager {
  const named = (text: unknown): PackageManager | undefined =>
    LOCKFILES.find(([name]) => typeof text === "string" && text.split(/[@/]/)[0] === name)?.[0];
  for (const folder of foldersUpFrom(root)) {
    const found =
      named(packageJson(folder).packageManager) ??
      LOCKFILES.find(([, lockfile]) => existsSync(`${folder}/${lockfile}`))?.[0];
    if (found) return found;
  }
  return named(process.env.npm_config_user_agent) ?? "npm";
}

/** Version ranges by package, from the project's package.json. */
export function declaredPackages(root: string): Map<string, string> {
  const json = packageJson(root);
  return new Map(
    SECTIONS.flatMap((section) => {
      const ranges = json[section];
      return Object.entries(isObject(ranges) ? ranges : {});
    }).map(([name, range]) => [name, String(range)]),
  );
}

/** The major version that is installed or, before an install, the one that is asked for. */
export function majorVersion(root: string, name: string): number | undefined {
  const range = declaredPackages(root).get(name);
  if (range === undefined) return undefined;
  const installed = packageJson(`${root}/node_modules/${name}`).version;
  const major = /^[\^~=v]?(\d+)(?!.*\|\|)/.exec(typeof installed === "string" ? installed : range);
  return major ? Number(major[1]) : undefined;
}

/** Those of the packages, and of their types, that package.json does not list. */
export function missingPackages(root: string, needed: readonly string[]): string[] {
  const declared = declaredPackages(root);
  const types = [...needed, "node"]
    .map((name) => `@types/${name}`)
    .filter((name) => versions[name]);
  return [...new Set([...needed, ...types])].filter((name) => !declared.has(name));
}

/** Whether the project is on a Prisma that has no client for its database. */
export function isPrismaTooNew(root: string, provider: Provider): boolean {
  const majors = PRISMA_PACKAGES.map((name) => majorVersion(root, name) ?? 0);
  return provider === "mongodb" && majors.some((major) => major >= 7);
}

/** Prisma's packages work together only at one version. Undefined leaves the choice to us. */
function prismaVersion(root: string, provider: Provider): string | undefined {
  const declared = declaredPackages(root);
  const own = PRISMA_PACKAGES.map((name) => declared.get(name)).find(Boolean);
  const isUsable = own !== undefined && !isPrismaTooNew(root, provider);
  return provider === "mongodb" && !isUsable ? PRISMA_FOR_MONGODB : own;
}

/** The commands that add packages, each as a program and its arguments. */
export function installCommands(
  root: string,
  names: readonly string[],
  provider: Provider,
): [string, ...string[]][] {
  const manager = packageManager(root);
  const add = manager === "npm" ? "install" : "add";
  const prisma = prismaVersion(root, provider);
  const specifier = (name: string): string => {
    const version = (/^(@prisma\/|prisma$)/.test(name) ? prisma : undefined) ?? versions[name];
    return version === undefined ? name : `${name}@${version}`;
  };
  return [false, true].flatMap((isDev) => {
    const group = names.filter((name) => name.startsWith("@types/") === isDev).map(specifier);
    return group.length === 0 ? [] : [[manager, add, ...(isDev ? ["-D"] : []), ...group]];
  });
}

/** Whether we know a package well enough to fetch it unasked. */
export function isKnownPackage(name: string): boolean {
  return Object.hasOwn(versions, name);
}

export async function installPackages(
  root: string,
  names: readonly string[],
  provider: Provider,
): Promise<void> {
  if (!existsSync(`${root}/package.json`)) {
    throw new UserError(
      "There is no package.json to add the packages to.",
      "Run `npm init` in the project first.",
    );
  }
  const { execa } = await import("execa");
  for (const [program, ...args] of installCommands(root, names, provider)) {
    const { failed } = await execa(program, args, { cwd: root, stdio: "inherit", reject: false });
    if (failed) {
      throw new UserError(
        `\`${[program, ...args].join(" ")}\` failed.`,
        `Check that ${program} is installed and can reach its registry, then run this again.`,
      );
    }
  }
}
