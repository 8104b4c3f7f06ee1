// Proves that plugins have all that the built-in transforms have. It copies each transform into a folder where shapec is
// installed, changes only its import line to "shapec", type-checks the copies, and holds them to the built-ins' goldens.
// usage: copied-passes.mjs FOLDER
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./root.mjs";

const folder = resolve(process.argv[2]);
const transforms = join(root, "packages/passes/src/transforms");
const goldens = join(root, "packages/passes/test/goldens");
const installed = createRequire(join(folder, "package.json"));

const files = readdirSync(transforms, { recursive: true }).filter((name) => name.endsWith(".ts"));
for (const name of files) {
  const copy = join(folder, "copied", name);
  mkdirSync(dirname(copy), { recursive: true });
  writeFileSync(copy, readFileSync(join(transforms, name), "utf8").replace(/"[./]+plugin-interface\.ts"/, '"shapec"'));
}
writeFileSync(join(folder, "copied/package.json"), '{ "type": "module" }');

const tsc = createRequire(installed.resolve("shapec")).resolve("typescript/bin/tsc");
const flags = "--strict --module nodenext --target es2023 --rewriteRelativeImportExtensions --outDir copied/out".split(
  " ",
);
const sources = files.map((name) => join("copied", name));
execFileSync(process.execPath, [tsc, "--ignoreConfig", ...flags, ...sources], { cwd: folder, stdio: "inherit" });

const passes = new Map();
for (const name of files) {
  const exported = await import(pathToFileURL(join(folder, "copied/out", name.replace(/\.ts$/, ".js"))));
  for (const pass of Object.values(exported)) if (pass.run ?? pass.runOnModule) passes.set(pass.name, pass);
}

const { testPass } = installed("shapec");
let count = 0;
for (const name of readdirSync(goldens, { recursive: true }).filter((each) => each.endsWith(".sir"))) {
  const text = readFileSync(join(goldens, name), "utf8");
  const after = /^\/\/ after: (.*)/m.exec(text)?.[1].split(", ");
  const golden = readFileSync(join(goldens, name.replace(/sir$/, "golden")), "utf8");
  assert.equal(testPass(passes.get(dirname(name)), text, { after }), golden, name);
  count++;
}
console.log(`${passes.size} transforms, copied out as plugins, type-check and pass their ${count} goldens`);
