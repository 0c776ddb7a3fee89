import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as vscode from "vscode";

export const CONFIG_GLOB = "**/routes.config.{ts,mts,cts,js,mjs,cjs}";

/** The create-routes package that a project has installed. */
export interface Installation {
  version: string;
  /** The `routes` command. */
  script: string;
}

export function isConfig({ scheme, path }: vscode.Uri): boolean {
  return scheme === "file" && /\/routes\.config\.[cm]?[jt]s$/.test(path);
}

/** The folders that hold a config, in the workspace or among the open files. */
export async function findRoots(): Promise<vscode.Uri[]> {
  const found = await vscode.workspace.findFiles(CONFIG_GLOB, "**/node_modules/**");
  const open = vscode.workspace.textDocuments.map(({ uri }) => uri).filter(isConfig);
  const folders = new Set([...found, ...open].map(({ fsPath }) => dirname(fsPath)));
  return [...folders].sort().map((folder) => vscode.Uri.file(folder));
}

/** Looks where Node would. Nothing of the package is run. */
export function installationFor(folder: string): Installation | undefined {
  const home = join(folder, "node_modules", "create-routes");
  const { version, bin } = readManifest(home);
  if (version && bin?.routes) return { version, script: join(home, bin.routes) };
  return dirname(folder) === folder ? undefined : installationFor(dirname(folder));
}

function readManifest(home: string): { version?: string; bin?: { routes?: string } } {
  try {
    return { ...(JSON.parse(readFileSync(join(home, "package.json"), "utf8")) as object) };
  } catch {
    return {};
  }
}

/** A project's name for lists and messages. */
export function labelOf(root: vscode.Uri): string {
  const folder = vscode.workspace.getWorkspaceFolder(root);
  const isTop = folder?.uri.toString() === root.toString();
  return isTop ? folder.name : vscode.workspace.asRelativePath(root);
}
