// The npm libraries that packages/stdlib gets with `require`. Each becomes one chunk of CommonJS that also runs in a
// browser. The compiler loads a chunk when it is first required, and a built module carries those that it can reach.
import { readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { buildSync } from "esbuild";
import { root } from "../root.mjs";

const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));

export const LIBRARIES = readJson("packages/stdlib/package.json").libraries;

/** Where the chunk is, from dist/. */
export function chunkPath(specifier) {
  return `libraries/${specifier.replace(/^@|\.js$/g, "").replaceAll("/", "-")}.js`;
}

export function chunkText(specifier) {
  const { outputFiles } = buildSync({
    stdin: { contents: `module.exports = require(${JSON.stringify(specifier)});`, resolveDir: root },
    bundle: true,
    format: "cjs",
    platform: "browser",
    mainFields: ["browser", "module", "main"],
    target: "node20",
    minify: true,
    lineLimit: 500,
    // A module that is carried into an application must not register itself with the application's loader.
    define: { define: "undefined" },
    write: false,
    logLevel: "error",
  });
  const { name, version, license } = readJson("node_modules", /^(@[^/]+\/)?[^/]+/.exec(specifier)[0], "package.json");
  return `/*! ${name} ${version}, ${license} license, https://www.npmjs.com/package/${name} */\n${outputFiles[0].text}`;
}

/** An esbuild plugin that points each such `require` at its chunk. */
export const lazyLibraries = {
  name: "lazy-libraries",
  setup(bundler) {
    const stdlib = join(root, "packages/stdlib") + sep;
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind, importer }) =>
      kind === "require-call" && importer.startsWith(stdlib)
        ? { path: `./${chunkPath(path)}`, external: true }
        : undefined,
    );
  },
};
