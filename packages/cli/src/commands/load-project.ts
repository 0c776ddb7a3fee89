import { resolve } from "node:path";
import type { Analysis, Caches, Diagnostic, Host, RouteTable } from "@create-routes/core";
import { analyse, settleWarnings, toPosix } from "@create-routes/core";
import { diskHost } from "../disk/disk-host.js";
import { DiagnosticsError, formatDiagnostics } from "../report/diagnostics.js";

export interface LoadOptions {
  host?: Host;
  caches?: Caches;
}

export interface Project extends Analysis {
  table: RouteTable;
  /** Laid out for the terminal. Empty when there are none. */
  warnings: string;
}

/** Analyses a project, and throws its diagnostics when any of them is an error. */
export function loadProject(
  folder: string,
  { host = diskHost, caches }: LoadOptions = {},
): Project {
  const root = toPosix(resolve(folder));
  const analysis = analyse(root, host, caches);
  const { table, findings } = analysis;
  if (!table || findings.hasErrors) throw new DiagnosticsError(findings.diagnostics, root, host);
  return { ...analysis, table, warnings: formatDiagnostics(findings.diagnostics, root, host) };
}

/** A project's warnings together with later ones, laid out for the terminal. */
export function withWarnings(
  { findings, layout, config }: Project,
  later: readonly Diagnostic[],
  { host = diskHost }: LoadOptions,
): string {
  for (const warning of later) findings.report(warning);
  settleWarnings(findings, { host, config, isStrict: false });
  return formatDiagnostics(findings.diagnostics, layout.root, host);
}
