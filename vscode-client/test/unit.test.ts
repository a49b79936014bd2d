import assert from "node:assert/strict";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { findLaunch } from "../src/interpreter";
import type { Choices } from "../src/interpreter";
import { isClaimed, looksLikeXdm } from "../src/sniff";

const scratch = mkdtempSync(join(tmpdir(), "xdm-unit-"));
after(() => rmSync(scratch, { recursive: true }));
process.env.PATH = scratch;

function interpreter(name: string, script: string): string {
  writeFileSync(join(scratch, name), `#!/bin/sh\n${script}\n`);
  chmodSync(join(scratch, name), 0o755);
  return join(scratch, name);
}

function launch(choices: Partial<Choices>) {
  const none = {
    trusted: true,
    folder: "/workspace",
    serverPath: {},
    pythonPath: {},
    selectedPython: () => Promise.resolve(undefined),
  };
  return findLaunch({ ...none, ...choices }, scratch);
}

test("an old Python is named, and a later one that fits is started isolated", async () => {
  interpreter("python3", "echo it is Python 3.9; exit 3");
  await assert.rejects(launch({}), /needs Python 3\.11.*python3 will not do: it is Python 3\.9\. Install/);
  interpreter("py", "exit 0");
  assert.deepEqual(await launch({}), { command: "py", args: ["-3", "-I", "-S", join(scratch, "launch.py")] });
});

test("a setting comes before the Python extension, and that before the PATH", async () => {
  const [configured, selected] = [interpreter("configured", "exit 0"), interpreter("selected", "exit 0")];
  const selectedPython = () => Promise.resolve(selected);
  assert.equal((await launch({ selectedPython })).command, selected);
  assert.equal((await launch({ selectedPython, pythonPath: { globalValue: configured } })).command, configured);
  assert.equal((await launch({ serverPath: { workspaceValue: "bin/xdm-lsp" } })).command, "/workspace/bin/xdm-lsp");
  await assert.rejects(launch({ pythonPath: { globalValue: "missing" } }), /Correct the xdm\.python\.path/);
});

test("an untrusted workspace cannot choose the executable", async () => {
  const theirs = interpreter("theirs", "exit 0");
  const setting = { workspaceValue: theirs };
  const choices = {
    trusted: false,
    serverPath: setting,
    pythonPath: setting,
    selectedPython: () => Promise.resolve(theirs),
  };
  assert.equal((await launch(choices)).command, "py");
  assert.doesNotMatch(
    (await launch({ trusted: false, serverPath: { globalValue: "bin/xdm-lsp" } })).command,
    /workspace/,
  );
});

test("only XDM starts the server", async () => {
  assert.ok(looksLikeXdm("a.json", '{"xdm:a": {"type": "string"}}'));
  assert.ok(looksLikeXdm("a.schema.json", "{}"));
  assert.ok(!looksLikeXdm("a.schema.json", '{"$id": "https://example.com/a"}'));
  assert.ok(!looksLikeXdm("package.json", '{"name": "app", "type": "module"}'));
  writeFileSync(join(scratch, "a.schema.json"), "{}");
  assert.deepEqual(
    [await isClaimed(join(scratch, "a.example.1.json")), await isClaimed(join(scratch, "b.json"))],
    [true, false],
  );
  writeFileSync(join(scratch, "xdm-lsp.toml"), 'include = ["*.json"]');
  assert.ok(await isClaimed(join(scratch, "b.json")));
});
