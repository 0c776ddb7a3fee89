import { spawn } from "node:child_process";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Diagnostic, Range, WorkspaceEdit } from "vscode-languageserver/node";
import { createMessageConnection } from "vscode-languageserver/node";
import { bin, createProject, onCleanUp, type Project } from "../harness/index.js";

export const CONFIG = "routes.config.ts";

export interface Options {
  capabilities?: object;
  initializationOptions?: object;
  /** Workspace folders below the project's folder. By default it is the only one. */
  folders?: string[];
  /** The script and its arguments. */
  server?: string[];
}

/** An editor, as far as a language server can tell. Files are named by their relative paths. */
export class Client {
  /** The latest diagnostics of each file that has had any message. */
  readonly published = new Map<string, Diagnostic[]>();
  /** What the server has logged, which it does only when something fails. */
  readonly logged: string[] = [];
  readonly asked: string[] = [];
  readonly buffers = new Map<string, string>();
  readonly process;
  readonly #connection;
  #version = 0;

  private constructor(
    readonly project: Project,
    server = [bin("routes"), "lsp", "--stdio"],
  ) {
    this.process = spawn(process.execPath, server, { stdio: ["pipe", "pipe", "inherit"] });
    onCleanUp(() => this.process.kill());
    this.#connection = createMessageConnection(this.process.stdout, this.process.stdin);
    this.#connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) => {
      this.published.set(this.fileOf(uri), diagnostics);
    });
    this.#connection.onNotification("window/logMessage", ({ message }) => {
      this.logged.push(message);
    });
    this.#connection.onRequest((method) => (this.asked.push(method), null));
    this.#connection.listen();
  }

  static async start(files: Parameters<typeof createProject>[0], options: Options = {}) {
    const { capabilities = {}, initializationOptions, folders = ["."], server } = options;
    const client = new Client(createProject(files), server);
    await client.request("initialize", {
      processId: null,
      capabilities,
      initializationOptions,
      workspaceFolders: folders.map((name) => ({ name, uri: client.uri(name) })),
    });
    await client.notify("initialized", {});
    return client;
  }

  uri(file: string) {
    return pathToFileURL(this.project.path(file)).href;
  }

  fileOf(uri: string) {
    return relative(this.project.root, fileURLToPath(uri)).replaceAll("\\", "/");
  }

  request(method: string, params: object = {}): Promise<any> {
    return this.#connection.sendRequest(method, params);
  }

  notify(method: string, params: object) {
    return this.#connection.sendNotification(method, params);
  }

  text(file = CONFIG) {
    return this.buffers.get(file) ?? this.project.read(file);
  }

  document(file = CONFIG) {
    return TextDocument.create(this.uri(file), "", 0, this.text(file));
  }

  /** Opens a file with this text, or replaces its text. Nothing is saved. */
  async set(file: string, text: string) {
    const textDocument = { uri: this.uri(file), version: ++this.#version };
    const isOpen = this.buffers.has(file);
    this.buffers.set(file, text);
    await (isOpen
      ? this.notify("textDocument/didChange", { textDocument, contentChanges: [{ text }] })
      : this.notify("textDocument/didOpen", {
          textDocument: { ...textDocument, languageId: "typescript", text },
        }));
  }

  /** Types into an open file, as an incremental change. */
  async type(offset: number, text: string, file = CONFIG) {
    const start = this.document(file).positionAt(offset);
    this.buffers.set(file, this.text(file).slice(0, offset) + text + this.text(file).slice(offset));
    await this.notify("textDocument/didChange", {
      textDocument: { uri: this.uri(file), version: ++this.#version },
      contentChanges: [{ range: { start, end: start }, text }],
    });
  }

  async close(file: string) {
    this.buffers.delete(file);
    await this.notify("textDocument/didClose", { textDocument: { uri: this.uri(file) } });
  }

  /** Sets a text in which `|` marks the cursor, and gives the parameters of a request there. */
  async at(marked: string, file = CONFIG) {
    const offset = marked.indexOf("|");
    if (offset < 0) throw new Error("The text has no cursor.");
    await this.set(file, marked.replace("|", ""));
    return this.position(offset, file);
  }

  position(offset: number, file = CONFIG) {
    const position = this.document(file).positionAt(offset);
    return { textDocument: { uri: this.uri(file) }, position };
  }

  /** The diagnostics of all files, once the server has sent all that it owes. */
  async diagnostics() {
    await this.request("createRoutes/projects");
    return [...this.published]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .flatMap(([file, list]) => list.map((diagnostic) => ({ ...diagnostic, file })));
  }

  /** Each diagnostic as `code «text»`. */
  async problems() {
    return (await this.diagnostics()).map(
      ({ code, file, range }) => `${code} «${this.document(file).getText(range)}»`,
    );
  }

  /** A location as its file and its line, with the range in `«»`. */
  show({ uri, range }: { uri: string; range: Range }) {
    const file = this.fileOf(uri);
    const line = this.text(file).split(/\r?\n/)[range.start.line] ?? "";
    const [from, to] = [range.start.character, range.end.character];
    return `${file}: ${`${line.slice(0, from)}«${line.slice(from, to)}»${line.slice(to)}`.trim()}`;
  }

  async apply({ changes = {} }: WorkspaceEdit) {
    for (const [uri, edits] of Object.entries(changes)) {
      const file = this.fileOf(uri);
      await this.set(file, TextDocument.applyEdits(this.document(file), edits));
    }
  }
}
