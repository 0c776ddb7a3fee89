import { existsSync, lstatSync } from "node:fs";
import { execa } from "execa";
import { foldersUpFrom } from "../disk/find-root.js";
import type { PackageManager } from "../disk/packages.js";
import { LOCKFILES, packageManager } from "../disk/packages.js";
import { UserError } from "../user-error.js";

/** Each must update the lockfile and install the tools, also in CI and with NODE_ENV=production. */
const FLAGS: Record<PackageManager, string[]> = {
  npm: ["--include=dev", "--no-audit", "--no-fund"],
  pnpm: ["--no-frozen-lockfile"],
  yarn: [],
  bun: [],
};

/** Under npx, these would send the install somewhere else. */
const INHERITED = /^(npm_config_(global|prefix|local_prefix|package|call)|NODE_ENV)$/i;

/** The lockfiles that an install may write: the project's own, or its workspace's. */
export function lockfilesOf(root: string): string[] {
  const within = (folder: string): string[] => LOCKFILES.map(([, name]) => `${folder}/${name}`);
  const home = foldersUpFrom(root).find((folder) => within(folder).some(existsSync));
  return within(home ?? root);
}

/** Whether there is an install to keep up. A linked node_modules is some other project's. */
export function hasInstall(root: string): boolean {
  const modules = lstatSync(`${root}/node_modules`, { throwIfNoEntry: false });
  return modules ? !modules.isSymbolicLink() : lockfilesOf(root).some(existsSync);
}

export async function install(root: string): Promise<void> {
  const manager = packageManager(root);
  const env = Object.entries(process.env).filter(([name]) => !INHERITED.test(name));
  console.log("Installing packages…");
  const { failed } = await execa(manager, ["install", ...FLAGS[manager]], {
    cwd: root,
    env: { ...Object.fromEntries(env), YARN_ENABLE_IMMUTABLE_INSTALLS: "false" },
    extendEnv: false,
    stdio: ["ignore", "inherit", "inherit"],
    reject: false,
  });
  if (!failed) return;
  throw new UserError(
    `\`${manager} install\` failed, so every file is back as it was.`,
    `Check that ${manager} can reach its registry and run this again, or pass --no-install.`,
  );
}
