import type { Diagnostic } from "vscode-languageserver";
import { diagnostics } from "./features/diagnostics.js";
import type { Snapshot } from "./workspace/snapshot.js";
import type { Workspace } from "./workspace/workspace.js";

/** Long enough for a completion request to go first, and for a burst of edits to count as one. */
const DELAY_MS = 40;

export interface Audience {
  send(uri: string, diagnostics: Diagnostic[]): void;
  /** Follows each round of diagnostics. */
  settled(): void;
  failed(error: unknown): void;
}

/** Keeps the client's diagnostics current, and takes back those that have gone. */
export class Publisher {
  #shown = new Set<string>();
  #timer?: NodeJS.Timeout;
  /** The open documents with an edit that has had no answer yet. */
  readonly #edited = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly audience: Audience,
  ) {}

  /** A document that is ours hears back after each edit, even when all is well. */
  noteEdit(uri: string): void {
    if (this.#timer) this.#edited.add(uri);
  }

  schedule(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.flush(), DELAY_MS);
  }

  flush(): void {
    if (!this.#timer) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const snapshots = this.snapshots();
    const current = diagnostics(snapshots);
    const ours = new Set(
      snapshots.flatMap((snapshot) => {
        const { analysis, project } = snapshot;
        const files = [
          ...analysis.config.files,
          ...project.caches.schema.files.map((it) => it.path),
        ];
        return files.map((file) => snapshot.document(file).uri);
      }),
    );
    const answered = [...this.#edited].filter((uri) => ours.has(uri));
    // What has gone comes first: a client may know one file by two spellings of its URI.
    for (const uri of new Set([...this.#shown, ...answered])) {
      if (!current.has(uri)) this.audience.send(uri, []);
    }
    for (const [uri, found] of current) this.audience.send(uri, found);
    this.#shown = new Set(current.keys());
    this.#edited.clear();
    this.audience.settled();
  }

  /** A project that cannot be analysed costs the others nothing. */
  snapshots(): Snapshot[] {
    return this.workspace.projects.flatMap((project) => {
      try {
        return project.snapshot;
      } catch (error) {
        this.audience.failed(error);
        return [];
      }
    });
  }
}
