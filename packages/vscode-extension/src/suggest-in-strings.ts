import { IS_IN_NAME } from "@create-routes/lsp/protocol";
import * as vscode from "vscode";
import type { Servers } from "./servers.js";

/**
 * VS Code opens no list for a letter that is typed in a string. Its setting for that would apply
 * to every string of every file, so the list is opened here, where the server has a name to offer.
 */
export function suggestInStrings(servers: Servers): vscode.Disposable {
  return vscode.workspace.onDidChangeTextDocument(async ({ document, contentChanges, reason }) => {
    const [change] = contentChanges;
    const isLetter = change && reason === undefined && /^[\p{L}_]$/u.test(change.text);
    if (!isLetter || !/^(type|java)script/.test(document.languageId)) return;
    const position = change.range.start.translate(0, change.text.length);

    const { version } = document;
    // The clients hear of this edit after us, and must have sent it before the question.
    await new Promise((resolve) => setTimeout(resolve));
    const answers = await servers.ask<boolean | null>(IS_IN_NAME, {
      textDocument: { uri: document.uri.toString() },
      position: { line: position.line, character: position.character },
    });
    const isCurrent = document.version === version;
    if (
      answers.includes(true) &&
      isCurrent &&
      vscode.window.activeTextEditor?.document === document
    ) {
      await vscode.commands.executeCommand("editor.action.triggerSuggest", { auto: true });
    }
  });
}
