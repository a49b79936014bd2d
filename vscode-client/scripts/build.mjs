// Bundles the extension into dist/, with the licences of what it takes in, and its tests into out/.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const common = { bundle: true, platform: "node", target: "node20", external: ["vscode", "playwright-core"] };
const { metafile } = await build({
  ...common,
  entryPoints: ["src/extension.ts"],
  outdir: "dist",
  minify: true,
  metafile: true,
});
await build({ ...common, entryPoints: ["test/*.test.ts"], outdir: "out" });

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
);
const licences = [...packages].sort().map((folder) => {
  const files = readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name));
  return [folder.split("node_modules/").pop(), ...files.map((name) => readFileSync(`${folder}/${name}`, "utf8"))].join(
    "\n\n",
  );
});
writeFileSync("dist/THIRD_PARTY.txt", licences.join("\n\n"));
copyFileSync("../LICENSE", "LICENSE");
