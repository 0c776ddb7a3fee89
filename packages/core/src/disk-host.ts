import { readdirSync, readFileSync, statSync } from "node:fs";
import type { Host } from "./source/host.js";

// The one file here that does I/O. It is an export of its own, which the analysis never imports.

const ABSENT = new Set([
  "ENOENT",
  "ENOTDIR",
  "EISDIR",
  "ELOOP",
  "ENAMETOOLONG",
  "ERR_INVALID_ARG_VALUE",
]);

/** The result of a read, or undefined when nothing of that kind is at the path. */
export function ifPresent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (ABSENT.has((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}

/** UTF-8 or UTF-16 of either byte order, with or without a BOM. */
export function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  // Source starts with an ASCII character, so without a BOM a zero byte gives UTF-16 away.
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
  const text =
    isLittle || isBig
      ? (isBig ? Buffer.from(units).swap16() : units).toString("utf16le")
      : bytes.toString("utf8");
  return text.replace(/^\uFEFF/, "");
}

export const diskHost: Host = {
  readFile: (path) => ifPresent(() => decodeText(readFileSync(path))),
  readDirectory: (path) =>
    (ifPresent(() => readdirSync(path, { withFileTypes: true })) ?? []).map((entry) => ({
      name: entry.name,
      isDirectory: entry.isSymbolicLink()
        ? (ifPresent(() => statSync(`${path}/${entry.name}`).isDirectory()) ?? false)
        : entry.isDirectory(),
    })),
};
