/** Set up for each file of tests: every program that a test optimizes goes through the soundness check, before and after. */
import { hash } from "node:crypto";
import { printModule } from "@shapec/ir";
import { PassManager } from "@shapec/passes";
import { checkProgram } from "./programs.ts";

/** Programs that test speed or limits are checked only in part, or not at all. */
const LIMITS = { instructions: 3000, steps: 5000 };

/** Tests compile most programs several times. */
const seen = new Set<string>();

export function checkOnce(manager: PassManager, isLowered: boolean): void {
  const { module } = manager;
  if (module.functions.size > LIMITS.instructions) return;
  const key = hash("md5", printModule(module));
  if (seen.has(key)) return;
  seen.add(key);
  checkProgram(module, isLowered ? manager : undefined, LIMITS);
}

const { optimize } = PassManager.prototype;

// The files of one worker share the class.
if (optimize.name === "optimize") {
  PassManager.prototype.optimize = function optimizeAndCheck(this: PassManager) {
    const isWhole = this.diagnostics.every(({ severity }) => severity !== "error");
    if (isWhole) checkOnce(this, true);
    const diagnostics = optimize.call(this);
    if (isWhole) checkOnce(this, false);
    return diagnostics;
  };
}
