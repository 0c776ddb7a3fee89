import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// This file runs before anything is installed, so it imports only Node's own modules.

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Runs a shell command, and ends this process if it fails. */
export function run(command, options = {}) {
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: "inherit", ...options });
  if (status !== 0) process.exit(status ?? 1);
}

export function isInstalled() {
  const { packages } = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"));
  return Object.entries(packages).every(
    ([path, { optional, devOptional }]) => optional || devOptional || existsSync(join(root, path)),
  );
}

/** Installs the workspace's packages if any is missing. */
export function install() {
  if (isInstalled()) return;
  // Under npx, these settings would send the install somewhere else.
  const inherited = /^npm_config_(global|prefix|local_prefix|package|call)$/i;
  const env = Object.entries(process.env).filter(([name]) => !inherited.test(name));
  run("npm install --include=dev --no-save", { env: Object.fromEntries(env) });
}

/** `npx` runs a checkout where it lies, and that may be a fresh clone. */
export function ensureBuilt() {
  if (existsSync(join(root, "packages/cli/dist"))) return;
  install();
  run("node scripts/build.js && node packages/vscode-extension/build.js");
}
