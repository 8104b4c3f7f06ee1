// Packages the VS Code extension, with the compiler inside.
// usage: package-vscode.mjs [OUT.vsix]
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { root } from "./root.mjs";

const source = join(root, "editors/vscode");
const out = resolve(process.argv[2] ?? "shapec.vsix");
const scratch = mkdtempSync(join(tmpdir(), "shapec-vsix-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));
const staging = join(scratch, "extension");

// The editor brings its own Node, which could not use saved bytecode.
execFileSync(process.execPath, [join(root, "scripts/build.mjs"), "--fast", "--out", join(staging, "server")]);
rmSync(join(staging, "server/node_modules"));
for (const name of ["package.json", "README.md", "grammar.json", "language.json"]) {
  cpSync(join(source, name), join(staging, name));
}
cpSync(join(root, "LICENSE"), join(staging, "LICENSE"));
writeFileSync(join(staging, ".vscodeignore"), "");
await build({
  entryPoints: ["extension.ts", "run.ts"].map((name) => join(source, "src", name)),
  outdir: staging,
  bundle: true,
  minify: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  logLevel: "error",
});
// vsce brings hundreds of packages that nothing else needs, so it is fetched here and not listed in package.json.
const vsce = "npx --yes @vscode/vsce@3 package --no-dependencies --allow-missing-repository --out ../shapec.vsix";
execFileSync(vsce, { cwd: staging, shell: true, stdio: ["ignore", "ignore", "inherit"] });
cpSync(join(scratch, "shapec.vsix"), out);
console.log(`wrote ${out}`);
