/** Run by the build: V8 compiles a function when it is first called, so this uses the compiler and then saves it. */
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { cachePath, loadCompiler, type Use } from "./load.ts";

/** Takes two folders: one of short programs that may be run, and one of programs that would run for long. */
async function warm(folders: readonly string[]): Promise<void> {
  const [short, long] = folders.map(programsIn);
  const { compiler, script } = loadCompiler();
  const scratch = mkdtempSync(join(tmpdir(), "shapec-warm-"));
  const perform = async (command: readonly string[], samples: readonly string[]): Promise<void> => {
    // The bytecode would remember which functions became machine code, and each start would pay to make them so again.
    setFlagsFromString("--no-sparkplug");
    for (const sample of samples) await compiler.main([...command, sample], () => Promise.reject());
    setFlagsFromString("--sparkplug");
  };
  const save = (use: Use): void => writeFileSync(cachePath(use), script.createCachedData());
  await perform(["check"], [...short, ...long]);
  await perform(["metadata"], short);
  save("checking");
  await perform(["run"], short);
  save("running");
  await perform(["opt"], short);
  await perform(["build", "-o", join(scratch, "out.mjs")], [...short, ...long]);
  save("building");
  rmSync(scratch, { recursive: true });
}

function programsIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".shape"))
    .map((name) => join(folder, name));
}

warm(process.argv.slice(2));
