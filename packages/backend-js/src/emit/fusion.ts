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
import { type FunctionKinds, isOnly, K, type KindFact } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { type Arg, double } from "./operation.ts";
import { HOST, type Unit } from "./unit.ts";

const SYMBOLS: Readonly<Record<string, js.Infix>> = { add: "+", sub: "-", mul: "*", div: "/" };

/** More would make a loop with more arrays than the processor has registers for. */
const MAX_RUN = 16;

export interface FusedRun {
  readonly insts: Inst[];
  /** Those of them that are used after the run. */
  readonly outputs: Inst[];
  /** Holds their results. */
  readonly local: js.Local;
}

function symbolOf({ op, attr }: Inst): js.Infix | undefined {
  return op === "builtin" && attr === ".add_series" ? "+" : SYMBOLS[OPS[op].operator ?? ""];
}

function isFusible(inst: Inst, kinds: FunctionKinds): boolean {
  const plan = kinds.of(inst).kinds === K.FloatSeries && symbolOf(inst) ? kinds.planOf(inst) : undefined;
  if (!plan || plan.isLookedUp || plan.targets.length > 0) return false;
  const isNumbers = (fact: KindFact): boolean => fact.kinds === K.FloatSeries || isOnly(fact, K.Real);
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
  const params = inputs.map(({ operand }) => js.constant(operand.name));
  const [first, ...others] = params.filter((_, i) => isSeries[i]);
  // Each turn reads all its elements before it writes any, so a result can take the memory of a temporary that ends here.
  const reused = params.filter((_, i) => isSeries[i] && insts.includes(lastUses.get(inputs[i].operand) as Inst));
  const [count, at] = [js.constant("count"), js.variable("i")];
  const elements = new Map<Operand, js.Expression>(
    inputs.map(({ operand }, i) => [operand, isSeries[i] ? js.element(params[i], at) : params[i]]),
  );
  const turn = insts.map((inst) => {
    const [a, b] = inst.args.map((arg) => elements.get(arg) as js.Expression);
    const element = js.constant(inst.name);
    elements.set(inst, element);
    return js.define(element, js.infix(a, symbolOf(inst) as js.Infix, b));
  });
  const results = outputs.map(() => js.constant("result"));
  for (const [i, inst] of outputs.entries())
    turn.push(js.evaluate(js.assign(js.element(results[i], at), elements.get(inst) as js.Expression)));
  const body = [
    js.define(count, js.fixedMember(first, "length")),
    ...others.map((other) => js.when(js.compare(js.fixedMember(other, "length"), "!==", count), [js.give(js.NULL)])),
    ...results.map((result, i) => js.define(result, reused[i] ?? unit.invoke("newDoubles", HOST, count))),
    js.define(at, js.ZERO),
    js.loop("while", js.compare(at, "<", count), [...turn, js.define(at, js.infix(at, "+", js.literal(1)))]),
    js.give(js.array(results.map((result) => js.construct(unit.runtime("Series"), result)))),
  ];
  const args = inputs.map((arg, i) => (isSeries[i] ? js.fixedMember(arg.value, "values") : double(unit, arg)));
  return js.define(local, js.call(unit.auxiliary("fused", params, body), args));
}

/** The instruction's result, where `alone` computes it without the loop. */
export function fusedResult({ outputs, local }: FusedRun, inst: Inst, alone: js.Expression): js.Expression {
  const at = outputs.indexOf(inst);
  return js.conditional(local, at < 0 ? js.NULL : js.element(local, js.literal(at)), alone);
}
