import { resolve } from "node:path";
import type { Analysis, Caches, Host, RouteTable } from "@create-routes/core";
import { analyse, toPosix } from "@create-routes/core";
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
