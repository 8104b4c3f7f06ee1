// Builds dist/. Each kind of artifact has a file in build/.
// usage: build.mjs [--fast [--playground]] [--out DIR]
//   --fast leaves out what needs types, the bytecode cache and, unless it is asked for, the playground
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { writeBytecode, writeCompiler } from "./build/compiler.mjs";
import { writeEntries } from "./build/entries.mjs";
import { refreshLibraryList } from "./build/library-list.mjs";
import { writePlayground } from "./build/playground.mjs";
import { writeRuntime } from "./build/runtime.mjs";
import { writeViewerPage } from "./build/viewer-page.mjs";
import { root } from "./root.mjs";

const { values } = parseArgs({
  options: { fast: { type: "boolean" }, playground: { type: "boolean" }, out: { type: "string" } },
});
const out = resolve(values.out ?? join(root, "dist"));

if (existsSync(out) && readdirSync(out).length > 0 && !existsSync(join(out, "index.js"))) {
  console.error(`${out} holds something other than a build, so it is not replaced`);
  process.exit(2);
}
// A failed build leaves the last good one in place.
mkdirSync(dirname(out), { recursive: true });
const staging = mkdtempSync(join(dirname(out), `.${basename(out)}-`));
process.on("exit", () => rmSync(staging, { recursive: true, force: true }));
try {
  if (dirname(out) !== resolve(root))
    symlinkSync(join(root, "node_modules"), join(staging, "node_modules"), "junction");
  refreshLibraryList();
  const program = values.fast ? undefined : (await import("./build/typed-program.mjs")).typedProgram();
  await Promise.all([writeCompiler(staging, program), writeEntries(staging), writeViewerPage(staging)]);
  writeRuntime(staging);
  if (program || values.playground) await writePlayground(staging);
  if (program) (await import("./declarations.mjs")).writeDeclarations(program, staging);
  chmodSync(staging, 0o755);
  rmSync(out, { recursive: true, force: true });
  renameSync(staging, out);
  if (program) await writeBytecode(out);
} catch (error) {
  // esbuild has printed its own errors.
  if (!error.errors) console.error(error);
  process.exit(1);
}
