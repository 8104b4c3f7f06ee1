/**
 * A variable that holds an int or a `number`, such as a sum that starts at `0` or one that overflows, would need a box on
 * every turn of its loop. It is split instead into a JavaScript number and a flag, and boxed only where it leaves:
 *
 *   sum = a + b;
 *   sum_isInt = a_isInt && b_isInt && sum <= MAX_INT;
 *
 * Any choice of values is sound, since edges convert. Those are chosen that are never boxed on their way round.
 */
import { type Func, type Inst, type Loops, OPS, type Operand } from "@shapec/ir";
import { type FunctionKinds, intervalOf, isOnly, K } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { testsForSmall } from "./fast/ranges.ts";
import { isStep } from "./hot-loops.ts";
import { type Arg, double, testsFor } from "./operation.ts";
import type { Unit } from "./unit.ts";

export function splitValues(fn: Func, kinds: FunctionKinds, loops: Loops): ReadonlySet<Operand> | undefined {
  const mayBeAny = loops.all.some(({ header }) => header.params.some((param) => kinds.of(param).kinds === K.Real));
  return mayBeAny ? chosenIn(fn, kinds) : undefined;
}

function chosenIn(fn: Func, kinds: FunctionKinds): ReadonlySet<Operand> {
  const isMixed = (value: Operand): boolean => value.op !== "const" && kinds.of(value).kinds === K.Real;
  const isSum = (value: Operand): boolean =>
    symbolOf(value) !== undefined && value.args.every((arg) => isOnly(kinds.of(arg), K.Real));
  /** The mixed values that each mixed parameter or sum is made from. */
  const inputs = new Map<Operand, Operand[]>();
  /** The parameters that loops carry, and that do more than count. */
  const carried = new Set<Operand>();
  const unfit = new Set<Operand>();
  for (const { index, insts, exit } of fn.blocks) {
    for (const inst of insts) if (isMixed(inst) && isSum(inst)) inputs.set(inst, inst.args.filter(isMixed));
    for (const { target, args } of exit.edges) {
      target.params.forEach((param, i) => {
        if (!isMixed(param)) return;
        const arg = args[i];
        if (!inputs.has(param)) inputs.set(param, []);
        if (isMixed(arg)) inputs.get(param)?.push(arg);
        if (target.index > index) return;
        if (isMixed(arg) && !inputs.has(arg)) unfit.add(param);
        else if (arg !== param && !isStep(arg)) carried.add(param);
      });
    }
  }
  const split = new Set([...carried].filter((param) => !unfit.has(param)));
  for (const value of split) {
    for (const input of inputs.get(value) ?? []) if (inputs.has(input) && !unfit.has(input)) split.add(input);
  }
  return split;
}

/** A product of ints is left out: it differs from that of their doubles in the sign of zero. */
function symbolOf({ op }: Operand): "+" | "-" | undefined {
  const { operator, typed } = OPS[op];
  return typed === "number" ? undefined : operator === "add" ? "+" : operator === "sub" ? "-" : undefined;
}

/** That a value, which is an int or a `number`, is an int. */
export function isInt(unit: Unit, arg: Arg): js.Expression {
  return testsFor(unit, arg, K.Int) ?? js.FALSE;
}

/** The two halves of a sum. The second reads the first from `sum`. */
export function splitSum(unit: Unit, inst: Inst, args: readonly Arg[], sum: js.Local): [js.Expression, js.Expression] {
  const [a, b] = args;
  const symbol = symbolOf(inst) as "+" | "-";
  const isSmall = testsForSmall(intervalOf(symbol === "+" ? "add" : "sub", a.fact, b.fact), sum, sum);
  return [js.infix(double(unit, a), symbol, double(unit, b)), js.and(js.and(isInt(unit, a), isInt(unit, b)), isSmall)];
}
