import type { Config } from "../config/read-config.js";
import type { Diagnostic, DiagnosticCode } from "../source/diagnostic.js";
import type { Findings } from "../source/findings.js";
import type { Host } from "../source/host.js";
import { ignoredCodes } from "./ignore-comments.js";

/** The warnings that `strict` makes errors. */
const STRICT_CODES = new Set<DiagnosticCode>([
  "access-gap",
  "unused-rule",
  "policy-ambiguous-user",
]);

/** Whether a finding means that a part of the config was not understood, which `strict` never does. */
export function isMistake({ severity, code }: Diagnostic): boolean {
  return severity === "error" && !STRICT_CODES.has(code);
}

/**
 * Drops the warnings that a comment silences, then raises those that `strict` forbids. It comes
 * last, so that no other check takes a raised warning for a broken config.
 */
export function settleWarnings(
  findings: Findings,
  project: { host: Host; config: Config; isStrict: boolean },
): void {
  const ignoredAt = ignoredCodes(project.host, project.config);
  findings.retain(
    ({ severity, code, span }) => severity === "error" || !ignoredAt(span).includes(code),
  );
  if (!project.isStrict) return;
  for (const [index, found] of findings.diagnostics.entries()) {
    if (STRICT_CODES.has(found.code)) findings.diagnostics[index] = { ...found, severity: "error" };
  }
}
