/** Run by the build: V8 compiles a function when it is first called, so this uses the compiler and then saves it. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { cachePath, loadCompiler, type Use } from "./load.ts";

async function warm(samples: readonly string[]): Promise<void> {
  const { compiler, script } = loadCompiler();
  const save = async (use: Use, commands: readonly string[][]): Promise<void> => {
    // The bytecode would remember which functions became machine code, and each start would pay to make them so again.
    setFlagsFromString("--no-sparkplug");
    for (const sample of samples) {
      for (const command of commands) await compiler.main([...command, sample], () => Promise.reject());
    }
    setFlagsFromString("--sparkplug");
    writeFileSync(cachePath(use), script.createCachedData());
  };
  const scratch = mkdtempSync(join(tmpdir(), "shapec-warm-"));
  await save("checking", [["check"], ["metadata"]]);
  await save("all", [["run"], ["opt"], ["build", "-o", join(scratch, "out.mjs")]]);
  rmSync(scratch, { recursive: true });
}

warm(process.argv.slice(2));
