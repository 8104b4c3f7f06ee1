/** Loads dist/compiler.js from the bytecode that the build saved, which spares each start its parsing and compiling. */
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import type * as Bundle from "./bundle.ts";

/** Bytecode takes time to load, so there are three files of it, each with what the one before it has and more. */
export type Use = "checking" | "running" | "building";

/**
 * V8 takes any bytecode of its own version, but Node patches V8 without changing that, and then such bytecode crashes it.
 * So the file is named for the one build of Node that made it, and any other finds none.
 */
export function cachePath(use: Use): string {
  return join(__dirname, `compiler-${nodeBuild()}-${use}.cache`);
}

/** The executable's size tells apart two builds of one version, such as a distribution's and the official one. */
function nodeBuild(): string {
  const size = statSync(process.execPath, { throwIfNoEntry: false })?.size;
  return [process.version, process.versions.v8, process.platform, process.arch, size].join("-");
}

const HEAD = "(function (module, require, __filename) {";
const TAIL = "\n})";

/**
 * V8 ignores bytecode made under other flags, and compiles the source instead.
 * Fresh memory is a large part of the start-up, so both files pass through one buffer. The build keeps the source ASCII.
 */
export function loadCompiler(use: Use = "running"): { compiler: typeof Bundle; script: Script } {
  const filename = join(__dirname, "compiler.js");
  const sourceSize = HEAD.length + statSync(filename).size + TAIL.length;
  const cache = cachePath(use);
  const cacheSize = statSync(cache, { throwIfNoEntry: false })?.size ?? 0;
  const buffer = Buffer.allocUnsafe(Math.max(sourceSize, cacheSize));
  buffer.write(HEAD);
  buffer.write(TAIL, HEAD.length + readInto(buffer.subarray(HEAD.length), filename).length);
  const source = buffer.toString("latin1", 0, sourceSize);
  const script = new Script(source, { filename, cachedData: cacheSize > 0 ? readInto(buffer, cache) : undefined });
  const loaded = { id: filename, filename, loaded: true, exports: {} } as NodeJS.Module;
  script.runInThisContext()(loaded, require, filename);
  require.cache[filename] = loaded;
  return { compiler: loaded.exports, script };
}

function readInto(buffer: Buffer, path: string): Buffer {
  const descriptor = openSync(path, "r");
  const size = readSync(descriptor, buffer);
  closeSync(descriptor);
  return buffer.subarray(0, size);
}
