import { isObject } from "@create-routes/core";
import { declaredPackages, isKnownPackage, missingPackages } from "../disk/packages.js";
import { PRISMA_PACKAGES } from "../disk/packages.js";
import { readPackageJson } from "../init/add-generator.js";
import { packageJson } from "../scaffold/package-json.js";
import { VERSIONS } from "../versions.js";
import type { Release } from "./releases.js";
import { compareVersions } from "./releases.js";

const IS_PRISMA = /^(@prisma\/|prisma$)/;
const versions: Partial<Record<string, string>> = VERSIONS;

export interface PackageNeeds {
  /** The dependency on create-routes. */
  generator: string;
  /** What the generated source and the new starter files import. */
  imported: readonly string[];
  isStarter: boolean;
  releases: readonly Release[];
}

export interface PackagePlan {
  /** The new package.json, unless it stays as it is. */
  text?: string;
  /** For the user to read. */
  lines: string[];
  changesPrisma: boolean;
}

export function planPackages(root: string, needs: PackageNeeds): PackagePlan {
  const { text, json } = readPackageJson(root);
  const section = (name: string): Record<string, unknown> =>
    isObject(json[name]) ? json[name] : {};
  const declared = declaredPackages(root);
  const ranges = newRanges(root, declared, needs);
  const lines: string[] = [];

  for (const [name, range] of ranges) {
    const usual = name.startsWith("@types/") ? "devDependencies" : "dependencies";
    const sections = ["dependencies", "devDependencies", "optionalDependencies"];
    const home = sections.find((key) => name in section(key)) ?? usual;
    const entries = Object.entries({ ...section(home), [name]: range });
    if (!declared.has(name)) entries.sort(([a], [b]) => a.localeCompare(b, "en"));
    json[home] = Object.fromEntries(entries);
    const was = declared.get(name);
    lines.push(was ? `Changed ${name} from ${was} to ${range}.` : `Added ${name} ${range}.`);
  }
  for (const [name, script] of needs.isStarter ? newScripts(section("scripts"), needs) : []) {
    json.scripts = { ...section("scripts"), [name]: script };
    lines.push(`Set the script "${name}" to: ${script}`);
  }

  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  return {
    text: lines.length > 0 ? `${JSON.stringify(json, undefined, indent)}\n` : undefined,
    lines,
    changesPrisma: PRISMA_PACKAGES.some((name) => declared.has(name) && ranges.has(name)),
  };
}

function newRanges(
  root: string,
  declared: ReadonlyMap<string, string>,
  { generator, imported, isStarter, releases }: PackageNeeds,
): Map<string, string> {
  const ranges = new Map<string, string>();
  if (declared.get("create-routes") !== generator) ranges.set("create-routes", generator);

  const isOurs = (name: string): boolean =>
    releases.some(({ packages }) => packages[name] === declared.get(name));
  const isBehind = (name: string): boolean => {
    const [own, wanted] = [lowest(declared.get(name)), lowest(versions[name])];
    if (!own || !wanted || compareVersions(own, wanted) >= 0) return false;
    // A major version that the user chose is theirs to leave, as their own code may depend on it.
    return isOurs(name) || parseInt(own) === parseInt(wanted);
  };
  // Prisma's packages work together only at one version, and an existing project's is its own.
  const prisma = PRISMA_PACKAGES.filter((name) => declared.has(name));
  const movesPrisma = isStarter && prisma.every(isBehind);
  for (const name of declared.keys()) {
    const isUsed = isStarter || imported.includes(name.replace("@types/", ""));
    const isMoved = (IS_PRISMA.test(name) ? movesPrisma : isUsed) && isBehind(name);
    if (isMoved) ranges.set(name, versions[name] ?? "");
  }

  const ownPrisma = movesPrisma ? undefined : declared.get(prisma[0] ?? "");
  for (const name of missingPackages(root, imported).filter(isKnownPackage)) {
    ranges.set(name, (IS_PRISMA.test(name) ? ownPrisma : undefined) ?? versions[name] ?? "");
  }
  return ranges;
}

/** The first version that a plain range takes. Undefined for a tag, a path or a union. */
function lowest(range = ""): string | undefined {
  return /^[\^~=]?(\d+(?:\.\d+){0,2})$/.exec(range)?.[1];
}

/** The starter's scripts that have changed, of those that the user left as they were. */
function newScripts(own: Record<string, unknown>, { releases }: PackageNeeds): [string, string][] {
  const hasAdminScript = "make-admin" in own;
  const { scripts } = JSON.parse(
    packageJson({ name: "app", database: "sqlite", generator: "", hasAdminScript }),
  ) as { scripts: Record<string, string> };
  return Object.entries(scripts).filter(
    ([name, script]) =>
      own[name] !== script && releases.some((release) => release.scripts[name] === own[name]),
  );
}
