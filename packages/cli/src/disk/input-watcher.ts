import { existsSync, watch } from "node:fs";
import type { FSWatcher } from "node:fs";
import type { DirectoryEntry, Host } from "@create-routes/core";
import { folderOf } from "@create-routes/core";
import { diskHost } from "./disk-host.js";

/** An editor's save is several events, and a checkout is many. */
const SETTLE_MS = 40;
/** Some mounts, as in containers, send no events. */
const POLL_MS = 2000;

/** The disk, with a record of all that one run asked of it, even for files that were not there. */
export class InputWatcher implements Host {
  readonly #files = new Map<string, string | undefined>();
  readonly #folders = new Map<string, DirectoryEntry[]>();

  readFile(path: string): string | undefined {
    if (!this.#files.has(path)) this.#files.set(path, diskHost.readFile(path));
    return this.#files.get(path);
  }

  readDirectory(path: string): DirectoryEntry[] {
    const entries = this.#folders.get(path) ?? diskHost.readDirectory(path);
    this.#folders.set(path, entries);
    return entries;
  }

  /** Resolves once the disk would give another answer to any of those questions. */
  async changed(): Promise<void> {
    for (let hasChanged = false; !hasChanged;) {
      let wake = (): void => {};
      const woken = new Promise<void>((resolve) => (wake = resolve));
      // Folders, since a save often replaces the file. Opened before the check, so nothing is missed.
      const watchers = this.#watchedFolders().flatMap((folder) => tryWatch(folder, wake) ?? []);
      const timer = setTimeout(wake, POLL_MS);
      hasChanged = this.#differs();
      if (!hasChanged) await woken;
      clearTimeout(timer);
      for (const watcher of watchers) watcher.close();
      await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
    }
  }

  #watchedFolders(): string[] {
    const folders = new Set([...[...this.#files.keys()].map(folderOf), ...this.#folders.keys()]);
    return [...new Set([...folders].map(nearestExisting))];
  }

  #differs(): boolean {
    try {
      return (
        [...this.#files].some(([path, text]) => diskHost.readFile(path) !== text) ||
        [...this.#folders].some(
          ([path, entries]) =>
            JSON.stringify(diskHost.readDirectory(path)) !== JSON.stringify(entries),
        )
      );
    } catch {
      // The next run meets the same error, and reports it.
      return true;
    }
  }
}

function nearestExisting(folder: string): string {
  return existsSync(folder) || folderOf(folder) === folder
    ? folder
    : nearestExisting(folderOf(folder));
}

function tryWatch(folder: string, wake: () => void): FSWatcher | undefined {
  try {
    return watch(folder, wake).on("error", wake);
  } catch {
    // The system is out of watches, or the folder just went. Polling covers both.
    return undefined;
  }
}
