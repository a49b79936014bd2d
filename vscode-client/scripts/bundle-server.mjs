// Fills server/ with xdm-lsp and its dependencies, for the machine's Python and as a self-contained program.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { env, platform } from "node:process";

const PYINSTALLER = "pyinstaller>=6.22,<7";
const PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"];
// The keys are vsce's targets, and each folder is what launch.py makes of sysconfig.get_platform().
export const PLATFORMS = {
  "win32-x64": { folder: "win-x64", tag: "win_amd64" },
  "win32-arm64": { folder: "win-arm64", tag: "win_arm64" },
  "darwin-x64": { folder: "macosx-x64", tag: "macosx_11_0_x86_64" },
  "darwin-arm64": { folder: "macosx-arm64", tag: "macosx_11_0_arm64" },
  "linux-x64": { folder: "linux-x64", tag: "manylinux2014_x86_64" },
  "linux-arm64": { folder: "linux-arm64", tag: "manylinux2014_aarch64" },
};
// Native packages that the server does without.
const OPTIONAL = /^(orjson|charset_normalizer)-/i;
// Native packages with one build for every Python, and the platforms for which they have none.
const ANY_PYTHON = /^graphlay==/i;
const WITHOUT_BUILD = ["win-arm64"];
const PIP = ["-m", "pip", "--disable-pip-version-check"];

const suits = (command) =>
  spawnSync(command, ["-c", "import sys, pip; sys.exit(sys.version_info < (3, 11))"]).status === 0;
const python = [env.PYTHON, "python3", "python", "py"].filter(Boolean).find(suits);
if (!python) throw new Error("Packaging needs Python 3.11 or later with pip. Set PYTHON if it is not on the PATH.");

const run = (command, ...args) => execFileSync(command, args, { stdio: "pipe", encoding: "utf8" }).trim();
const remove = (...steps) => rmSync(join(...steps), { recursive: true, force: true });

/** It is Python's processor that counts: Node may be emulated where Python is not, or the other way round. */
export function thisPlatform() {
  const ask = (expression) => run(python, "-c", `import platform, sysconfig; print(${expression})`);
  const machine = ask(platform === "win32" ? "sysconfig.get_platform().split('-')[-1]" : "platform.machine()");
  const system = platform === "linux" && ask("platform.libc_ver()[0]") !== "glibc" ? "alpine" : platform;
  const target = `${system}-${{ amd64: "x64", x86_64: "x64", aarch64: "arm64" }[machine] ?? machine}`;
  if (!(target in PLATFORMS)) throw new Error(`There is no self-contained server for ${target}.`);
  return target;
}

function install(target, ...options) {
  run(python, ...PIP, "install", "--quiet", "--no-compile", "--target", target, ...options);
  // Scripts and direct_url.json hold the paths of this machine.
  remove(target, "bin");
  const records = readdirSync(target).filter((name) => name.endsWith(".dist-info"));
  for (const record of records) remove(target, record, "direct_url.json");
  return records;
}

function uninstall(target, record) {
  const files = readFileSync(join(target, record, "RECORD"), "utf8")
    .trim()
    .split("\n");
  const tops = new Set(files.map((line) => line.split(/[/,]/)[0]).filter((top) => !top.startsWith(".")));
  for (const top of tops) remove(target, top);
}

/** The pure packages once, and the native ones for each of these platforms and each Python. */
export function bundlePackages(platforms) {
  const common = join("server", "common");
  const isNative = (record) => /^Root-Is-Purelib: false/m.test(readFileSync(join(common, record, "WHEEL"), "utf8"));
  // pip judges markers by the Python that runs it, and older ones need typing-extensions.
  const native = install(common, "..", "typing-extensions").filter(isNative);
  for (const record of native) uninstall(common, record);
  const wanted = native.filter((record) => !OPTIONAL.test(record));
  const pins = wanted.map((record) => record.replace(".dist-info", "").replace("-", "=="));
  const [shared, apart] = [true, false].map((is) => pins.filter((pin) => ANY_PYTHON.test(pin) === is));
  for (const { folder, tag } of platforms.map((name) => PLATFORMS[name])) {
    const fetch = (name, version, packages) => {
      const options = ["--no-deps", "--only-binary=:all:", "--platform", tag, "--python-version", version];
      install(join("server", name), ...options, ...packages);
      remove("server", name, "regex", "tests");
    };
    for (const version of PYTHONS) fetch(`${folder}-${version}`, version, apart);
    if (shared.length && !WITHOUT_BUILD.includes(folder)) fetch(folder, PYTHONS[0], shared);
  }
}

export function bundleStandalone() {
  const venv = mkdtempSync(join(tmpdir(), "xdm-freeze-"));
  const inside = join(venv, platform === "win32" ? "Scripts/python.exe" : "bin/python");
  const pip = (...args) => run(inside, "-I", ...PIP, ...args);
  try {
    run(python, "-m", "venv", venv);
    pip("install", "--quiet", "..");
    const installed = JSON.parse(pip("list", "--format=json", "--exclude=pip", "--exclude=setuptools"));
    pip("install", "--quiet", PYINSTALLER);
    const args = ["-I", "scripts/freeze.py", join("server", "standalone"), ...installed.map(({ name }) => name)];
    execFileSync(inside, args, { stdio: "inherit" });
  } finally {
    remove(venv);
  }
}
