import type { Analysis, DirectoryEntry, Host } from "@create-routes/core";
import { analyse, ConfigCache, folderOf, SchemaCache } from "@create-routes/core";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Disk } from "./disk.js";
import { DiskMemo } from "./disk.js";
import { Snapshot } from "./snapshot.js";
import { canonical } from "./uris.js";

/** The open documents, by path. */
export type Buffers = ReadonlyMap<string, TextDocument>;

/** A folder with a routes config. It is analysed on demand, and again once an input has changed. */
export class Project {
  readonly caches = { schema: new SchemaCache(), config: new ConfigCache() };
  readonly #memo: DiskMemo;
  #snapshot?: Snapshot;

  constructor(
    readonly root: string,
    disk: Disk,
    readonly buffers: Buffers,
  ) {
    this.#memo = new DiskMemo(disk);
  }

  get snapshot(): Snapshot {
    if (!this.#snapshot) {
      this.#memo.turn();
      this.#snapshot = new Snapshot(this, this.analyse());
    }
    return this.#snapshot;
  }

  /** Analyses the project, with `texts` in place of those files. */
  analyse(texts?: ReadonlyMap<string, string>): Analysis {
    const host: Host = {
      readFile: (path) => texts?.get(path) ?? this.readFile(path),
      readDirectory: (path) => this.readDirectory(path),
    };
    return analyse(this.root, host, this.caches);
  }

  readFile(path: string): string | undefined {
    const file = canonical(path);
    const saved = this.#memo.readFile(file);
    // Should a client send a BOM, it counts in that client's positions, so a blank takes its place.
    return (
      this.buffers
        .get(file)
        ?.getText()
        .replace(/^\uFEFF/, " ") ?? saved
    );
  }

  /** Whether the last analysis asked for a file, be it there or not. */
  reads(path: string): boolean {
    return this.#memo.has(path);
  }

  /** Tells whether a change to this buffer concerns the project. */
  noteBuffer(path: string): boolean {
    const matters = this.reads(path) || (path.endsWith(".prisma") && this.reads(folderOf(path)));
    if (matters) this.#snapshot = undefined;
    return matters;
  }

  /** Tells whether any input has changed on the disk. */
  refresh(): boolean {
    const hasChanged = this.#memo.refresh();
    if (hasChanged) this.#snapshot = undefined;
    return hasChanged;
  }

  /** A new file counts from when it is opened, before it is first saved. */
  readDirectory(path: string): DirectoryEntry[] {
    const folder = canonical(path);
    const saved = this.#memo.readDirectory(folder);
    const unsaved = [...this.buffers.keys()]
      .filter((path) => folderOf(path) === folder)
      .map((path) => ({ name: path.slice(folder.length + 1), isDirectory: false }))
      .filter(({ name }) => !saved.some((entry) => entry.name === name));
    return [...saved, ...unsaved];
  }
}
