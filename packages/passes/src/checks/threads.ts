/**
 * Says of each parallel map whether it can use all cores, and if not, why. It does nothing unless remarks are read.
 *
 *   parallel::map(xs, |x| score(x))      stays on one thread: its callback calls `score`, which calls `print`
 */
import { locate, type Module, paramsOf } from "@shapec/ir";
import { inferKinds, K } from "../analyses/kinds/index.ts";
import { isParallelCall, type Obstacle, parallelCallsIn } from "../analyses/parallel-calls.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";

export const explainThreads: ModulePass = {
  name: "explain-threads",
  description: "remarks on which parallel maps can use all cores",
  runOnModule(module: Module, context: PassContext): void {
    const { remarks } = context;
    if (!remarks) return;
    const functions = [...module.functions.values()];
    if (!functions.some(({ blocks }) => blocks.some(({ insts }) => insts.some(isParallelCall)))) return;
    const exported = functions.filter((fn) => fn.exported);
    const kinds = inferKinds(module, new Map(exported.map((fn) => [fn, paramsOf(fn).map(() => ({ kinds: K.Any }))])));
    for (const { caller, inst, callbacks } of parallelCallsIn(module, kinds)) {
      context.edit(caller, () => {
        if (callbacks.some(({ obstacle }) => !obstacle)) {
          remarks.applied(inst.span, "uses all cores once the work pays for them, since its callback has no effect");
        }
        for (const { obstacle } of callbacks) {
          if (obstacle) remarks.missed(inst.span, `stays on one thread: its callback ${describe(obstacle)}`);
        }
      });
    }
  },
};

function describe({ path, inst, action }: Obstacle): string {
  const calls = path.slice(1).map(({ label }) => `calls \`${label}\`, which `);
  return `${calls.join("")}${action} (line ${locate(inst.span).line})`;
}
