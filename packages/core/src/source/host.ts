export interface DirectoryEntry {
  name: string;
  isDirectory: boolean;
}

/**
 * Core's only way to the outside. The CLI passes the disk; the editor puts unsaved buffers first.
 * Paths are absolute, with forward slashes on every OS (`C:/app/x.ts`).
 */
export interface Host {
  /** The decoded text without a BOM, or undefined when there is no such file. */
  readFile(path: string): string | undefined;
  /** Empty when there is no such folder. */
  readDirectory(path: string): DirectoryEntry[];
}

/** A host over a map from path to text. */
export function memoryHost(files: Readonly<Record<string, string>>): Host {
  return {
    readFile: (path) => (Object.hasOwn(files, path) ? files[path] : undefined),
    readDirectory(path) {
      const folder = path.endsWith("/") ? path : `${path}/`;
      const entries = new Map<string, boolean>();
      for (const file of Object.keys(files).filter((name) => name.startsWith(folder))) {
        const [name = "", ...rest] = file.slice(folder.length).split("/");
        entries.set(name, rest.length > 0);
      }
      return [...entries].map(([name, isDirectory]) => ({ name, isDirectory }));
    },
  };
}
