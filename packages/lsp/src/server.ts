import type { Span } from "@create-routes/core";
import type * as LSP from "vscode-languageserver";
import { CodeActionKind, CompletionTriggerKind, LSPErrorCodes } from "vscode-languageserver";
import { DidChangeWatchedFilesNotification, ResponseError } from "vscode-languageserver";
import { TextDocuments, TextDocumentSyncKind } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { createConnection } from "vscode-languageserver/node";
import self from "../package.json" with { type: "json" };
import { codeActions } from "./features/code-actions.js";
import { completion, isInName, TRIGGER_CHARACTERS } from "./features/completion.js";
import { hover } from "./features/hover.js";
import { definition, references } from "./features/navigation.js";
import { Refusal } from "./features/refusal.js";
import { prepareRename, rename } from "./features/rename.js";
import { documentSymbols, inlayHints, projectReport, workspaceSymbols } from "./features/routes.js";
import { LEGEND, semanticTokens } from "./features/semantic-tokens.js";
import type { InitializationOptions } from "./protocol.js";
import { IS_IN_NAME, PROJECTS, PROJECTS_CHANGED } from "./protocol.js";
import { Publisher } from "./publisher.js";
import { realDisk } from "./workspace/disk.js";
import type { Cursor, Snapshot } from "./workspace/snapshot.js";
import { Workspace } from "./workspace/workspace.js";

/** Not every client watches files, and none watches outside its folders. */
const POLL_MS = 1000;
const WATCHED = "**/{routes.config.*,*.prisma}";

const CAPABILITIES: LSP.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: TRIGGER_CHARACTERS },
  hoverProvider: true,
  inlayHintProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  documentSymbolProvider: { label: "Routes" },
  workspaceSymbolProvider: true,
  semanticTokensProvider: { legend: LEGEND, full: true },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

export function serveOnStdio(): void {
  serve(createConnection(process.stdin, process.stdout), new Workspace(realDisk));
}

export function serve(connection: LSP.Connection, workspace: Workspace): void {
  let client: LSP.ClientCapabilities = {};
  let folders: string[] = [];
  const failed = (error: unknown): void => {
    connection.console.error(error instanceof Error ? String(error.stack) : String(error));
  };
  const publisher = new Publisher(workspace, {
    failed,
    send: (uri, diagnostics) => {
      const version = documents.get(uri)?.version;
      connection.sendDiagnostics({ uri, version, diagnostics }).catch(failed);
    },
    settled: () => {
      const { inlayHint, semanticTokens } = connection.languages;
      // An edit in one file may move the URLs that another shows.
      if (client.workspace?.inlayHint?.refreshSupport) inlayHint.refresh().catch(failed);
      if (client.workspace?.semanticTokens?.refreshSupport) semanticTokens.refresh().catch(failed);
      if (workspace.options.wantsChanges)
        connection.sendNotification(PROJECTS_CHANGED).catch(failed);
    },
  });
  workspace.onChange = () => publisher.schedule();

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
    client = capabilities;
    folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    workspace.options = (initializationOptions as InitializationOptions | undefined) ?? {};
    const serverInfo = { name: "create-routes", version: self.version };
    return { capabilities: CAPABILITIES, serverInfo };
  });
  connection.onInitialized(() => {
    for (const uri of folders) workspace.addFolder(uri);
    setInterval(() => workspace.refresh(), POLL_MS).unref();
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      const watchers = [{ globPattern: WATCHED }];
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers })
        .catch(failed);
    }
    if (!client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      for (const { uri } of added) workspace.addFolder(uri);
      for (const { uri } of removed) workspace.removeFolder(uri);
    });
  });
  connection.onDidChangeWatchedFiles(({ changes }) => {
    for (const { uri } of changes) workspace.discover(uri);
    workspace.refresh();
  });

  const documents = new TextDocuments(TextDocument);
  documents.onDidChangeContent(({ document }) => {
    workspace.setBuffer(document);
    publisher.noteEdit(document.uri);
  });
  documents.onDidClose(({ document }) => workspace.closeBuffer(document.uri));
  documents.onDidSave(() => workspace.refresh());
  documents.listen(connection);

  /** Answers null for a file that no project reads, and for a failure, which is logged. */
  function inFile<T>(uri: string, answer: (snapshot: Snapshot, file: string) => T): T | null {
    try {
      const found = workspace.find(uri);
      return found ? answer(found.snapshot, found.file) : null;
    } catch (error) {
      if (error instanceof Refusal)
        throw new ResponseError(LSPErrorCodes.RequestFailed, error.message);
      failed(error);
      return null;
    }
  }
  const atCursor =
    <P extends LSP.TextDocumentPositionParams, T>(
      answer: (s: Snapshot, at: Cursor, params: P) => T,
    ) =>
    (params: P): T | null =>
      inFile(params.textDocument.uri, (snapshot, file) => {
        const offset = snapshot.document(file).offsetAt(params.position);
        return answer(snapshot, { file, offset }, params);
      });
  const inRange =
    <T>(answer: (snapshot: Snapshot, span: Span) => T) =>
    ({ textDocument, range }: Pick<LSP.InlayHintParams, "textDocument" | "range">): T | null =>
      inFile(textDocument.uri, (snapshot, file) => {
        const document = snapshot.document(file);
        const [start, end] = [document.offsetAt(range.start), document.offsetAt(range.end)];
        return answer(snapshot, { file, start, end });
      });

  connection.onCompletion(
    atCursor((snapshot, at, { context }: LSP.CompletionParams) =>
      completion(snapshot, at, {
        isTriggered: context?.triggerKind === CompletionTriggerKind.TriggerCharacter,
        hasSnippets: client.textDocument?.completion?.completionItem?.snippetSupport,
      }),
    ),
  );
  connection.onHover(atCursor(hover));
  connection.onDefinition(atCursor(definition));
  connection.onReferences(
    atCursor((snapshot, at, { context }: LSP.ReferenceParams) =>
      references(snapshot, at, context.includeDeclaration),
    ),
  );
  connection.onPrepareRename(atCursor(prepareRename));
  connection.onRenameRequest(
    atCursor((snapshot, at, { newName }: LSP.RenameParams) => rename(snapshot, at, newName)),
  );
  connection.onCodeAction(inRange(codeActions));
  connection.languages.inlayHint.on(inRange(inlayHints));
  connection.languages.semanticTokens.on(({ textDocument }) =>
    inFile(textDocument.uri, semanticTokens),
  );
  connection.onDocumentSymbol(({ textDocument }) => inFile(textDocument.uri, documentSymbols));
  connection.onWorkspaceSymbol(({ query }) =>
    publisher.snapshots().flatMap((snapshot) => workspaceSymbols(snapshot, query)),
  );
  connection.onRequest(IS_IN_NAME, atCursor(isInName));
  connection.onRequest(PROJECTS, () => {
    workspace.refresh();
    publisher.flush();
    return publisher.snapshots().map(projectReport);
  });
  connection.listen();
}
