// dist/compiler.js, which holds both the command line and the API; its bytecode; and dist/index.js.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { root } from "../root.mjs";
import { bundle } from "./bundle.mjs";
import { digestOfSources } from "./digest.mjs";
import { withLazyNamespaces } from "./lazy-namespaces.mjs";
import { lazyLibraries } from "./libraries.mjs";

/** Loading these would add a third to the start-up, and the compiler seldom or never needs what they add. */
const STAND_INS = {
  "node:child_process": 'module.exports = new Proxy({}, { get: (_, key) => require("child_process")[key] })',
  "node:os": 'export const homedir = () => require("os").homedir()',
  "node:process": "module.exports = process",
  "node:module": "export const createRequire = () => require",
};

const standIns = {
  name: "stand-ins",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path }) => STAND_INS[path] && { path, namespace: "stand-in" });
    bundler.onLoad({ filter: /./, namespace: "stand-in" }, ({ path }) => ({ contents: STAND_INS[path] }));
  },
};

/** With the typed `program`, the bundle is tuned for speed. */
export async function writeCompiler(folder, program) {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const compiler = join(folder, "compiler.js");
  writeFileSync(join(folder, "package.json"), `${JSON.stringify({ type: "commonjs" })}\n`);
  const loops = program && (await import("./plain-loops/index.mjs"));
  await bundle("driver/src/launch/bundle.ts", compiler, {
    banner: {
      js: `"use strict"; const bundle$ = { get url() { return require("node:url").pathToFileURL(__filename).href; } };${loops?.PRELUDE ?? ""}`,
    },
    define: {
      "import.meta.url": "bundle$.url",
      SHAPEC_VERSION: JSON.stringify(version),
      SHAPEC_DIGEST: JSON.stringify(digestOfSources(root)),
      SHAPEC_BUILT: "true",
    },
    plugins: [standIns, lazyLibraries, ...(loops ? [loops.plainLoops(program)] : [])],
  });
  const whole = withLazyNamespaces(readFileSync(compiler, "utf8"), "bundle_exports");
  // Less to read at each start. Names at the top level stay, for backtraces and profiles.
  const text = program ? transformSync(whole, { minify: true, lineLimit: 200, target: "node20" }).code : whole;
  // The launcher reads the bundle as ASCII. esbuild escapes all else but regular expressions and comments.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(compiler, text.replace(/[\x80-\uffff]/g, escaped));
  // Spelled out, so that Node finds the names for `import` as well as for `require`.
  const names = Object.keys(createRequire(compiler)(compiler).api).map((name) => `exports.${name} = api.${name};\n`);
  writeFileSync(
    join(folder, "index.js"),
    `"use strict";\nconst { api } = require("./compiler.js");\n${names.join("")}`,
  );
}

/** The bytecode records its file's path, so this runs once the bundle is in its place. */
export async function writeBytecode(folder) {
  const warm = join(folder, "warm.js");
  await bundle("driver/src/launch/warm.ts", warm);
  execFileSync(process.execPath, [warm, ".", "../bench/programs"], { cwd: join(root, "examples"), stdio: "pipe" });
  rmSync(warm);
}
