// dist/playground: a static page, and the compiler bundled for a worker. It runs after the rest, whose files it takes in.
import { copyFileSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { root } from "../root.mjs";

const source = join(root, "packages/driver/src/playground");
const text = (...path) => readFileSync(join(...path), "utf8");

/** What a browser has in place of Node's modules. */
const STAND_INS = {
  "node:path": 'export * from "pathe"; export const sep = "/";',
  // Both are for files, and the playground has only text.
  "node:buffer": "export const isAscii = () => false, isUtf8 = () => true;",
  // The code must begin on the first line, for a failure's place.
  "node:vm": `export const compileFunction = (code, params, { filename }) =>
    (0, eval)(\`(function (\${params}) {\${code}\\n})\\n//# sourceURL=\${filename}\`);`,
  "global-buffer": 'export { Buffer } from "buffer";',
};

/** The files of the installation that the worker reads. It shows a built module without the libraries that it carries. */
function installation(folder) {
  const files = Object.fromEntries(["runtime.json", "viewer.html"].map((name) => [name, text(folder, name)]));
  return `export const builtFile = (path) => (${JSON.stringify(files)})[path] ?? "";
    export const engineThreadScript = () => "";`;
}

export async function writePlayground(folder) {
  const outdir = join(folder, "playground");
  mkdirSync(outdir);
  copyFileSync(join(source, "page/index.html"), join(outdir, "index.html"));
  const standIns = {
    name: "stand-ins",
    setup(bundler) {
      bundler.onResolve(
        { filter: /^node:|^global-buffer$/ },
        ({ path }) => STAND_INS[path] && { path, namespace: "stand-in" },
      );
      bundler.onLoad({ filter: /./, namespace: "stand-in" }, ({ path }) => ({
        contents: STAND_INS[path],
        resolveDir: root,
      }));
      bundler.onLoad({ filter: /[\\/]node[\\/]installation\.ts$/ }, () => ({ contents: installation(folder) }));
    },
  };
  const options = { absWorkingDir: root, outdir, bundle: true, minify: true, target: "es2023", logLevel: "error" };
  await Promise.all([
    build({ ...options, entryPoints: [join(source, "worker.ts")], inject: ["global-buffer"], plugins: [standIns] }),
    build({
      ...options,
      entryPoints: ["main.ts", "style.css"].map((name) => join(source, "page", name)),
      define: { EXAMPLES: JSON.stringify(examples()) },
    }),
  ]);
}

/** Those that need no other file. The page opens on the first. */
function examples() {
  const folder = join(root, "examples");
  const isAlone = (name) => name.endsWith(".shape") && !/\.csv\b|\bfile::/.test(text(folder, name));
  const names = new Set(["indicators.shape", ...readdirSync(folder).sort()].filter(isAlone));
  return Object.fromEntries([...names].map((name) => [name, text(folder, name)]));
}
