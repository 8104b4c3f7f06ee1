/** Run by the build: V8 compiles a function when it is first called, so this uses the compiler and then saves it. */
import { writeFileSync } from "node:fs";
import { CACHE_PATH, loadCompiler } from "./load.ts";

async function warm(samples: readonly string[]): Promise<void> {
  const { compiler, script } = loadCompiler();
  for (const sample of samples) {
    for (const command of [["run"], ["run", "--engine", "interpreter"], ["metadata"], ["check"], ["opt"]]) {
      await compiler.main([...command, sample], () => Promise.reject());
    }
  }
  writeFileSync(CACHE_PATH, script.createCachedData());
}

warm(process.argv.slice(2));
