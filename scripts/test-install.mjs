// Proves that shapec works when installed outside its checkout, from `npm pack` and from a git URL alike:
// the command, the typed API, a TypeScript plugin, the built-in passes copied out as plugins, and applications built
// by Vite and esbuild. It installs what is committed, and needs the npm registry.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./root.mjs";

const FILES = {
  "package.json": '{ "private": true, "type": "module" }',
  "main.shape": "pub fn twice(n: int) -> int { n * 2 }\nprint(twice(21))\n",
  "plugin.ts": `import { type Plugin, warning } from "shapec";
const plugin: Plugin = {
  name: "census",
  passes: [{ at: "check", pass: { name: "census", run(fn, { report }) {
    if (fn.exported) report(warning("census", fn.name, fn.span));
  } } }],
};
export default plugin;
`,
  "app.js": 'import { twice } from "./main.shape";\nconsole.log(twice(4));\n',
  "vite.config.ts": `import { shapePlugin } from "shapec";
import { defineConfig } from "vite";
export default defineConfig({
  plugins: [shapePlugin.vite()],
  build: { outDir: "by-vite", modulePreload: false, rollupOptions: { input: "app.js", output: { entryFileNames: "app.js" } } },
});
`,
  "bundle.ts": `import { build } from "esbuild";
import { shapePlugin } from "shapec";
await build({ entryPoints: ["app.js"], bundle: true, outdir: "by-esbuild", plugins: [shapePlugin.esbuild()] });
`,
  "consumer.ts": `import { compile, run, toJson } from "shapec";
import plugin from "./plugin.js";
const compiled = compile("pub fn f() { [6 * 7] }\\nf()", { plugins: [plugin] });
if (compiled._tag === "Left") throw new Error(compiled.left[0].message);
const result = run(compiled.right);
console.log(JSON.stringify([result._tag === "Right" && toJson(result.right), compiled.right.warnings[0].code]));
// @ts-expect-error: there is no such level
export const refused = () => compile("", { optLevel: 3 });
`,
};

const scratch = mkdtempSync(join(tmpdir(), "shapec-install-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const env = { ...process.env, npm_config_loglevel: "error", npm_config_audit: "false", npm_config_fund: "false" };
const inFolder = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

function tryOut(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  for (const [file, text] of Object.entries(FILES)) writeFileSync(join(folder, file), text);
  const here = (...words) => inFolder(folder, ...words);
  const shapec = (...args) => here("node_modules/.bin/shapec", ...args);
  here("npm", "install", source, "vite@8", "esbuild", "@types/node@20");

  assert.equal(shapec("run", "main.shape"), "42\n");
  shapec("build", "main.shape", "-o", "main.mjs");
  assert.equal(here("node", "main.mjs"), "42\n");
  assert.equal(
    JSON.parse(shapec("check", "main.shape", "--format", "json", "--plugin", "plugin.ts"))[0].message,
    "twice",
  );
  here("node_modules/.bin/tsc", "--strict", "--module", "nodenext", "--outDir", "out", "consumer.ts");
  const configs = ["--types", "node", "--skipLibCheck", "bundle.ts", "vite.config.ts"];
  here("node_modules/.bin/tsc", "--strict", "--module", "nodenext", "--outDir", "out", ...configs);
  assert.equal(here("node", "out/consumer.js"), '[[42],"census"]\n');
  here("node_modules/.bin/vite", "build", "--logLevel", "error");
  here("node", "out/bundle.js");
  for (const bundler of ["vite", "esbuild"]) assert.equal(here("node", `by-${bundler}/app.js`), "42\n8\n");
  here(process.execPath, join(root, "scripts/copied-passes.mjs"), folder);
  console.log(`from ${name}: the command, the typed API, plugins, Vite and esbuild work`);
}

const clone = join(scratch, "clone");
inFolder(scratch, "git", "clone", "--quiet", root, clone);
inFolder(clone, "npm", "pack");
const tarball = readdirSync(clone).find((name) => name.endsWith(".tgz"));
tryOut("tarball", join(clone, tarball));
tryOut("git", `git+${pathToFileURL(clone)}`);
