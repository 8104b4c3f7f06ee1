/**
 * Loop fusion: a run of arithmetic on series of numbers becomes one loop, which stores only what is used afterwards.
 *
 *   %2 = mul 2.0, %1        const fused = fused$(2, spread, middle);    // out[i] = middle[i] + 2 * spread[i]
 *   %3 = add %0, %2         const margin = fused ? null : opMul(host, box(2), spread);
 *                           const upper = fused ? fused[0] : opAdd(host, middle, margin);
 *
 * Sound because each element goes through the same operations in the same order, and nothing lies between the
 * instructions. They can fail only on unequal lengths. Then the loop gives null, and they run one by one.
 */
import { type Func, forEachUse, type Inst, OPS, type Operand } from "@shapec/ir";
import { type Fact, type FunctionKinds, isOnly, K } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { type Arg, double } from "./operation.ts";
import type { Unit } from "./unit.ts";

const SYMBOLS: Readonly<Record<string, string>> = { add: "+", sub: "-", mul: "*", div: "/" };

/** More would make a loop with more arrays than the processor has registers for. */
const MAX_RUN = 16;

export interface FusedRun {
  readonly insts: Inst[];
  /** Those of them that are used after the run. */
  readonly outputs: Inst[];
  /** Holds their results. */
  readonly local: js.Local;
}

function symbolOf({ op, attr }: Inst): string | undefined {
  return op === "builtin" && attr === ".add_series" ? "+" : SYMBOLS[OPS[op].operator ?? ""];
}

function isFusible(inst: Inst, kinds: FunctionKinds): boolean {
  const plan = kinds.of(inst).kinds === K.FloatSeries && symbolOf(inst) ? kinds.planOf(inst) : undefined;
  if (!plan || plan.isLookedUp || plan.targets.length > 0) return false;
  const isNumbers = (fact: Fact): boolean => fact.kinds === K.FloatSeries || isOnly(fact, K.Real);
  return inst.args.length === 2 && inst.args.every((arg) => isNumbers(kinds.of(arg)));
}

/** The run of each instruction that is in one. */
export function fusedRuns(fn: Func, kinds: FunctionKinds): ReadonlyMap<Operand, FusedRun> {
  const runs = new Map<Operand, FusedRun>();
  for (const { insts } of fn.blocks) {
    for (let start = 0, end = 0; start < insts.length; start = end = Math.max(end, start + 1)) {
      while (end < insts.length && end - start < MAX_RUN && isFusible(insts[end], kinds)) end++;
      if (end - start < 2) continue;
      const run = { insts: insts.slice(start, end), outputs: [], local: js.constant("fused") };
      for (const inst of run.insts) runs.set(inst, run);
    }
  }
  if (runs.size === 0) return runs;
  const outside = new Map<Operand, number>();
  const count = (operand: Operand, by: number): unknown => outside.set(operand, (outside.get(operand) ?? 0) + by);
  for (const block of fn.blocks) forEachUse(block, (operand) => count(operand, 1));
  for (const [inst, run] of runs) for (const arg of inst.args) if (runs.get(arg) === run) count(arg, -1);
  for (const [inst, run] of runs) if (outside.get(inst)) run.outputs.push(inst as Inst);
  return runs;
}

/** The statement that goes before the run's first instruction. */
export function fusedLoop(
  unit: Unit,
  { insts, outputs, local }: FusedRun,
  lastUses: ReadonlyMap<Operand, Inst>,
  argOf: (operand: Operand) => Arg,
): js.Statement {
  const inputs = [...new Set(insts.flatMap(({ args }) => args))]
    .filter((arg) => !insts.includes(arg as Inst))
    .map(argOf);
  const isSeries = inputs.map(({ fact }) => fact.kinds === K.FloatSeries);
  const series = inputs.flatMap((_, i) => (isSeries[i] ? [`a${i}`] : []));
  // Each turn reads all its elements before it writes any, so a result can take the memory of a temporary that ends here.
  const reused = inputs.flatMap(({ operand }, i) =>
    isSeries[i] && insts.includes(lastUses.get(operand) as Inst) ? [`a${i}`] : [],
  );
  const elementOf = (operand: Operand): string => {
    const i = inputs.findIndex((input) => input.operand === operand);
    return i < 0 ? `t${insts.indexOf(operand as Inst)}` : isSeries[i] ? `a${i}[i]` : `a${i}`;
  };
  const loop = [
    `(${inputs.map((_, i) => `a${i}`).join(", ")}) => {`,
    `  const n = ${series[0]}.length;`,
    ...series.slice(1).map((name) => `  if (${name}.length !== n) return null;`),
    ...outputs.map((_, i) => `  const r${i} = ${reused[i] ?? unit.call("newDoubles", "host", "n")};`),
    "  for (let i = 0; i < n; i++) {",
    ...insts.map((inst, i) => `    const t${i} = ${inst.args.map(elementOf).join(` ${symbolOf(inst)} `)};`),
    ...outputs.map((inst, i) => `    r${i}[i] = ${elementOf(inst)};`),
    "  }",
    `  return [${outputs.map((_, i) => `new ${unit.use("Series")}(r${i})`).join(", ")}];`,
    "}",
  ];
  const args = inputs.map((arg, i) => (isSeries[i] ? js.fixedMember(arg.value, "values") : double(unit, arg)));
  return js.define(local, js.call(js.name(unit.hoisted("fused", loop.join("\n"))), args));
}

/** The instruction's result, where `alone` computes it without the loop. */
export function fusedResult({ outputs, local }: FusedRun, inst: Inst, alone: js.Expression): js.Expression {
  const at = outputs.indexOf(inst);
  return js.conditional(local, at < 0 ? js.NULL : js.element(local, js.literal(at)), alone);
}
