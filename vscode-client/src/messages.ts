import * as vscode from "vscode";

/** A notification would make a link, even to a command, of Markdown in a name or a path. */
export function plain(text: string): string {
  return text.replaceAll("](", "] (");
}

export function messageOf(error: unknown): string {
  return plain(error instanceof Error ? error.message : String(error));
}

/** Shows an error with buttons, each of which runs a command. It does not wait for the user. */
export function complain(message: string, buttons: Record<string, [string, ...unknown[]]> = {}): void {
  void vscode.window.showErrorMessage(message, ...Object.keys(buttons)).then((pressed) => {
    const command = pressed && buttons[pressed];
    return command && vscode.commands.executeCommand(...command);
  });
}
