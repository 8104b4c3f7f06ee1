/** The text of the runtime, from the files that were made when shapec was built. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { RuntimeSource } from "@shapec/backend-js";

/** Defined in a build. */
declare const SHAPEC_BUILT: true | undefined;

let source: RuntimeSource | undefined;
let unbuilt: ReadonlyMap<string, () => string> | undefined;

export function runtimeSource(): RuntimeSource {
  source ??= { ...JSON.parse(builtFile("runtime.json")), readChunk: builtFile } as RuntimeSource;
  return source;
}

/** Tests run from source, and make the files that they need. */
function builtFile(path: string): string {
  if (typeof SHAPEC_BUILT !== "undefined") return readFileSync(new URL(path, import.meta.url), "utf8");
  unbuilt ??= createRequire(import.meta.url)("../../../../scripts/build/runtime.mjs").runtimeFiles();
  return unbuilt?.get(path)?.() as string;
}
