// The preview beside the editor. The server renders it; this keeps it up to date and follows its links.
import { randomBytes } from "node:crypto";
import { statSync } from "node:fs";
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
import { webviewPage, withoutSameBlocks } from "./webview";
import type { Rendered } from "./webview";
import type { Server } from "./server";
import { activeJson } from "./status";

interface Message {
  isReady?: boolean;
  tab?: string;
  number?: string;
  uri?: string;
  pointer?: string;
  isField?: boolean;
}

const VIEW = "xdm.preview";
const READ_ONLY = "workbench.action.files.setActiveEditorReadonlyInSession";
const OPTIONS = { enableScripts: true, enableForms: false, localResourceRoots: [], retainContextWhenHidden: true };
const NOTHING = { title: "nothing", html: '<p class="gap">The file is gone, or holds no XDM resource now.</p>' };

export class Preview implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private uri = "";
  private tab = "fields";
  private number = "0";
  private shown: { uri: string; html: string } | undefined;
  private column: vscode.ViewColumn | undefined = vscode.ViewColumn.One;
  /** The files that clicks on fields have opened. It does not follow the editor to those. */
  private readonly visited = new Set<string>();
  private isBusy = false;
  private isStale = false;
  private readonly restoring = vscode.window.registerWebviewPanelSerializer(VIEW, {
    deserializeWebviewPanel: (panel, state?: { uri?: string }) => this.restore(panel, state?.uri ?? ""),
  });

  constructor(private readonly server: Server) {}

  async open(uri: vscode.Uri): Promise<void> {
    const rendered = await this.server.run<Rendered | null>("preview", uri.toString(), this.tab);
    if (!rendered) throw new Error("this file holds no XDM schema to preview");
    this.turnTo(uri.toString());
    this.column = vscode.window.activeTextEditor?.viewColumn;
    this.panel?.reveal(undefined, true);
    const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    if (!this.panel) this.adopt(vscode.window.createWebviewPanel(VIEW, rendered.title, where, OPTIONS), rendered);
    this.show(this.uri, rendered);
  }

  /** After the window was reloaded. */
  private async restore(panel: vscode.WebviewPanel, uri: string): Promise<void> {
    const rendered = await this.server.run<Rendered | null>("preview", uri).catch(() => null);
    if (!rendered || this.panel) return void panel.dispose();
    this.turnTo(uri);
    this.adopt(panel, rendered);
  }

  private adopt(panel: vscode.WebviewPanel, rendered: Rendered): void {
    this.panel = panel;
    panel.webview.html = webviewPage(rendered, randomBytes(18).toString("base64"));
    panel.webview.onDidReceiveMessage((message: Message) => this.hear(message));
    panel.onDidChangeViewState(() => void this.update());
    panel.onDidDispose(() => ([this.panel, this.shown] = [undefined, undefined]));
  }

  /** One request at a time, however fast the changes come. A file that is not XDM leaves the last one in view. */
  async update(): Promise<void> {
    this.isStale = true;
    if (this.isBusy) return;
    this.isBusy = true;
    while (this.isStale && this.panel?.visible) {
      this.isStale = false;
      for (const uri of new Set([this.followed(), this.uri])) {
        const number = uri === this.uri ? this.number : "0";
        const rendered = await this.server.peek<Rendered | null>("preview", uri, this.tab, number);
        if (!rendered && uri === this.uri && this.server.state === "running") this.show(uri, NOTHING);
        if (!rendered) continue;
        if (uri !== this.uri) this.turnTo(uri);
        this.show(uri, rendered);
        break;
      }
    }
    this.isBusy = false;
  }

  private followed(): string {
    const active = activeJson()?.uri.toString();
    if (!active || this.visited.has(active)) return this.uri;
    this.column = vscode.window.activeTextEditor?.viewColumn;
    return active;
  }

  private turnTo(uri: string): void {
    [this.uri, this.number] = [uri, "0"];
    this.visited.clear();
  }

  private show(uri: string, { title, html }: Pick<Rendered, "title" | "html">): void {
    if (!this.panel || html === this.shown?.html) return;
    this.panel.title = `Preview: ${title.replaceAll("$(", "$ (")}`;
    const changes = withoutSameBlocks(html, this.shown?.html ?? "");
    void this.panel.webview.postMessage({ html: changes, uri, isAnother: uri !== this.shown?.uri });
    this.shown = { uri, html };
  }

  private async hear(message: Message): Promise<void> {
    if (message.uri && message.pointer) return this.goTo(message.uri, message.pointer, message.isField);
    if (message.isReady) this.shown = undefined;
    [this.tab, this.number] = [message.tab ?? this.tab, message.number ?? this.number];
    return this.update();
  }

  private async goTo(uri: string, pointer: string, isField = false): Promise<void> {
    const found = await this.server.peek<Location | null>("locate", uri, pointer);
    const location = found && this.server.client?.protocol2CodeConverter.asLocation(found);
    if (!location) return;
    if (isField) this.visited.add(location.uri.toString());
    else this.visited.delete(location.uri.toString());
    const viewColumn = this.column === this.panel?.viewColumn ? vscode.ViewColumn.Beside : this.column;
    await vscode.window.showTextDocument(location.uri, { selection: location.range, viewColumn });
    const mode = statSync(location.uri.fsPath, { throwIfNoEntry: false })?.mode;
    if (mode && !(mode & 0o222)) await vscode.commands.executeCommand(READ_ONLY); // As the library's files are.
  }

  dispose(): void {
    this.restoring.dispose();
  }
}
