import { createHash } from "node:crypto";
import { UserError } from "../user-error.js";
import { diskHost } from "./disk-host.js";
import { isObject, parseObject } from "@create-routes/core";

export const MANIFEST_NAME = "routes.manifest.json";
const FORMAT = 1;

/** Hashes by path from the output folder. */
export type Hashes = Map<string, string>;

export interface Manifest {
  /** The folder that it was written for, from the root. This tells it from a copy of itself. */
  output: string;
  files: Hashes;
  /** What a run was about to write. It is there only while that run lasts, or if it was cut off. */
  pending?: Hashes;
}

/** Undoes what git may do to line endings. */
export function withLineFeeds(text: string): string {
  return text.replaceAll("\r\n", "\n");
}

export function hashText(text: string): string {
  return createHash("sha256").update(withLineFeeds(text)).digest("hex").slice(0, 32);
}

export function formatManifest({ output, files, pending }: Manifest): string {
  const sorted = (hashes: Hashes): object =>
    Object.fromEntries([...hashes].sort(([a], [b]) => (a < b ? -1 : 1)));
  const json = {
    version: FORMAT,
    output,
    files: sorted(files),
    pending: pending && sorted(pending),
  };
  return `${JSON.stringify(json, undefined, 2)}\n`;
}

/** The manifest in a folder below the root, if it has one. */
export function readManifest(root: string, folder: string): Manifest | undefined {
  const path = `${folder}/${MANIFEST_NAME}`;
  const text = diskHost.readFile(`${root}/${path}`);
  if (text === undefined) return undefined;

  const json = parseObject(text);
  if (!json) throw damaged(path, "it is not a JSON object");
  const { version, output } = json;
  if (typeof version === "number" && version > FORMAT) {
    throw new UserError(
      `${path} has format ${version}, and this create-routes reads only format ${FORMAT}.`,
      "A newer create-routes wrote it. Upgrade to that version.",
    );
  }
  if (version !== FORMAT || typeof output !== "string") {
    throw damaged(path, "its version or output is missing");
  }
  const pending = json.pending === undefined ? undefined : readHashes(json.pending, path);
  return { output, files: readHashes(json.files, path), pending };
}

/** Whether a path stays below its folder, on every OS. */
export function staysInside(path: string): boolean {
  return path.split("/").every((part) => !/^[. ]*$|[\\:\0]/.test(part));
}

function readHashes(value: unknown, manifest: string): Hashes {
  if (!isObject(value)) throw damaged(manifest, "its list of files is missing");
  const hashes: Hashes = new Map();
  for (const [path, hash] of Object.entries(value)) {
    const name = JSON.stringify(path);
    if (!staysInside(path)) throw damaged(manifest, `${name} is not a path inside its folder`);
    if (typeof hash !== "string") throw damaged(manifest, `${name} has no hash`);
    hashes.set(path, hash);
  }
  return hashes;
}

function damaged(path: string, reason: string): UserError {
  return new UserError(
    `${path} is damaged: ${reason}. No file was changed.`,
    "Restore it from version control; after a merge, take either side and run `routes gen --force`. Or delete it, and `routes gen` takes over the files that are up to date and names the rest.",
  );
}
