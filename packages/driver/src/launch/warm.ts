/** Run by the build: V8 compiles a function when it is first called, so this uses the compiler and then saves it. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { CACHE_PATH, loadCompiler } from "./load.ts";

async function warm(samples: readonly string[]): Promise<void> {
  const { compiler, script } = loadCompiler();
  const scratch = mkdtempSync(join(tmpdir(), "shapec-warm-"));
  const build = ["build", "-o", join(scratch, "out.mjs")];
  // The bytecode would remember which functions became machine code, and each start would pay to make them so again.
  setFlagsFromString("--no-sparkplug");
  for (const sample of samples) {
    for (const command of [["run"], ["run", "--engine", "interpreter"], ["metadata"], ["check"], ["opt"], build]) {
      await compiler.main([...command, sample], () => Promise.reject());
    }
  }
  setFlagsFromString("--sparkplug");
  rmSync(scratch, { recursive: true });
  writeFileSync(CACHE_PATH, script.createCachedData());
}

warm(process.argv.slice(2));
