import { existsSync, realpathSync } from "node:fs";
import { parseObject, toPosix } from "@create-routes/core";
import cli from "../../package.json" with { type: "json" };
import { templatePath } from "../assets.js";
import { diskHost } from "../disk/disk-host.js";
import { declaredPackages, packageManager } from "../disk/packages.js";
import { packGenerator } from "../scaffold/vendor.js";
import { UserError } from "../user-error.js";
import { compareVersions } from "./releases.js";

const VENDORED = /^file:(?:\.\/)?(vendor\/create-routes-(\d+\.\d+\.\d+)-[\da-f]{8}\.tgz)$/;

export const FROM_NEWER =
  "Run it from the newer package: npx --package <its clone, git URL or tarball> routes upgrade";

/** How a project comes to depend on the running build. */
export interface BuildChange {
  /** The project's version until now, if its vendored build tells. */
  from?: string;
  /** The dependency on create-routes, for package.json. */
  specifier: string;
  /** Tarballs by path from the root. One without content is removed. */
  files: Map<string, Buffer | undefined>;
  /** The running build is the one in the project's node_modules. */
  isOwn: boolean;
}

export async function planBuild(root: string): Promise<BuildChange> {
  const declared = declaredPackages(root).get("create-routes");
  if (declared === undefined) {
    throw new UserError(
      "This project's package.json does not list create-routes, so there is nothing to upgrade.",
      "Run this in the app's own folder, or add create-routes to the project with `routes init`.",
    );
  }
  const [, former, from] = VENDORED.exec(declared) ?? [];
  const installed = `${root}/node_modules/create-routes`;
  const home = real(templatePath("../.."));
  const isOwn = home.startsWith(`${real(root)}/node_modules/`);

  const current =
    from ?? parseObject(diskHost.readFile(`${installed}/package.json`) ?? "")?.version;
  if (typeof current === "string" && compareVersions(current, cli.version) > 0) {
    throw new UserError(
      `This is create-routes ${cli.version}, and the project is on ${current}. Nothing was written.`,
      isOwn ? `node_modules is out of date. Run \`${packageManager(root)} install\`.` : FROM_NEWER,
    );
  }

  const files: BuildChange["files"] = new Map();
  // The installed build may be older than the vendored one of the same version, so never replaces it.
  const isVendored = isOwn && from === cli.version && existsSync(`${root}/${former}`);
  const isLinked = !former && /^(file|link|workspace):/.test(declared) && real(installed) === home;
  if (isVendored || isLinked) return { from, specifier: declared, files, isOwn };

  const { path, tarball } = await packGenerator();
  if (!existsSync(`${root}/${path}`)) files.set(path, tarball);
  if (former && former !== path) files.set(former, undefined);
  return { from, specifier: `file:${path}`, files, isOwn };
}

function real(path: string): string {
  return toPosix(existsSync(path) ? realpathSync(path) : path);
}
