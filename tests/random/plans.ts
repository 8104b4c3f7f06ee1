/** The ways to compile and run a program. Each program gets one, since many programs find more than many ways do. */
import { listPasses, type ManagerOptions } from "@shapec/passes";
import fc from "fast-check";

export interface Plan {
  readonly options: ManagerOptions;
  readonly engine: "js" | "built";
  /** Whether a program with calls from JavaScript is imported by Node itself, which gives it a thread with a large stack. */
  readonly inNode?: boolean;
  /** The budget of all caches, in MiB. A small one makes them evict and stand aside. */
  readonly cacheSize: number;
  /** Whether workers, more than there are cores, get every element of a parallel map. Starting them is slow. */
  readonly forcesThreads: boolean;
  /** The module that the interpreter runs under the soundness check, and whose ownership marks it runs with. */
  readonly checks: "lowered" | "optimized" | "neither";
  readonly marks: "js" | "interpreter";
  /** Whether to compile once more with remarks, which must give the same IR and warnings. */
  readonly repeats: boolean;
}

function weighted<T>(...options: [number, fc.Arbitrary<T>][]): fc.Arbitrary<T> {
  return fc.oneof(...options.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

function chance(percent: number): fc.Arbitrary<boolean> {
  return fc.nat(99).map((roll) => roll >= 100 - percent);
}

export function plans(): fc.Arbitrary<Plan> {
  const optional = listPasses().flatMap(({ name, required }) => (required ? [] : [name]));
  return fc.record({
    options: weighted<ManagerOptions>(
      [20, fc.constant({ optLevel: 0 })],
      [8, fc.constant({ optLevel: 1 })],
      [40, fc.constant({ optLevel: 2 })],
      [7, fc.record({ fuel: fc.nat(150) })],
      [25, fc.record({ passes: fc.array(fc.constantFrom(...optional), { maxLength: 20, size: "max" }) })],
    ),
    engine: chance(15).map((isBuilt) => (isBuilt ? "built" : "js")),
    inNode: chance(5),
    cacheSize: fc.constantFrom(256, 256, 0.002, 0.0003),
    checks: fc.constantFrom("lowered", "optimized"),
    marks: fc.constantFrom("js", "interpreter"),
    repeats: chance(3),
    forcesThreads: chance(25),
  });
}

/** As the command line spells the options. */
export function flagsOf({ options, cacheSize }: Plan): string {
  return `${pipelineFlag(options)} --cache-size ${cacheSize}`;
}

function pipelineFlag({ optLevel, fuel, passes }: ManagerOptions): string {
  if (passes) return passes.length > 0 ? `--passes ${passes.join(",")}` : "-O0";
  return fuel === undefined ? `-O${optLevel}` : `--fuel ${fuel}`;
}
