import { lstatSync, realpathSync, statSync } from "node:fs";
import { folderOf, relativePath, toPosix } from "@create-routes/core";
import type { Emitted } from "@create-routes/emit";
import { UserError } from "../user-error.js";
import { diskHost, ifPresent } from "./disk-host.js";
import { formerOutputs } from "./former-output.js";
import type { Hashes, Manifest } from "./manifest.js";
import {
  formatManifest,
  hashText,
  MANIFEST_NAME,
  readManifest,
  staysInside,
  withLineFeeds,
} from "./manifest.js";

/** A file to create (no `before`), to replace, or to remove (no `after`). */
export interface Change {
  /** From the root. */
  path: string;
  before?: string;
  after?: string;
  /** `edited`: ours, but changed by hand. `foreign`: something of the user's is in the way. */
  obstacle?: "edited" | "foreign";
}

/** How the disk differs from the emitted files. */
export interface Plan {
  root: string;
  /** From the root. */
  output: string;
  /** Folders that earlier `output` settings filled, and that the removals clear. */
  formerOutputs: string[];
  removals: Change[];
  writes: Change[];
  stubs: Change[];
  /** Absent when the manifest is up to date. */
  manifest?: Change;
  /** Holds while the files are written: it owns each of them, before and after. */
  interim: Manifest;
}

export function allChanges({ removals, writes, stubs, manifest }: Plan): Change[] {
  return [...removals, ...writes, ...stubs, ...(manifest ? [manifest] : [])];
}

/** Compares the emitted files with the disk. It writes nothing. */
export function planChanges(root: string, outputFolder: string, emitted: Emitted): Plan {
  const output = relativePath(root, outputFolder);
  refuseCaseClashes([...emitted.files.keys(), ...emitted.stubs.keys()]);
  const manifest = readManifest(root, output);
  const owned = ownedFiles(root, output, manifest);
  const former = manifest ? [] : formerOutputs(root);
  const removals = [
    ...former.flatMap((folder) => formerFiles(root, folder)),
    ...[...owned.values()].filter(({ path }) => !emitted.files.has(path)),
  ];
  const removed = new Map(removals.map(({ path }) => [path.toLowerCase(), path]));

  const writes: Change[] = [];
  const files: Hashes = new Map();
  const isInside = insideCheck(`${root}/${output}`);
  for (const [path, after] of emitted.files) {
    const name = path.slice(output.length + 1);
    if (!path.startsWith(`${output}/`) || !staysInside(name)) {
      throw new Error(`${path} is not inside the output folder.`);
    }
    files.set(name, hashText(after));
    const own = owned.get(path);
    // Where the disk ignores case, a file that is about to go also answers to its new spelling.
    const isGoing = isSameFile(root, path, removed.get(path.toLowerCase()));
    const before = isGoing ? undefined : (own?.before ?? diskHost.readFile(`${root}/${path}`));
    if (before !== undefined && withLineFeeds(before) === withLineFeeds(after)) continue;
    const isFree = isGoing || (isVacant(`${root}/${path}`) && isInside(`${root}/${path}`));
    writes.push(own ? { ...own, after } : { path, before, after, ...foreignUnless(isFree) });
  }

  const stubs = [...emitted.stubs]
    .filter(([path]) => !ifPresent(() => lstatSync(`${root}/${path}`)))
    .map(([path, after]) => ({ path, after, ...foreignUnless(isVacant(`${root}/${path}`)) }));

  const path = `${output}/${MANIFEST_NAME}`;
  const before = diskHost.readFile(`${root}/${path}`);
  const after = formatManifest({ output, files });
  const held: Hashes = new Map(manifest?.files);
  for (const file of owned.values()) {
    if (!file.obstacle) held.set(file.path.slice(output.length + 1), hashText(file.before ?? ""));
  }
  return {
    root,
    output,
    formerOutputs: former,
    removals,
    writes,
    stubs,
    manifest: withLineFeeds(before ?? "") === after ? undefined : { path, before, after },
    interim: { output, files: held, pending: files },
  };
}

function foreignUnless(isFree: boolean): Pick<Change, "obstacle"> {
  return isFree ? {} : { obstacle: "foreign" };
}

/** The files of a manifest that are on the disk, each as its removal. */
function ownedFiles(root: string, folder: string, manifest?: Manifest): Map<string, Change> {
  const owned = new Map<string, Change>();
  if (!manifest) return owned;
  const isInside = insideCheck(`${root}/${folder}`);
  for (const name of new Set([...manifest.files.keys(), ...(manifest.pending?.keys() ?? [])])) {
    const path = `${folder}/${name}`;
    const before = isInside(`${root}/${path}`) ? diskHost.readFile(`${root}/${path}`) : undefined;
    if (before === undefined) continue;
    const isIntact = [manifest.files.get(name), manifest.pending?.get(name)].includes(
      hashText(before),
    );
    // A file that a run never got to write is someone else's.
    if (!isIntact && !manifest.files.has(name)) continue;
    owned.set(path, { path, before, obstacle: isIntact ? undefined : "edited" });
  }
  return owned;
}

/** The manifest goes last, so that a run that is cut off finds the rest again. */
function formerFiles(root: string, folder: string): Change[] {
  const path = `${folder}/${MANIFEST_NAME}`;
  const files = ownedFiles(root, folder, readManifest(root, folder));
  return [...files.values(), { path, before: diskHost.readFile(`${root}/${path}`) }];
}

/** Tells whether a file is really in the folder, and not behind a link that leads out of it. */
function insideCheck(folder: string): (file: string) => boolean {
  const known = new Map<string, string>();
  const real = (path: string): string => {
    const found =
      known.get(path) ??
      toPosix(ifPresent(() => realpathSync.native(path)) ?? real(folderOf(path)));
    known.set(path, found);
    return found;
  };
  return (file) => `${real(folderOf(file))}/`.startsWith(`${real(folder)}/`);
}

/** Nothing is at the path, and no file stands where one of its folders must go. */
function isVacant(path: string): boolean {
  if (ifPresent(() => lstatSync(path, { throwIfNoEntry: false }))) return false;
  const folder = folderOf(path);
  return ifPresent(() => statSync(folder).isDirectory()) ?? isVacant(folder);
}

function isSameFile(root: string, path: string, other: string | undefined): boolean {
  if (other === undefined) return false;
  const [a, b] = [path, other].map((name) =>
    ifPresent(() => lstatSync(`${root}/${name}`, { bigint: true }).ino),
  );
  return a === b;
}

/** They would be one file on Windows and macOS, so they are refused everywhere. */
function refuseCaseClashes(paths: readonly string[]): void {
  const seen = new Map<string, string>();
  for (const path of paths) {
    const key = path.normalize().toLowerCase();
    const other = seen.get(key);
    if (other !== undefined) {
      throw new UserError(
        `${other} and ${path} differ only by case, so on Windows and macOS they are one file.`,
        "Rename one of the models or routes that they are named after.",
      );
    }
    seen.set(key, path);
  }
}
