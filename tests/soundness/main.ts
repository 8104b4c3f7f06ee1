/** Checks the files that it is given, as lowered and as optimized. scripts/soundness.mjs starts it. */
import { readFileSync } from "node:fs";
import { hasErrors } from "@shapec/ir";
import { analyze } from "../../packages/driver/src/compile/pipeline.ts";
import { disk } from "../../packages/driver/src/node/disk.ts";
import { Project } from "../../packages/driver/src/project/project.ts";
import { Breach } from "./check.ts";
import { checkProgram } from "./programs.ts";

const LIMITS = { instructions: Infinity, steps: 200_000 };

const tally = { sound: 0, breached: 0, broken: 0 };
for (const path of process.argv.slice(2)) {
  const { passes, diagnostics } = analyze(
    { path, content: readFileSync(path, "utf8") },
    { project: new Project(disk) },
  );
  try {
    if (hasErrors(diagnostics)) {
      tally.broken++;
      continue;
    }
    checkProgram(passes.module, passes, LIMITS);
    passes.optimize();
    checkProgram(passes.module, undefined, LIMITS);
    tally.sound++;
  } catch (thrown) {
    console.log(`=== ${path}\n${thrown instanceof Breach ? thrown.message : (thrown as Error).stack}`);
    tally.breached++;
  }
}
console.log(`${tally.sound} programs without a breach, ${tally.breached} with one, ${tally.broken} with errors`);
process.exitCode = tally.breached > 0 ? 1 : 0;
