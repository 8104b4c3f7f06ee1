// Bundles the five packages into dist/.
// usage: build.mjs [--fast] [--out DIR]     --fast skips what only a release needs
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const { values } = parseArgs({ options: { fast: { type: "boolean" }, out: { type: "string" } } });
const out = resolve(values.out ?? join(root, "dist"));

rmSync(out, { recursive: true, force: true });
mkdirSync(out, { recursive: true });
writeFileSync(join(out, "package.json"), '{ "type": "module" }\n');
if (dirname(out) !== root) symlinkSync(join(root, "node_modules"), join(out, "node_modules"));
const entries = { index: "packages/driver/src/index.ts", cli: "packages/driver/src/cli/main.ts" };
await build({
  absWorkingDir: root,
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(join(root, path)))),
  outdir: out,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: ["typescript"],
  banner: { js: 'import { createRequire as __require0 } from "node:module"; const require = __require0(import.meta.url);' },
  logLevel: "error",
}).catch(() => process.exit(1));
