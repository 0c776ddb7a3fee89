import { statSync } from "node:fs";
import type { DirectoryEntry, Host } from "@create-routes/core";
import { diskHost } from "@create-routes/core/disk";

export interface Disk extends Host {
  /** A text that changes whenever the file, or the list of what the folder holds, does. */
  stamp(path: string): string;
}

/** The CLI's host, for which what may not be read is not there: a server has to carry on. */
export const realDisk: Disk = {
  readFile: (path) => attempt(() => diskHost.readFile(path)),
  readDirectory: (path) => attempt(() => diskHost.readDirectory(path)) ?? [],
  stamp(path) {
    const stats = attempt(() => statSync(path, { throwIfNoEntry: false }));
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "";
  },
};

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

interface Reading {
  stamp: string;
  file?: { text: string | undefined };
  entries?: DirectoryEntry[];
}

/** What one project has read from the disk, so that a keystroke reads nothing again. */
export class DiskMemo implements Host {
  #current = new Map<string, Reading>();
  #former = new Map<string, Reading>();

  constructor(private readonly disk: Disk) {}

  readFile(path: string): string | undefined {
    return (this.#reading(path).file ??= { text: this.disk.readFile(path) }).text;
  }

  readDirectory(path: string): DirectoryEntry[] {
    return (this.#reading(path).entries ??= this.disk.readDirectory(path));
  }

  has(path: string): boolean {
    return this.#current.has(path);
  }

  /** Starts a new analysis. What it does not ask for is forgotten. */
  turn(): void {
    this.#former = this.#current;
    this.#current = new Map();
  }

  /** Forgets what has changed on the disk, and tells whether anything had. */
  refresh(): boolean {
    this.#former.clear();
    let hasChanged = false;
    for (const [path, reading] of this.#current) {
      const stamp = this.disk.stamp(path);
      if (stamp === reading.stamp) continue;
      this.#current.set(path, { stamp });
      hasChanged = true;
    }
    return hasChanged;
  }

  #reading(path: string): Reading {
    let reading = this.#current.get(path);
    if (!reading) {
      reading = this.#former.get(path) ?? { stamp: this.disk.stamp(path) };
      this.#current.set(path, reading);
    }
    return reading;
  }
}
