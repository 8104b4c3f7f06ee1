/** Loads dist/compiler.js from the bytecode that the build saved, which spares each start its parsing and compiling. */
import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import type * as Bundle from "./bundle.ts";

export const CACHE_PATH: string = join(__dirname, "compiler.cache");

/** V8 ignores bytecode of another version or other flags, and compiles the source instead. */
export function loadCompiler(): { compiler: typeof Bundle; script: Script } {
  const filename = join(__dirname, "compiler.js");
  const cachedData = existsSync(CACHE_PATH) ? readFileSync(CACHE_PATH) : undefined;
  const script = new Script(readAsFunction(filename), { filename, cachedData });
  const loaded = { id: filename, filename, loaded: true, exports: {} } as NodeJS.Module;
  script.runInThisContext()(loaded, require, filename);
  require.cache[filename] = loaded;
  return { compiler: loaded.exports, script };
}

/** Copying the bundle is a large part of the start-up, so it is wrapped where it is read. The build keeps it ASCII. */
function readAsFunction(path: string): string {
  const [head, tail] = ["(function (module, require, __filename) {", "\n})"];
  const descriptor = openSync(path, "r");
  const { size } = fstatSync(descriptor);
  const bytes = Buffer.allocUnsafe(head.length + size + tail.length);
  readSync(descriptor, bytes, bytes.write(head), size, 0);
  closeSync(descriptor);
  bytes.write(tail, head.length + size);
  return bytes.toString("latin1");
}
