import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

export function onPath(program: string) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => join(folder, program)).find((path) => existsSync(path));
}

/** Where install-code-server.sh puts it. */
export function codeServer() {
  const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache");
  const folder = process.env.CODE_SERVER_DIR ?? join(cache, "create-routes/code-server");
  const entry = join(folder, "node_modules/code-server/out/node/entry.js");
  return existsSync(join(folder, "installed")) ? entry : undefined;
}

/** A test of a real editor is skipped without its programs, but under CI it fails. */
export function lacks(...programs: (string | undefined)[]) {
  return !process.env.CI && programs.includes(undefined);
}
