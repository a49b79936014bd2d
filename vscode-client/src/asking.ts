// Asks what a code action needs to know, and then has the server carry it out.
import * as vscode from "vscode";
import type { Server } from "./server";

interface Choice extends vscode.QuickPickItem {
  value: string;
}

export interface Question {
  prompt: string;
  default: string;
  choices: { value: string; label: string; detail: string }[] | null;
  takesAnyText: boolean;
  command: string;
  arguments: string[];
}

/** A list that also takes a text that is not on it. */
function pick({ prompt, choices, takesAnyText }: Question): Promise<string | undefined> {
  const known = (choices ?? []).map(({ value, label, detail }) => ({ value, label, description: detail }));
  const list = Object.assign(vscode.window.createQuickPick<Choice>(), {
    title: prompt,
    placeholder: known.length ? "Type to search" : "There is none; is the standard library installed?",
    items: known,
  });
  return new Promise((done) => {
    list.onDidChangeValue((value) => {
      const isNew = takesAnyText && value.trim() && !known.some((choice) => choice.value === value);
      if (takesAnyText) list.items = isNew ? [...known, { value, label: value, description: "your own" }] : known;
    });
    list.onDidAccept(() => {
      // The row for a text of one's own is made here, so on a slow link it lags behind the typing.
      const chosen = known.find((choice) => choice === list.selectedItems[0]);
      const answer = chosen?.value ?? (takesAnyText ? list.value.trim() : "");
      if (!chosen && !answer) return;
      done(answer);
      list.hide();
    });
    list.onDidHide(() => {
      done(undefined);
      list.dispose();
    });
    list.show();
  });
}

export async function ask(server: Server, question: Question): Promise<void> {
  const answer = question.choices
    ? await pick(question)
    : await vscode.window.showInputBox({ title: question.prompt, value: question.default });
  if (answer === undefined) return;
  const name = question.command.replace("xdm-lsp.", "");
  const { made } = await server.run<{ made: string[] }>(name, ...question.arguments, answer);
  for (const uri of made) await vscode.workspace.save(vscode.Uri.parse(uri));
}
