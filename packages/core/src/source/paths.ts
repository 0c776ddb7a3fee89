import { posix } from "node:path";

/** Core's form of an OS path. */
export function toPosix(path: string): string {
  return path.replaceAll("\\", "/");
}

/** Like `path.resolve`, but alike on every OS and blind to the working directory. */
export function resolvePath(folder: string, path: string): string {
  const target = toPosix(path);
  const joined = /^([a-z]:)?\//i.test(target) ? target : `${folder}/${target}`;
  const normal = posix.normalize(joined).replace(/(?<=.)\/$/, "");
  // Normalising would fold the two slashes that open a Windows network path.
  return /^\/\/[^/]/.test(joined) && folder !== "/" ? `/${normal}` : normal;
}

/** The way from one absolute path to another. */
export function relativePath(from: string, to: string): string {
  return posix.relative(`/${from}`, `/${to}`);
}

export function folderOf(path: string): string {
  return posix.dirname(path);
}
