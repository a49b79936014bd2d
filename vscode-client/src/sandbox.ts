// Pull and Compare. They run the command line, so that the secret goes to that one process and never to the server.
import { execFile } from "node:child_process";
import * as vscode from "vscode";
import { chooseFolder } from "./creating";
import { complain, plain } from "./messages";
import type { Server } from "./server";

const STORED = "xdm.credentials";
const QUESTIONS: [string, vscode.InputBoxOptions][] = [
  ["AEP_ORG_ID", { title: "Your organization's id", prompt: "It ends in @AdobeOrg." }],
  ["AEP_CLIENT_ID", { title: "The client id", prompt: "Of an OAuth Server-to-Server credential." }],
  [
    "AEP_CLIENT_SECRET",
    { title: "The client secret", prompt: "It is kept in VS Code's secret storage.", password: true },
  ],
];
const COULD_NOT_RUN = 2;
const MOST_OUTPUT = 2 ** 28;

type Variables = Record<string, string>;

interface Output {
  status: number;
  out: string;
  notes: string[];
}

export class Sandboxes {
  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {}

  async pull(): Promise<void> {
    const output = await this.run("pull", "Pull from");
    if (!output) return;
    const summary = `XDM: ${plain(output.notes.at(-1) ?? "")}`;
    if (output.notes.length > 1)
      complain(`${summary} Some files were left as they are.`, { "Show Which": ["xdm.showLog"] });
    else void vscode.window.showInformationMessage(summary);
  }

  async compare(): Promise<void> {
    const output = await this.run("diff", "Compare with");
    if (!output) return;
    const content = [output.out, ...output.notes, ""].join("\n").trimStart();
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ content }));
  }

  async forget(): Promise<void> {
    await this.context.secrets.delete(STORED);
    void vscode.window.showInformationMessage("XDM: the credentials are forgotten.");
  }

  private async run(command: string, verb: string): Promise<Output | undefined> {
    if (!vscode.workspace.isTrusted) throw new Error("a sandbox is read only in a workspace that you trust");
    const folder = await chooseFolder();
    const sandbox =
      folder &&
      (await vscode.window.showInputBox({
        title: `${verb} a sandbox`,
        prompt: "Its name, such as dev. The sandbox is only read.",
        validateInput: (text) => (/^[a-z0-9][a-z0-9_-]*$/.test(text) ? undefined : "Use its name in lower case."),
      }));
    const credentials = sandbox && (await this.credentials());
    if (!folder || !sandbox || !credentials || !(await vscode.workspace.saveAll(false))) return undefined;
    const output = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title: `XDM: reading ${sandbox}`, cancellable: true },
      (_, token) => this.execute([command, "--sandbox", sandbox, folder.fsPath], credentials, token),
    );
    output?.notes.forEach((note) => this.server.log.info(note));
    if (output?.status !== COULD_NOT_RUN) return output;
    const message = output.notes.at(-1)?.replace(/^error: /, "") ?? "the command could not be run";
    complain(`XDM: ${message}`, { "Forget the Credentials": ["xdm.forgetCredentials"] });
    return undefined;
  }

  /** Those that were stored, else the environment's, else new ones. */
  private async credentials(): Promise<Variables | undefined> {
    const stored = await this.context.secrets.get(STORED);
    if (stored) return JSON.parse(stored) as Variables;
    if (process.env.AEP_CLIENT_SECRET || process.env.AEP_ACCESS_TOKEN) return {};
    const answers: Variables = { AEP_ACCESS_TOKEN: "" };
    for (const [name, question] of QUESTIONS) {
      const answer = await vscode.window.showInputBox({ ...question, ignoreFocusOut: true });
      if (!answer) return undefined;
      answers[name] = answer.trim();
    }
    await this.context.secrets.store(STORED, JSON.stringify(answers));
    return answers;
  }

  /** Undefined if the user cancels. */
  private async execute(
    args: string[],
    credentials: Variables,
    token: vscode.CancellationToken,
  ): Promise<Output | undefined> {
    const launch = await this.server.launch();
    const all = [...launch.args.filter((arg) => arg !== "--stdio"), ...args];
    const env = { ...process.env, ...credentials, NO_COLOR: "1" };
    return new Promise((resolve) => {
      const options = { env, cwd: this.context.extensionPath, maxBuffer: MOST_OUTPUT };
      const child = execFile(launch.command, all, options, (error, out, err) => {
        const status = error ? (error.code === 1 ? 1 : COULD_NOT_RUN) : 0;
        resolve(token.isCancellationRequested ? undefined : { status, out, notes: err.split(/\r?\n/).filter(Boolean) });
      });
      token.onCancellationRequested(() => child.kill("SIGINT"));
    });
  }
}
