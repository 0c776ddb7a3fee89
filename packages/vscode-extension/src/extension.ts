import * as vscode from "vscode";
import { check, generate } from "./commands.js";
import { CONFIG_GLOB, isConfig } from "./projects.js";
import { RoutesView } from "./routes-view.js";
import { Servers } from "./servers.js";
import { suggestInStrings } from "./suggest-in-strings.js";

let running: Servers | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const { version } = context.extension.packageJSON as { version: string };
  const log = vscode.window.createOutputChannel("Routes", { log: true });
  const servers = new Servers({ version, script: context.asAbsolutePath("server/main.mjs") }, log);
  const view = new RoutesView(servers);
  const configs = vscode.workspace.createFileSystemWatcher(CONFIG_GLOB, false, true, false);
  const update = (): Promise<void> => servers.update();
  running = servers;
  context.subscriptions.push(
    log,
    configs,
    configs.onDidCreate(update),
    configs.onDidDelete(update),
    vscode.workspace.onDidChangeWorkspaceFolders(update),
    vscode.workspace.onDidGrantWorkspaceTrust(update),
    vscode.workspace.onDidOpenTextDocument(({ uri }) => isConfig(uri) && update()),
    vscode.window.registerTreeDataProvider("createRoutes.routes", view),
    vscode.commands.registerCommand("createRoutes.generate", () => generate(log)),
    vscode.commands.registerCommand("createRoutes.check", () => check(servers)),
    vscode.commands.registerCommand("createRoutes.restartServer", () => servers.restart()),
    suggestInStrings(servers),
  );
  await update();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
