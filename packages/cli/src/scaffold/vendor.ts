import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { create } from "tar";
import { templatePath } from "../assets.js";
import { listFiles } from "./layers.js";

/**
 * Packs the running build of create-routes into `<root>/vendor`, and returns the version to give
 * it in package.json. The name belongs to someone else on npm, so no app may resolve it there.
 */
export async function vendorGenerator(root: string): Promise<string> {
  const { path, tarball } = await packGenerator();
  mkdirSync(join(root, "vendor"), { recursive: true });
  writeFileSync(join(root, path), tarball);
  return `file:${path}`;
}

/** The running build, and its path from an app's root. */
export async function packGenerator(): Promise<{ path: string; tarball: Buffer }> {
  const home = templatePath("../..");
  const { version, files } = JSON.parse(readFileSync(join(home, "package.json"), "utf8")) as {
    version: string;
    files: string[];
  };
  const paths = files.flatMap((name) => listFiles(join(home, name)).map((p) => `${name}/${p}`));
  const tarball = await pack(home, ["package.json", ...paths]);

  // npm takes two tarballs at one path for the same package, so each build gets its own name.
  const hash = createHash("sha256").update(tarball).digest("hex").slice(0, 8);
  return { path: `vendor/create-routes-${version}-${hash}.tgz`, tarball };
}

/** The same files give the same bytes, whatever their owner, mode and age. */
function pack(cwd: string, paths: string[]): Promise<Buffer> {
  const options = { cwd, prefix: "package", gzip: true, portable: true, mtime: new Date(1e12) };
  return create(
    {
      ...options,
      onWriteEntry({ path, stat }) {
        if (stat) stat.mode = (stat.mode & ~0o777) | (path.startsWith("bin/") ? 0o755 : 0o644);
      },
    },
    paths,
  ).concat();
}
