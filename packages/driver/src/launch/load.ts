/** Loads dist/compiler.js from the bytecode that the build saved, which spares each start its parsing and compiling. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import type * as Bundle from "./bundle.ts";

export const CACHE_PATH: string = join(__dirname, "compiler.cache");

/** V8 ignores bytecode of another version or other flags, and compiles the source instead. */
export function loadCompiler(): { compiler: typeof Bundle; script: Script } {
  const filename = join(__dirname, "compiler.js");
  const cachedData = existsSync(CACHE_PATH) ? readFileSync(CACHE_PATH) : undefined;
  const source = `(function (module, require, __filename) {${readFileSync(filename, "utf8")}\n})`;
  const script = new Script(source, { filename, cachedData });
  const loaded = { id: filename, filename, loaded: true, exports: {} } as NodeJS.Module;
  script.runInThisContext()(loaded, require, filename);
  require.cache[filename] = loaded;
  return { compiler: loaded.exports, script };
}
