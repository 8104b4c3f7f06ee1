/** Compile-time evaluation, as passes ask for it. What needs an effect, fails or runs out of budget gives no value. */

import {
  type Block,
  type Const,
  constant,
  type Func,
  forEachClosureIn,
  type Inst,
  type Layout,
  literalSize,
  OPS,
  type Operand,
  partsOf,
  printConstant,
  type Value,
} from "@shapec/ir";
import { Collection, Effect } from "@shapec/runtime";
import type { Analysis, PassContext } from "../api/pass.ts";
import { DEFAULT_FOLD_BUDGETS, folder, localFolder } from "./constants/folder.ts";
import { type ConstantFact, factEq, MAX_PARTS, shapeOf, VARYING } from "./constants/lattice.ts";
import { type Regions, solveRegions } from "./constants/regions.ts";
import { type CallOracle, ConstantRules, constantsOf } from "./constants/rules.ts";
import { isStructural, runOnShape } from "./constants/structure.ts";
import { Solution } from "./dataflow.ts";
import { effects } from "./effects/effects.ts";
import { describeEffects, IMPURE } from "./effects/summary.ts";

/** A record or a short array, by its parts. */
export interface Aggregate {
  readonly op: "aggregate";
  /** A record's layout, or an array's length. */
  readonly shape: Layout | number;
  readonly parts: readonly Operand[];
}

/** What constants settle in one function, through branches, loops, aggregates and calls. */
export interface Constants {
  /** Whether more is known of the function's result than before, so that its callers are worth solving again. */
  readonly sharpensResult: boolean;
  valueOf(value: Operand): Const | undefined;
  isReached(block: Block): boolean;
  /** Whether the instruction must still run though its value is known, since it may have effects or not end. */
  mustRun(inst: Inst): boolean;
  /** Why an instruction whose operands are all constant has no value; `fails` if it would fail at run time too. */
  refusalOf(inst: Inst): { readonly fails: boolean; readonly reason: string } | undefined;
}

export interface Evaluator {
  /** What the instruction gives on these operands, if they are all constants. */
  evaluate(inst: Inst, args: readonly Operand[]): Const | undefined;
  /** The same, but it risks only a few steps, for code that may be thrown away. */
  evaluateBriefly(inst: Inst, args: readonly Operand[]): Const | undefined;
  /** The parts of a `record` or `array` instruction, or of such a constant. */
  aggregateOf(value: Operand): Aggregate | undefined;
  /** What the instruction gives with this as its first operand, if it cannot fail and looks inside no part. */
  evaluateOn(inst: Inst, first: Aggregate): Operand | Aggregate | undefined;
  constantsOf(fn: Func): Constants;
  /** Runs the function's loops and chains of steps that read only constants. Each is tried once in a compilation. */
  regionsOf(fn: Func): Regions | undefined;
  /** `--fold-code`: the instructions that one loop or call may be unfolded into. */
  readonly codeBudget: number;
  /** A text that two constants share just if no program can tell them apart. */
  keyOf(value: Const): string;
  /** Whether a constant is within `--fold-result`, and so may be written out at each use. */
  isSmall(value: Const): boolean;
  /** Whether it is an empty map, set or queue, which is better made anew than copied at its first update. */
  isBlank(value: Const): boolean;
}

/** What it learns of results is a truth about the program, so it outlives every edit. */
export const evaluator: Analysis<Evaluator> = {
  name: "evaluator",
  compute: (_module, context) => new ModuleEvaluator(context),
  update: () => {},
};

/** A call with one of these is not tried. Unknown code is: the machine stops at the first effect. */
const NOT_FOLDED = IMPURE | Effect.Identity | Effect.NeverFold;

class ModuleEvaluator implements Evaluator, CallOracle {
  private readonly results = new Map<string, ConstantFact>();
  private readonly tried = new WeakSet<object>();
  private readonly keys = new WeakMap<object, string>();

  constructor(private readonly context: PassContext) {}

  get codeBudget(): number {
    return this.context.settings.foldBudgets.code ?? DEFAULT_FOLD_BUDGETS.code;
  }

  regionsOf(fn: Func): Regions | undefined {
    return solveRegions(fn, this, this.tried, this.context);
  }

