import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { execa } from "execa";

/** A package of its own, so that working on create-routes never installs it. */
export const peers = join(import.meta.dirname, "peers");

export async function installPeers() {
  if (existsSync(join(peers, "node_modules/autocannon"))) return;
  await execa("npm", ["ci"], { cwd: peers, stdio: "inherit" });
}

export const requirePeer = createRequire(join(peers, "package.json"));
