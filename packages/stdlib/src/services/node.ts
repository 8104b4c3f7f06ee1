/** Node, where there is one. A built module imports nothing, so that it loads in a browser and under any bundler. */
import { fail } from "@shapec/runtime/code";

interface NodeModules {
  "node:crypto": typeof import("node:crypto");
  "node:fs": typeof import("node:fs");
  "node:os": typeof import("node:os");
  "node:path": typeof import("node:path");
  "node:process": typeof import("node:process");
  "node:tty": typeof import("node:tty");
  "node:v8": typeof import("node:v8");
  "node:vm": typeof import("node:vm");
  "node:worker_threads": typeof import("node:worker_threads");
  "node:zlib": typeof import("node:zlib");
}

export function nodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined {
  const { process, require: inEval } = globalThis;
  // Before Node 20.16, only CommonJS and `eval` threads have a way. A bundler would take a bare `require` for its own.
  return (process?.getBuiltinModule?.(name) ??
    process?.mainModule?.require(name) ??
    (process?.versions?.node ? inEval?.(name) : undefined)) as NodeModules[Name] | undefined;
}

export function neededNodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] {
  return nodeModule(name) ?? fail(`this needs \`${name}\`, which only Node 20.16 or later provides`);
}
