#!/usr/bin/env node
/** dist/cli.js. It is CommonJS because Node's loader of ES modules takes longer to start than a small compilation. */
import { loadCompiler, type Use } from "./load.ts";

// Cached bytecode cannot use `import()` itself.
const importModule = (url: string): Promise<unknown> => import(url);

function useOf(command: string | undefined): Use {
  if (command === "check" || command === "metadata" || command === "fmt") return "checking";
  return command === "build" || command === "opt" ? "building" : "running";
}

const args = process.argv.slice(2);

loadCompiler(useOf(args[0]))
  .compiler.main(args, importModule)
  .then((status) => {
    process.exitCode = status;
    // Only the server and plugins can have work left, and Node takes a while to wind down by itself.
    if (!args.some((arg) => arg === "lsp" || arg.startsWith("--plugin"))) process.exit();
  });
