import { resolve } from "node:path";

/** Files that are not on disk yet, or not with this text. */
export class Overlay {
  readonly #texts: Map<string, string>;

  constructor(files: readonly [string, string][]) {
    this.#texts = new Map(files.map(([path, text]) => [resolve(path), text]));
  }

  read(path: string): string | undefined {
    return this.#texts.get(path);
  }

  /** The file that an import of this absolute path means, as TypeScript would find it. */
  find(path: string): string | undefined {
    const stem = path.replace(/\.js$/, "");
    const candidates = [path, `${stem}.ts`, `${stem}.js`, resolve(path, "index.ts")];
    return candidates.find((candidate) => this.#texts.has(candidate));
  }
}
