#!/usr/bin/env node
/** dist/cli.js. It is CommonJS because Node's loader of ES modules takes longer to start than a small compilation. */
import { loadCompiler } from "./load.ts";

// Cached bytecode cannot use `import()` itself.
const importModule = (url: string): Promise<unknown> => import(url);

loadCompiler()
  .compiler.main(process.argv.slice(2), importModule)
  .then((status) => {
    process.exitCode = status;
  });
