/** The files that were made when shapec was built, and lie beside it. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import type * as Esbuild from "esbuild";

/** Defined in a build. */
declare const SHAPEC_BUILT: true | undefined;

let unbuilt: ReadonlyMap<string, () => string> | undefined;

/** Tests run from source, and make the files that they need. */
export function builtFile(path: string): string {
  if (typeof SHAPEC_BUILT !== "undefined") return readFileSync(new URL(path, import.meta.url), "utf8");
  unbuilt ??= createRequire(import.meta.url)("../../../../scripts/build/runtime.mjs").runtimeFiles();
  return unbuilt?.get(path)?.() as string;
}

/** What the thread with the large stack runs. */
export function engineThreadScript(): string {
  if (typeof SHAPEC_BUILT !== "undefined")
    return `require(${JSON.stringify(fileURLToPath(new URL("engine-thread.js", import.meta.url)))});`;
  // Tests run from source, which a thread cannot load.
  const { buildSync }: typeof Esbuild = createRequire(import.meta.url)("esbuild");
  const resolveDir = fileURLToPath(new URL("../engines", import.meta.url));
  const stdin = { contents: 'import { serveTasks } from "./tasks.ts"; serveTasks();', resolveDir };
  return buildSync({ stdin, bundle: true, platform: "node", write: false, logLevel: "error" }).outputFiles[0].text;
}
