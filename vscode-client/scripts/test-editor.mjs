// Runs the tests in real VS Code, one file after another.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { execPath, exit } from "node:process";

const names = readdirSync("test").filter((name) => name.endsWith(".test.ts") && name !== "unit.test.ts");
const files = names.map((name) => `out/${name.replace(/ts$/, "js")}`);
exit(spawnSync(execPath, ["--test", "--test-concurrency=1", ...files], { stdio: "inherit" }).status ?? 1);
