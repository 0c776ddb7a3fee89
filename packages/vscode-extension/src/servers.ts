import type { InitializationOptions, ProjectReport } from "@create-routes/lsp/protocol";
import { PROJECTS, PROJECTS_CHANGED } from "@create-routes/lsp/protocol";
import * as vscode from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import type { Installation } from "./projects.js";
import { findRoots, installationFor, labelOf } from "./projects.js";

const DOCUMENTS = ["**/*.{ts,mts,cts,tsx,js,mjs,cjs,jsx,json}", "**/*.prisma"].map((pattern) => ({
  scheme: "file",
  pattern,
}));

interface Plan {
  script: string;
  args: string[];
  options: InitializationOptions;
}

/** The bundled server, and one for each other version of create-routes that a project has. */
export class Servers {
  readonly #changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.#changes.event;
  readonly #warned = new Set<string>();
  #clients: LanguageClient[] = [];
  #plans = "";
  #queue = Promise.resolve();

  constructor(
    private readonly bundled: Installation,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** Starts and stops servers to suit the projects that there are now. */
  update(): Promise<void> {
    return this.#inTurn(() => this.#update());
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.update();
  }

  stop(): Promise<void> {
    return this.#inTurn(() => this.#stop());
  }

  /** The answers of the servers that are running. */
  async ask<T>(method: string, params: object = {}): Promise<T[]> {
    const running = this.#clients.filter((client) => client.isRunning());
    const results = await Promise.allSettled(
      running.map((it) => it.sendRequest<T>(method, params)),
    );
    return results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
  }

  async projects(): Promise<ProjectReport[]> {
    await this.#queue;
    const reports = (await this.ask<ProjectReport[]>(PROJECTS)).flat();
    return reports.sort((a, b) => a.root.localeCompare(b.root));
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    this.#queue = this.#queue.then(step).catch((error: unknown) => this.log.error(String(error)));
    return this.#queue;
  }

  async #update(): Promise<void> {
    const roots = await findRoots();
    const plans = this.#plan(roots);
    await vscode.commands.executeCommand("setContext", "createRoutes.isActive", roots.length > 0);
    if (JSON.stringify(plans) === this.#plans) return;
    await this.#stop();
    this.#plans = JSON.stringify(plans);
    this.#clients = plans.map((plan) => this.#client(plan));
    // A client tells the user itself when its server does not start.
    await Promise.allSettled(this.#clients.map((client) => client.start()));
    this.#changes.fire();
  }

  async #stop(): Promise<void> {
    this.#plans = "";
    await Promise.allSettled(this.#clients.splice(0).map((client) => client.dispose()));
  }

  #plan(roots: vscode.Uri[]): Plan[] {
    const byVersion = new Map<string, { script: string; only: string[] }>();
    for (const root of roots) {
      const own = installationFor(root.fsPath);
      if (!own || own.version === this.bundled.version) continue;
      if (!vscode.workspace.isTrusted) this.#warnOfVersion(root, own);
      else {
        const group = byVersion.get(own.version) ?? { script: own.script, only: [] };
        byVersion.set(own.version, { ...group, only: [...group.only, root.toString()] });
      }
    }
    const groups = [...byVersion.values()];
    const plans = groups.map(({ script, only }) => ({ script, args: ["lsp"], options: { only } }));
    const except = groups.flatMap(({ only }) => only);
    if (except.length === roots.length) return plans;
    return [{ script: this.bundled.script, args: [], options: { except } }, ...plans];
  }

  #warnOfVersion(root: vscode.Uri, { version }: Installation): void {
    const message = `${labelOf(root)} uses create-routes ${version}, but is checked by ${this.bundled.version}, so the results may differ. Trust the workspace to use its own.`;
    if (!this.#warned.has(message)) void vscode.window.showWarningMessage(message);
    this.#warned.add(message);
  }

  #client({ script, args, options }: Plan): LanguageClient {
    this.log.info(`Starting ${script}`);
    const client = new LanguageClient(
      "createRoutes",
      "Routes",
      { module: script, args, transport: TransportKind.stdio },
      {
        documentSelector: DOCUMENTS,
        outputChannel: this.log,
        initializationOptions: { ...options, wantsChanges: true },
      },
    );
    client.onNotification(PROJECTS_CHANGED, () => this.#changes.fire());
    return client;
  }
}
