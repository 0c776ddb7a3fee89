import type { Analysis, Diagnostic, Findings, Span, TextEdit } from "@create-routes/core";
import { groupBy, placeAt, relocate, type TextPlace } from "@create-routes/core";
import type { Location, Range, WorkspaceEdit } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Project } from "./project.js";
import { canonical, uriOf } from "./uris.js";

/** A place in a file, as a request gives it. */
export interface Cursor {
  file: string;
  offset: number;
}

/** One analysis of a project, and the way from its spans to the protocol's positions. */
export class Snapshot {
  readonly findings: Findings;
  /** Taken at once, since working out a completion may try a name that is a mistake. */
  readonly diagnostics: readonly Diagnostic[];
  readonly #documents = new Map<string, TextDocument>();

  constructor(
    readonly project: Project,
    readonly analysis: Analysis,
  ) {
    this.findings = analysis.findings;
    this.diagnostics = [...analysis.findings.diagnostics];
  }

  /** An open document keeps the URI as its client spells it. */
  document(file: string): TextDocument {
    let document = this.#documents.get(file);
    if (!document) {
      document =
        this.project.buffers.get(canonical(file)) ??
        TextDocument.create(uriOf(file), "", 0, this.project.readFile(file) ?? "");
      this.#documents.set(file, document);
    }
    return document;
  }

  isConfig(file: string): boolean {
    return this.analysis.config.files.includes(file);
  }

  textOf({ file, start, end }: Span): string {
    return this.document(file).getText().slice(start, end);
  }

  placeAt({ file, offset }: Cursor): TextPlace {
    const module = this.analysis.config.graph?.modules.get(file);
    return module ? placeAt(module.file, offset) : { kind: "other" };
  }

  range({ file, start, end }: Span): Range {
    const document = this.document(file);
    return { start: document.positionAt(start), end: document.positionAt(end) };
  }

  /** Where a name is now. While the schema is broken, the analysis has its place in the last good one. */
  current(span: Span): Span {
    const { files, goodFiles } = this.project.caches.schema;
    const good = files === goodFiles ? undefined : goodFiles.find(({ path }) => path === span.file);
    return good ? relocate(span, good.text, this.document(span.file).getText()) : span;
  }

  /** The place of a name or a route. */
  location(span: Span): Location {
    return { uri: this.document(span.file).uri, range: this.range(this.current(span)) };
  }

  workspaceEdit(edits: readonly TextEdit[]): WorkspaceEdit {
    const changes = [...groupBy(edits, ({ span }) => this.document(span.file).uri)].map(
      ([uri, own]) =>
        [uri, own.map(({ span, text }) => ({ range: this.range(span), newText: text }))] as const,
    );
    return { changes: Object.fromEntries(changes) };
  }

  /** The texts of the files that these edits touch, as they would be afterwards. */
  edited(edits: readonly TextEdit[]): Map<string, string> {
    const texts = [...groupBy(edits, ({ span }) => span.file)].map(([file, own]) => {
      const document = this.document(file);
      const changes = own.map(({ span, text }) => ({ range: this.range(span), newText: text }));
      return [file, TextDocument.applyEdits(document, changes)] as const;
    });
    return new Map(texts);
  }
}
