import { resolve } from "node:path";
import { CONFIG_FILES, findSchemaFiles, readSchemaFiles, toPosix } from "@create-routes/core";
import { diskHost } from "./disk-host.js";

/** A folder and all above it, nearest first, in core's form. */
export function foldersUpFrom(start: string): string[] {
  const folder = resolve(start);
  const parent = resolve(folder, "..");
  return [toPosix(folder), ...(parent === folder ? [] : foldersUpFrom(parent))];
}

/** The project that a folder is in: the nearest with a routes config, a package.json or a schema. */
export function findRoot(start: string = process.cwd()): string {
  // A folder with nothing but a schema is a project only if none above claims that schema.
  let bare: string | undefined;
  for (const folder of foldersUpFrom(start)) {
    const names = namesIn(folder);
    if (isPrismaClient(names)) continue;
    const hasConfig = names.some((name) => CONFIG_FILES.includes(name));
    const isMarked = hasConfig || names.includes("package.json");
    if (isMarked || hasPrismaFolder(folder)) {
      if (bare !== undefined && !claims(folder, bare, hasConfig)) return bare;
      if (isMarked) return folder;
      bare = folder;
    } else if (names.includes("schema.prisma")) bare ??= folder;
  }
  return bare ?? toPosix(resolve(start));
}

function claims(project: string, folder: string, hasConfig: boolean): boolean {
  const files = findSchemaFiles(project, diskHost);
  // With no schema in the usual places, it is the config that names one.
  return files.length === 0 ? hasConfig : files.some(({ path }) => path.startsWith(`${folder}/`));
}

function hasPrismaFolder(folder: string): boolean {
  const prisma = `${folder}/prisma`;
  const names = namesIn(prisma);
  // With a package.json it is a project of its own that happens to be called prisma.
  if (names.length === 0 || names.includes("package.json")) return false;
  return readSchemaFiles(prisma, diskHost).length > 0;
}

/** A generated client has a package.json and a copy of the schema. */
function isPrismaClient(names: readonly string[]): boolean {
  return names.includes("schema.prisma") && names.includes("index.d.ts");
}

function namesIn(folder: string): string[] {
  try {
    return diskHost.readDirectory(folder).map(({ name }) => name);
  } catch {
    // We may pass through the folders above a project without the right to list them.
    return [];
  }
}
