// Builds xdm-lsp.vsix for this platform or, with --python, xdm-lsp-python.vsix for all of them.
import { rmSync, statSync } from "node:fs";
import { argv } from "node:process";
import { createVSIX } from "@vscode/vsce";
import { bundlePackages, bundleStandalone, PLATFORMS, thisPlatform } from "./bundle-server.mjs";

const MOST_BYTES = 30e6;
const target = argv.includes("--python") ? undefined : thisPlatform();
const packagePath = target ? "xdm-lsp.vsix" : "xdm-lsp-python.vsix";

rmSync("server", { recursive: true, force: true });
bundlePackages(target ? [target] : Object.keys(PLATFORMS));
if (target) bundleStandalone();
await createVSIX({
  packagePath,
  target,
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
if (target && statSync(packagePath).size >= MOST_BYTES)
  throw new Error(`${packagePath} is over ${MOST_BYTES / 1e6} MB.`);
