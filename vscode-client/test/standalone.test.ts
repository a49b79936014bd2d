// Which server real VS Code runs when there is no Python on the PATH.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { STANDALONE } from "../src/interpreter";
import { until, Workbench } from "./workbench";

const TOAST = ".notification-toast";
const BIRTH_DATE = { title: "Birth Date", type: "string", format: "date" };
const PYTHON = execFileSync("python3", ["-c", "import os, sys; print(os.path.realpath(sys.executable))"], {
  encoding: "utf8",
}).trim();

function visit(settings: object): Workbench {
  const code = new Workbench();
  before(async () => {
    code.write("xdm-lsp.toml", "");
    code.write(".vscode/settings.json", settings);
    code.write("größe.json", { "xdm:size": { title: "Size", type: "long" } });
    code.write("birth.json", { "xdm:birthDate": BIRTH_DATE });
    await code.start({});
  });
  after(() => code.stop());
  return code;
}

async function showsDiagnostic(code: Workbench): Promise<void> {
  await code.open("größe.json");
  await code.page.keyboard.press("Control+Shift+M");
  await code.find(".markers-panel .monaco-list-row", "not a JSON Schema type").waitFor();
}

function commandOfServer(code: Workbench): string {
  const [server, ...others] = code.servers();
  assert.deepEqual(others, []);
  return execFileSync("ps", ["-o", "args=", "-ww", "-p", `${server}`], { encoding: "utf8" }).trim();
}

describe("with no settings", () => {
  const code = visit({});

  test("the self-contained server shows a diagnostic", async () => {
    await showsDiagnostic(code);
    assert.deepEqual(readdirSync(code.bin), []);
    assert.ok(commandOfServer(code).endsWith(`${STANDALONE} --stdio`));
  });

  test("it converts Adobe's example", async () => {
    await code.open("birth.json");
    await code.command("XDM: Convert to Compatibility Mode");
    await code.find(".view-line", "meta:xdmField").waitFor();
    await code.command("File: Save All");
    const read = () => readFileSync(join(code.folder, "birth.json"), "utf8");
    await until("the saved file", () => read().includes("meta:xdmField"));
    assert.deepEqual(JSON.parse(read()), {
      birthDate: { ...BIRTH_DATE, "meta:xdmField": "xdm:birthDate", "meta:xdmType": "date" },
    });
  });

  test("if it cannot run, one message says what to install, and trying again finds Python", async () => {
    const standalone = commandOfServer(code).replace(/ --stdio$/, "");
    rmSync(standalone);
    writeFileSync(standalone, "#!/bin/sh\nexit 1\n");
    await code.command("XDM: Restart the Server");
    await code.find(TOAST, "so XDM needs Python 3.11 or later").waitFor();
    assert.equal(await code.page.locator(TOAST, { hasText: /python|server/i }).count(), 1);
    symlinkSync(PYTHON, join(code.bin, "python3"));
    await code.find(`${TOAST} .monaco-button`, "Try Again").click();
    await code.find(".statusbar-item", "Compatibility Mode").waitFor();
    assert.match(commandOfServer(code), /^python3 .*launch\.py$/);
  });
});

describe("with xdm.python.path", () => {
  const code = visit({ "xdm.python.path": PYTHON });

  test("that Python runs the server", async () => {
    await showsDiagnostic(code);
    assert.ok(commandOfServer(code).startsWith(`${PYTHON} -I -S `));
  });
});
