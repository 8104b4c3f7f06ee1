/** Run by the build: V8 compiles a function when it is first called, so this uses the compiler and then saves it. */
import { writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { CACHE_PATH, loadCompiler } from "./load.ts";

async function warm(samples: readonly string[]): Promise<void> {
  const { compiler, script } = loadCompiler();
  // The bytecode would remember which functions became machine code, and each start would pay to make them so again.
  setFlagsFromString("--no-sparkplug");
  for (const sample of samples) {
    for (const command of [["run"], ["run", "--engine", "interpreter"], ["metadata"], ["check"], ["opt"]]) {
      await compiler.main([...command, sample], () => Promise.reject());
    }
  }
  setFlagsFromString("--sparkplug");
  writeFileSync(CACHE_PATH, script.createCachedData());
}

warm(process.argv.slice(2));
