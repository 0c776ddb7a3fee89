import type { Span, TextEdit } from "@create-routes/core";
import { keysAround } from "@create-routes/core";
import type { CodeAction } from "vscode-languageserver";
import { CodeActionKind } from "vscode-languageserver";
import type { Snapshot } from "../workspace/snapshot.js";
import { asDiagnostic } from "./diagnostics.js";
import { nameEdit } from "./name-edit.js";

/** The quick fixes of the diagnostics that touch a selection. */
export function codeActions(snapshot: Snapshot, { file, start, end }: Span): CodeAction[] {
  return snapshot.diagnostics
    .filter(({ span }) => span.file === file && span.start <= end && start <= span.end)
    .flatMap((finding) =>
      (finding.fixes ?? [])
        .filter(({ edits }) => !edits.some((edit) => repeatsKey(snapshot, edit)))
        .map(({ title, edits }, index) => ({
          title,
          kind: CodeActionKind.QuickFix,
          diagnostics: [asDiagnostic(snapshot, finding)],
          isPreferred: index === 0,
          edit: snapshot.workspaceEdit(edits.map((edit) => fitted(snapshot, edit))),
        })),
    );
}

/** A bare key may need quotes around its new name, as `X-Api-Key` does. */
function fitted(snapshot: Snapshot, edit: TextEdit): TextEdit {
  const { span, text } = edit;
  const isWord = /^[\p{ID_Continue}$]+$/u.test(snapshot.textOf(span));
  const isKey = isWord && snapshot.placeAt({ file: span.file, offset: span.start }).kind === "key";
  return isKey ? nameEdit(snapshot, span, text) : edit;
}

/** A second key of one name would replace the first without a word. */
function repeatsKey(snapshot: Snapshot, { span, text }: TextEdit): boolean {
  const module = snapshot.analysis.config.graph?.modules.get(span.file);
  const keys = module ? keysAround(module.file, span.end) : [];
  const isKey = /^["']?\s*:/.test(snapshot.textOf({ ...span, start: span.end, end: span.end + 8 }));
  return isKey && keys.includes(snapshot.textOf(span)) && keys.includes(text);
}
