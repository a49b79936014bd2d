// The findings on closed files. Once the workspace has been checked, they follow every change.
import * as vscode from "vscode";
import type { Diagnostic } from "vscode-languageclient/node";
import type { Server } from "./server";

const HINT = 4;
const LEAST_PAUSE_MS = 700;
const IDLE_FOR_EACH_BUSY_MS = 5;

export class WorkspaceProblems implements vscode.Disposable {
  private readonly problems = vscode.languages.createDiagnosticCollection("xdm-workspace");
  private readonly listeners: vscode.Disposable[];
  private pause: number | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly server: Server) {
    const files = vscode.workspace.createFileSystemWatcher("**/*.{json,jsonl,ndjson,csv}");
    const changes = [server.onDidChange, files.onDidChange, files.onDidCreate, files.onDidDelete];
    this.listeners = [
      files,
      ...changes.map((listen) => listen(() => this.checkSoon())),
      // From here on the server reports on the file as it is typed.
      vscode.workspace.onDidOpenTextDocument((document) => this.problems.delete(document.uri)),
    ];
  }

  async checkAndShow(): Promise<void> {
    const faulty = await this.check();
    void vscode.window.showInformationMessage(`XDM: problems in ${faulty || "no"} ${faulty === 1 ? "file" : "files"}.`);
    if (faulty) await vscode.commands.executeCommand("workbench.actions.view.problems");
  }

  /** How many files have problems. */
  private async check(...manner: string[]): Promise<number> {
    const start = Date.now();
    const files = await this.server.run<{ uri: string; diagnostics: Diagnostic[] }[]>("checkWorkspace", ...manner);
    this.pause = Math.max(LEAST_PAUSE_MS, (Date.now() - start) * IDLE_FOR_EACH_BUSY_MS);
    const open = new Set(vscode.workspace.textDocuments.map((document) => document.uri.toString()));
    const entries: [vscode.Uri, vscode.Diagnostic[] | undefined][] = [];
    for (const file of files) {
      const uri = vscode.Uri.parse(file.uri);
      if (open.has(uri.toString())) continue;
      entries.push([uri, await this.server.client?.protocol2CodeConverter.asDiagnostics(file.diagnostics)]);
    }
    this.problems.clear();
    this.problems.set(entries);
    return files.filter((file) => file.diagnostics.some((diagnostic) => diagnostic.severity !== HINT)).length;
  }

  private checkSoon(): void {
    clearTimeout(this.timer);
    if (this.pause === undefined || this.server.state !== "running") return;
    this.timer = setTimeout(() => void this.check("quietly").catch(() => undefined), this.pause);
  }

  dispose(): void {
    clearTimeout(this.timer);
    [this.problems, ...this.listeners].forEach((each) => void each.dispose());
  }
}
