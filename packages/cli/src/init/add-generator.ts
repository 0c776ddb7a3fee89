import { writeFileSync } from "node:fs";
import { isObject, parseObject } from "@create-routes/core";
import { diskHost } from "../disk/disk-host.js";
import { declaredPackages } from "../disk/packages.js";
import { vendorGenerator } from "../scaffold/vendor.js";
import { UserError } from "../user-error.js";

/** A path, a URL or a workspace: anything that the registry does not answer. */
const NOT_FROM_REGISTRY = /^(?!npm:|catalog:).*[:/]/;

/** The project's package.json, which must be there and be readable. */
export function readPackageJson(root: string): { text: string; json: Record<string, unknown> } {
  const text = diskHost.readFile(`${root}/package.json`);
  if (text === undefined) {
    throw new UserError(
      "There is no package.json here or above.",
      "Run `routes init` in an Express and Prisma project, or start a new one with `create-routes`.",
    );
  }
  const json = parseObject(text);
  if (json) return { text, json };
  throw new UserError("package.json is not valid JSON.", "Correct it, then run this again.");
}

/** Makes the project depend on this very build, and gives it a script. Returns what it changed. */
export async function addGenerator(root: string): Promise<string[]> {
  const { text, json } = readPackageJson(root);
  const section = (name: string): Record<string, unknown> =>
    isObject(json[name]) ? json[name] : {};
  const done: string[] = [];

  if (!NOT_FROM_REGISTRY.test(declaredPackages(root).get("create-routes") ?? "")) {
    const version = await vendorGenerator(root);
    const name = "create-routes" in section("dependencies") ? "dependencies" : "devDependencies";
    const entries = Object.entries({ ...section(name), "create-routes": version });
    json[name] = Object.fromEntries(entries.sort(([a], [b]) => a.localeCompare(b, "en")));
    done.push(`Added create-routes to package.json as ${version}. Commit that file too.`);
  }
  // Before an install, `npx routes` would fetch a stranger's package. A script never does.
  if (!("routes" in section("scripts"))) {
    json.scripts = { ...section("scripts"), routes: "routes" };
    done.push('Added the script "routes" to package.json.');
  }
  if (done.length === 0) return done;

  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const next = `${JSON.stringify(json, undefined, indent)}\n`;
  writeFileSync(
    `${root}/package.json`,
    text.includes("\r\n") ? next.replaceAll("\n", "\r\n") : next,
  );
  return done;
}
