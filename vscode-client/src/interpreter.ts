// Decides what to run as the server. It does not import vscode, so that it can be tested alone.
import { execFile } from "node:child_process";
import { access, chmod, constants, readFile, rm, writeFile } from "node:fs/promises";
import { homedir, hostname, release } from "node:os";
import { join, resolve } from "node:path";

export interface Launch {
  command: string;
  args: string[];
}

export interface Setting {
  globalValue?: string;
  workspaceValue?: string;
}

export interface Choices {
  trusted: boolean;
  folder: string | undefined;
  serverPath: Setting | undefined;
  pythonPath: Setting | undefined;
  /** The interpreter that the Python extension has selected, which a workspace can influence. */
  selectedPython: () => Promise<string | undefined>;
}

export class NoPythonError extends Error {}

export const STANDALONE = join("server", "standalone", process.platform === "win32" ? "xdm-lsp.exe" : "xdm-lsp");

const USUAL: Launch[] = [
  { command: "python3", args: [] },
  { command: "python", args: [] },
  { command: "py", args: ["-3"] },
  ...[15, 14, 13, 12, 11].map((minor) => ({ command: `python3.${minor}`, args: [] })),
];

/** An untrusted workspace has no say, not even as the base of a relative path. */
function chosen(setting: Setting | undefined, { trusted, folder }: Choices): string | undefined {
  const value = ((trusted && setting?.workspaceValue) || setting?.globalValue)
    ?.trim()
    .replace(/^~(?=[/\\])/, homedir());
  if (!value || !/[/\\]/.test(value)) return value || undefined;
  const base = trusted && folder ? folder : homedir();
  return resolve(
    base,
    value.replace("${workspaceFolder}", () => base),
  );
}

/** Why the interpreter will not do; undefined if it will, and empty if it is not there. */
function probe({ command, args }: Launch, cwd: string): Promise<string | undefined> {
  return new Promise<string | undefined>((done) => {
    execFile(command, [...args, "--probe"], { cwd, timeout: 20_000, windowsHide: true }, (error, output) =>
      done(error ? (error.code === 3 ? output.trim() : "") : undefined),
    );
  }).catch(() => ""); // For some faults, such as a file that is no program, execFile throws.
}

function succeeds(work: Promise<unknown>): Promise<boolean> {
  return work.then(
    () => true,
    () => false,
  );
}

const launched = new Set<string>();

/** A note spares the probe once it has passed on this machine. A restart probes anyway: the note may be out of date. */
async function runsHere(command: string, cwd: string): Promise<boolean> {
  if (!(await succeeds(access(command, constants.X_OK)))) await succeeds(chmod(command, 0o755));
  const [note, machine] = [`${command}.ran`, `${hostname()} ${release()}`];
  const restarting = launched.has(command);
  launched.add(command);
  if (!restarting && (await readFile(note, "utf8").catch(() => "")) === machine) return true;
  const runs = (await probe({ command, args: [] }, cwd)) === undefined;
  await succeeds(runs ? writeFile(note, machine) : rm(note));
  return runs;
}

/** The first that fits, or else what to tell the user. */
async function findPython(candidates: Launch[], extensionPath: string, configured: boolean): Promise<Launch | string> {
  const reasons: string[] = [];
  for (const { command, args } of candidates) {
    // -I and -S keep out the working folder, PYTHONPATH and every site-packages, a workspace's .venv included.
    const launch = { command, args: [...args, "-I", "-S", join(extensionPath, "launch.py")] };
    const reason = await probe(launch, extensionPath);
    if (reason === undefined) return launch;
    if (reason || configured) reasons.push(`${command} will not do: ${reason || "it could not be run"}.`);
  }
  const advice = configured
    ? "Correct the xdm.python.path setting."
    : "Install it from python.org, or set xdm.python.path.";
  return ["XDM needs Python 3.11 or later.", ...reasons.slice(0, 1), advice].join(" ");
}

export async function findLaunch(choices: Choices, extensionPath: string): Promise<Launch> {
  const server = chosen(choices.serverPath, choices);
  if (server) return { command: server, args: ["--stdio"] };
  const configured = chosen(choices.pythonPath, choices);
  const standalone = join(extensionPath, STANDALONE);
  const present = !configured && (await succeeds(access(standalone)));
  if (present && (await runsHere(standalone, extensionPath))) return { command: standalone, args: ["--stdio"] };
  const first = configured ?? (choices.trusted ? await choices.selectedPython() : undefined);
  const candidates = [...(first ? [{ command: first, args: [] }] : []), ...(configured ? [] : USUAL)];
  const found = await findPython(candidates, extensionPath, Boolean(configured));
  if (typeof found !== "string") return found;
  throw new NoPythonError(present ? `The self-contained server cannot run on this machine, so ${found}` : found);
}
