// Bundles the packages into dist/.
// usage: build.mjs [--fast] [--out DIR]     --fast leaves out what needs types, and the bytecode cache
import { execFileSync } from "node:child_process";
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { root } from "./root.mjs";
import { viewerPage } from "./viewer-page.mjs";

const { values } = parseArgs({ options: { fast: { type: "boolean" }, out: { type: "string" } } });
const out = resolve(values.out ?? join(root, "dist"));
const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** Loading these would add a third to the start-up, and the compiler seldom or never needs what they add. */
const STAND_INS = {
  "node:child_process": 'module.exports = new Proxy({}, { get: (_, key) => require("child_process")[key] })',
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

const program = values.fast ? undefined : (await import("./typed-program.mjs")).typedProgram();
const tuning = program ? [(await import("./indexed-loops.mjs")).indexedLoops(program)] : [];

function bundle(entry, outfile, options = {}) {
  return build({
    absWorkingDir: root,
    entryPoints: [`packages/driver/src/${entry}`],
    outfile,
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    external: ["typescript"],
    logLevel: "error",
    ...options,
  });
}

async function writeBundles(folder) {
  const compiler = join(folder, "compiler.js");
  writeFileSync(join(folder, "package.json"), `${JSON.stringify({ type: "commonjs" })}\n`);
  await Promise.all([
    bundle("launch/bundle.ts", compiler, {
      banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
      define: {
        "import.meta.url": "bundleUrl",
        SHAPEC_VERSION: JSON.stringify(version),
        SHAPEC_RUNTIME: '"runtime.mjs"',
      },
      // Less to read at each start. Names stay, for backtraces and profiles.
      minifyWhitespace: !values.fast,
      lineLimit: values.fast ? 0 : 200,
      plugins: [standIns, ...tuning],
    }),
    bundle("../../backend-js/src/support/index.ts", join(folder, "runtime.mjs"), { format: "esm" }),
    bundle("lsp/server/serve.ts", join(folder, "lsp.js")),
    bundle("launch/lsp-analyst.ts", join(folder, "lsp-analyst.js")),
    viewerPage().then((page) => writeFileSync(join(folder, "viewer.html"), page)),
    bundle("launch/cli.ts", join(folder, "cli.js")),
    bundle("plugins/hooks.ts", join(folder, "plugin-hooks.mjs"), { format: "esm" }),
  ]);
  // The launcher reads the bundle as ASCII. esbuild escapes all else but regular expressions and comments.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(compiler, readFileSync(compiler, "utf8").replace(/[\x80-\uffff]/g, escaped));
  chmodSync(join(folder, "cli.js"), 0o755);
  // Spelled out, so that Node finds the names for `import` as well as for `require`.
  const names = Object.keys(createRequire(compiler)(compiler).api).map((name) => `exports.${name} = api.${name};\n`);
  writeFileSync(
    join(folder, "index.js"),
    `"use strict";\nconst { api } = require("./compiler.js");\n${names.join("")}`,
  );
}

/** The bytecode records its file's path, so this runs once the bundle is in its place. */
async function writeBytecode(folder) {
  const warm = join(folder, "warm.js");
  await bundle("launch/warm.ts", warm);
  const samples = readdirSync(join(root, "examples")).filter((name) => name.endsWith(".shape"));
  execFileSync(process.execPath, [warm, ...samples], { cwd: join(root, "examples"), stdio: "pipe" });
  rmSync(warm);
}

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
  await writeBundles(staging);
  if (program) (await import("./declarations.mjs")).writeDeclarations(program, staging);
  chmodSync(staging, 0o755);
  rmSync(out, { recursive: true, force: true });
  renameSync(staging, out);
  if (!values.fast) await writeBytecode(out);
} catch (error) {
  // esbuild has printed its own errors.
  if (!error.errors) console.error(error);
  process.exit(1);
}
