import { build } from "esbuild";
import { root } from "../root.mjs";

/** Bundles a file of packages/ for Node, as CommonJS unless the options say otherwise. */
export function bundle(entry, outfile, options = {}) {
  return build({
    absWorkingDir: root,
    entryPoints: [`packages/${entry}`],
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
