import type { RuntimeSource } from "@shapec/backend-js";
import { builtFile } from "../node/installation.ts";

let source: RuntimeSource | undefined;

/** The text of the runtime, of which built modules and worker threads get the parts that they use. */
export function runtimeSource(): RuntimeSource {
  source ??= { ...JSON.parse(builtFile("runtime.json")), readChunk: builtFile } as RuntimeSource;
  return source;
}
