// Keeps VS Code's own suggestions from getting in the way of ours.
import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";

const AWAITS_CHOICE = /"(?:\$ref|xdm:(?:source|destination)(?:Property|Schema))"\s*:\s*"$/;

/**
 * VS Code suggests the file's words only where nobody else has an item, and Tab would then take one in the middle of a
 * title. So inside a string of an XDM file there is always an item, which matches nothing.
 */
export function withoutWordSuggestions(isXdm: (uri: vscode.Uri) => boolean): Middleware {
  return {
    async provideCompletionItem(document, position, context, token, next) {
      const found = await next(document, position, context, token);
      const before = document.lineAt(position).text.slice(0, position.character);
      const isEmpty = !(Array.isArray(found) ? found : found?.items)?.length;
      if (!isEmpty || !before.includes('"') || !isXdm(document.uri)) return found;
      const range = new vscode.Range(position.with({ character: before.lastIndexOf('"') }), position);
      return [{ label: " ", filterText: "\u0001", range }];
    },
  };
}

/** A tab stop cannot open a list by itself. */
export function openListsAtTabStops(isXdm: (uri: vscode.Uri) => boolean): vscode.Disposable {
  return vscode.window.onDidChangeTextEditorSelection(({ textEditor: { document }, selections: [selection], kind }) => {
    const { Keyboard, Mouse } = vscode.TextEditorSelectionChangeKind;
    if (!selection?.isEmpty || kind === Keyboard || kind === Mouse || !isXdm(document.uri)) return;
    const [line, column] = [document.lineAt(selection.active).text, selection.active.character];
    if (line[column] === '"' && AWAITS_CHOICE.test(line.slice(0, column)))
      void vscode.commands.executeCommand("editor.action.triggerSuggest");
  });
}
