import type { Diagnostic as Finding } from "@create-routes/core";
import { groupBy } from "@create-routes/core";
import type { Diagnostic } from "vscode-languageserver";
import { DiagnosticSeverity } from "vscode-languageserver";
import type { Snapshot } from "../workspace/snapshot.js";
import { keyOf, uniqueBy } from "./spans.js";

/** The message is the one that `routes check` prints. The hint goes beside it. */
export function asDiagnostic(snapshot: Snapshot, finding: Finding): Diagnostic {
  const { code, severity, message, hint, span } = finding;
  const location = { uri: snapshot.document(span.file).uri, range: snapshot.range(span) };
  return {
    source: "routes",
    code,
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    message,
    range: location.range,
    ...(hint !== undefined && { relatedInformation: [{ location, message: hint }] }),
  };
}

/** By URI. A mistake in a file that several projects share is told once. */
export function diagnostics(snapshots: readonly Snapshot[]): Map<string, Diagnostic[]> {
  const all = uniqueBy(
    snapshots.flatMap((snapshot) => snapshot.diagnostics.map((found) => ({ snapshot, found }))),
    ({ found }) => `${keyOf(found.span)} ${found.code} ${found.message}`,
  ).sort((a, b) => a.found.span.start - b.found.span.start);
  const byUri = groupBy(all, ({ snapshot, found }) => snapshot.document(found.span.file).uri);
  return new Map(
    [...byUri].map(([uri, own]) => [uri, own.map((it) => asDiagnostic(it.snapshot, it.found))]),
  );
}