  keyOf({ attr }: Const): string {
    if (typeof attr !== "object" || attr === null) return printConstant(attr);
    if (!this.keys.has(attr)) this.keys.set(attr, printConstant(attr));
    return this.keys.get(attr) as string;
  }

  evaluate(inst: Inst, args: readonly Operand[], briefly = false): Const | undefined {
    const values: Value[] = [];
    for (const arg of args) {
      if (arg.op !== "const") return undefined;
      values.push(arg.attr);
    }
    const { stateful, calls } = OPS[inst.op];
    if (stateful || !this.isWorthRunning(inst)) return undefined;
    const result = this.context.analyses.get(calls ? folder : localFolder).fold(inst, values, briefly && calls);
    return result.op === "const" ? result : undefined;
  }

  evaluateBriefly(inst: Inst, args: readonly Operand[]): Const | undefined {
    return this.evaluate(inst, args, true);
  }

  aggregateOf(value: Operand): Aggregate | undefined {
    if (value.op === "const") {
      const shape = shapeOf(value.attr);
      if (shape === undefined) return undefined;
      return { op: "aggregate", shape, parts: (partsOf(value.attr) ?? []).map(constant) };
    }
    if ((value.op !== "record" && value.op !== "array") || value.args.length > MAX_PARTS) return undefined;
    return { op: "aggregate", shape: value.attr ?? value.args.length, parts: value.args };
  }

  evaluateOn(inst: Inst, { shape, parts }: Aggregate): Operand | Aggregate | undefined {
    if (!isStructural(inst)) return undefined;
    const result = runOnShape(inst, shape, parts, inst.args.slice(1), this.context.analyses.get(localFolder));
    return result?.op === "built" ? { op: "aggregate", shape: result.shape, parts: result.parts } : result;
  }

  constantsOf(fn: Func): Constants {
    const { module, analyses } = this.context;
    const rules = new ConstantRules(module, analyses.get(folder), this);
    const solution = new Solution(fn, rules);
    const { result = VARYING } = solution;
    const sharpensResult = result !== VARYING && !factEq.equals(result, this.resultOf(fn.name));
    if (sharpensResult) this.results.set(fn.name, result);
    return new Solved(solution, rules, sharpensResult, this.context);
  }

  isSmall({ attr }: Const): boolean {
    return literalSize(attr, this.context.settings.foldBudgets.result) < Infinity;
  }

  isBlank({ attr }: Const): boolean {
    return attr instanceof Collection && attr.size === 0;
  }

  isWorthRunning(inst: Inst): boolean {
    return !OPS[inst.op].calls || (this.context.analyses.get(effects).of(inst) & NOT_FOLDED) === 0;
  }

  resultOf(callee: string): ConstantFact {
    return this.results.get(callee) ?? VARYING;
  }
}

class Solved implements Constants {
  constructor(
    private readonly solution: Solution<ConstantFact>,
    private readonly rules: ConstantRules,
    readonly sharpensResult: boolean,
    private readonly context: PassContext,
  ) {}

  valueOf(value: Operand): Const | undefined {
    const fact = this.solution.of(value);
    return fact.op === "const" ? fact : undefined;
  }

  isReached(block: Block): boolean {
    return this.solution.isReached(block);
  }

  mustRun(inst: Inst): boolean {
    return this.rules.unproven?.has(inst) ?? false;
  }

  refusalOf(inst: Inst): ReturnType<Constants["refusalOf"]> {
    if (constantsOf(inst.args, this.solution).includes(undefined)) return undefined;
    const refusal = this.rules.refusals?.get(inst);
    if (refusal || (this.valueOf(inst) && !this.mustRun(inst))) return refusal;
    return { fails: false, reason: `it ${describeEffects(this.context.analyses.get(effects).of(inst))}` };
  }
}

/** Enough for a remark to show, or a hash to tell apart. */
const SHORT = 16;

/** The constant as IR text has it, unless it is large. */
export function shortText({ attr }: Const): string | undefined {
  return literalSize(attr, SHORT) < Infinity ? printConstant(attr) : undefined;
}

/** The names of the functions that a constant holds, however deep. */
export function functionsIn({ attr }: Const): string[] {
  const names: string[] = [];
  forEachClosureIn(attr, ({ name }) => names.push(name));
  return names;
}
