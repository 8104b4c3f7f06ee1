import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import type * as Esbuild from "esbuild";

/** A build names the file beside it that holds the text. */
declare const SHAPEC_RUNTIME: string | undefined;

let text: string | undefined;

/** `support/index.ts` with all that it imports, as one ES module. Tests run from source, and bundle it themselves. */
export function runtimeText(): string {
  text ??=
    typeof SHAPEC_RUNTIME === "string" ? readFileSync(new URL(SHAPEC_RUNTIME, import.meta.url), "utf8") : bundle();
  return text;
}

function bundle(): string {
  const esbuild: typeof Esbuild = createRequire(import.meta.url)("esbuild");
  const entryPoints = [fileURLToPath(new URL("support/index.ts", import.meta.url))];
  return esbuild.buildSync({ entryPoints, bundle: true, format: "esm", target: "node20", write: false }).outputFiles[0]
    .text;
}
