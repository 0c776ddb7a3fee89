import type { Diagnostic, Host } from "@create-routes/core";

import { codeFrame } from "./code-frame.js";
import { paintFor, printable } from "./colour.js";
import { count } from "./count.js";
import { FormattedError } from "./failure.js";
import { locator } from "./locator.js";

/** The input has errors. The message holds them all, laid out for the terminal. */
export class DiagnosticsError extends FormattedError {
  constructor(diagnostics: readonly Diagnostic[], root: string, host: Host) {
    super(`${formatDiagnostics(diagnostics, root, host)}\n${summarise(diagnostics)}`);
  }
}

/** By file, then from top to bottom. */
export function inSourceOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted(({ span: a }, { span: b }) => {
    if (a.file === b.file) return a.start - b.start;
    return a.file < b.file ? -1 : 1;
  });
}

/** Each diagnostic with its place, a code frame and its hint. */
export function formatDiagnostics(
  diagnostics: readonly Diagnostic[],
  root: string,
  host: Host,
  stream: NodeJS.WriteStream = process.stderr,
): string {
  const paint = paintFor(stream);
  const locate = locator(root, host);
  return inSourceOrder(diagnostics)
    .map(({ code, severity, message, hint, span }) => {
      const colour = severity === "error" ? "red" : "yellow";
      const location = locate(span);
      const place = paint(
        "bold",
        `${printable(location.file)}:${location.line}:${location.column}`,
      );
      return [
        `${place} ${paint(colour, severity)} ${paint("dim", `[${code}]`)} ${printable(message)}`,
        ...codeFrame(location, span.end - span.start, (mark) => paint(colour, mark)),
        ...(hint === undefined ? [] : [`  ${paint("cyan", "hint:")} ${printable(hint)}`]),
        "",
      ].join("\n");
    })
    .join("\n");
}

export function summarise(diagnostics: readonly Diagnostic[]): string {
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  const warnings = diagnostics.length - errors;
  const parts = [errors && count(errors, "error"), warnings && count(warnings, "warning")];
  return `Found ${parts.filter(Boolean).join(" and ") || "no problems"}.`;
}
