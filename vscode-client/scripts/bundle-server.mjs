// Fills server/ with xdm-lsp and its dependencies: the pure ones once, the native ones for each platform and Python.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { env } from "node:process";

const PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"];
// The keys are what launch.py makes of sysconfig.get_platform().
const PLATFORMS = {
  "win-x64": "win_amd64",
  "win-arm64": "win_arm64",
  "macosx-x64": "macosx_11_0_x86_64",
  "macosx-arm64": "macosx_11_0_arm64",
  "linux-x64": "manylinux2014_x86_64",
  "linux-arm64": "manylinux2014_aarch64",
};

const suits = (command) =>
  spawnSync(command, ["-c", "import sys, pip; sys.exit(sys.version_info < (3, 11))"]).status === 0;
const python = [env.PYTHON, "python3", "python", "py"].filter(Boolean).find(suits);
if (!python) throw new Error("Packaging needs Python 3.11 or later with pip. Set PYTHON if it is not on the PATH.");

function install(target, ...options) {
  const pip = ["-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check", "--target", target];
  execFileSync(python, [...pip, ...options], { stdio: "pipe" });
  // Scripts and direct_url.json hold the paths of this machine.
  rmSync(join(target, "bin"), { recursive: true, force: true });
  const records = readdirSync(target).filter((name) => name.endsWith(".dist-info"));
  for (const record of records) rmSync(join(target, record, "direct_url.json"), { force: true });
  return records;
}

rmSync("server", { recursive: true, force: true });
const common = join("server", "common");
const native = [];
// pip judges markers by the Python that runs it, and older ones need typing-extensions.
for (const record of install(common, "..", "typing-extensions")) {
  if (/^Root-Is-Purelib: false/m.test(readFileSync(join(common, record, "WHEEL"), "utf8"))) {
    native.push(record.replace(".dist-info", "").replace("-", "=="));
    const files = readFileSync(join(common, record, "RECORD"), "utf8")
      .trim()
      .split("\n");
    const tops = new Set(files.map((line) => line.split(/[/,]/)[0]).filter((top) => !top.startsWith(".")));
    for (const top of tops) rmSync(join(common, top), { recursive: true, force: true });
  }
}
for (const [name, tag] of Object.entries(PLATFORMS)) {
  for (const version of PYTHONS) {
    const target = join("server", `${name}-${version}`);
    install(target, "--no-deps", "--only-binary=:all:", "--platform", tag, "--python-version", version, ...native);
    rmSync(join(target, "regex", "tests"), { recursive: true, force: true });
  }
}
