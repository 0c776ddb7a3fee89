import { execFile } from "node:child_process";
import * as vscode from "vscode";
import { findRoots, installationFor, labelOf } from "./projects.js";
import type { Servers } from "./servers.js";

const NO_PROJECT = "There is no routes.config.ts in this workspace.";

/** Runs the project's own `routes gen`. */
export async function generate(log: vscode.LogOutputChannel): Promise<void> {
  if (!vscode.workspace.isTrusted) {
    return warn("Generate runs the project's own create-routes, so it needs a trusted workspace.");
  }
  const roots = await findRoots();
  if (roots.length === 0) return warn(NO_PROJECT);
  const root = await pick(roots);
  if (!root) return;
  const installation = installationFor(root.fsPath);
  if (!installation) return warn(`Run npm install in ${labelOf(root)} first.`);

  const unsaved = vscode.workspace.textDocuments.filter((it) => it.isDirty && isIn(it.uri, root));
  await Promise.all(unsaved.map(async (document) => document.save()));
  const progress = { location: vscode.ProgressLocation.Window, title: "Generating routes" };
  const run = await vscode.window.withProgress(progress, () => runGen(installation.script, root));
  log.info(run.output);
  log.show(true);
  if (run.hasFailed)
    void vscode.window.showErrorMessage("routes gen failed. See the Routes output.");
}

/** Uses the editor's own Node, since an editor started from the desktop may have none on its PATH. */
function runGen(script: string, root: vscode.Uri): Promise<{ hasFailed: boolean; output: string }> {
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1", NO_COLOR: "1" };
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [script, "gen"],
      { cwd: root.fsPath, env },
      (error, stdout, stderr) => {
        resolve({
          hasFailed: error !== null,
          output: `${stdout}${stderr}`.trim() || (error?.message ?? ""),
        });
      },
    );
  });
}

/** Asks the servers, so it sees unsaved text and runs nothing of the project. */
export async function check(servers: Servers): Promise<void> {
  const projects = await servers.projects();
  if (projects.length === 0) return warn(NO_PROJECT);
  const problems = projects.reduce((sum, { errors, warnings }) => sum + errors + warnings, 0);
  const routes = projects.reduce((sum, project) => sum + project.routes.length, 0);
  if (problems === 0) {
    return void vscode.window.showInformationMessage(`Checked ${routes} routes: no problems.`);
  }
  warn(`Found ${problems} ${problems === 1 ? "problem" : "problems"}.`);
  await vscode.commands.executeCommand("workbench.action.problems.focus");
}

/** The only project, else the one that is being edited, else the user's choice. */
async function pick(roots: vscode.Uri[]): Promise<vscode.Uri | undefined> {
  const active = vscode.window.activeTextEditor?.document.uri;
  const obvious =
    roots.length === 1 ? roots[0] : active && roots.findLast((it) => isIn(active, it));
  if (obvious) return obvious;
  const items = roots.map((root) => ({ label: labelOf(root), root }));
  return (await vscode.window.showQuickPick(items, { placeHolder: "Generate which project?" }))
    ?.root;
}

function isIn(file: vscode.Uri, folder: vscode.Uri): boolean {
  return file.toString().startsWith(`${folder.toString()}/`);
}

function warn(message: string): void {
  void vscode.window.showWarningMessage(message);
}
