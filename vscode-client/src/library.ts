// What the user is told while the standard library is missing.
import * as vscode from "vscode";
import { complain } from "./messages";

const INSTALL = "Install the Library";
const SHELL_COMMAND = "run `xdm-lsp library install`";
let offered = false;

/** Once in a window. */
export function offerLibrary(): void {
  if (offered) return;
  offered = true;
  const message =
    "XDM: Adobe's classes and field groups are neither checked nor completed until its standard library is installed.";
  void vscode.window
    .showInformationMessage(message, INSTALL)
    .then((pressed) => pressed && vscode.commands.executeCommand("xdm.installLibrary"));
}

/** Where the server names a shell command, there is a button instead. */
export function complainOfRefusal(message: string): void {
  const buttons: Record<string, [string]> = message.includes(SHELL_COMMAND)
    ? { [INSTALL]: ["xdm.installLibrary"] }
    : {};
  complain(`XDM: ${message.replace(SHELL_COMMAND, "install the standard library")}`, buttons);
}
