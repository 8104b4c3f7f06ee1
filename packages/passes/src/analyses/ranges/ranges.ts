/**
 * The kinds and ranges of one function's values. They hold for any arguments, since no declared type is trusted: all that
 * is known comes from constants, from what operators give, and from the tests on the way to a block.
 */
import { type Block, type Func, type Inst, type Loop, OPS, type Operand, type Param, sizeOf } from "@shapec/ir";
import type { FunctionAnalysis, PassContext } from "../../api/pass.ts";
import { Solution } from "../dataflow.ts";
import { dominators } from "../flow-graph.ts";
import { Guards } from "./guards.ts";
import { ANYTHING, type RangeFact, type ValueRange } from "./lattice.ts";
import { RangeRules } from "./rules.ts";

export interface Ranges {
  /** What is known of the value; more within a block that tests of it lead to. */
  of(value: Operand, within?: Block): ValueRange;
  /** False only if no run gets there. */
  isReached(block: Block): boolean;
  /** Whether its operands' ranges show that the instruction, which is in this block, only gives a result. */
  cannotFail(inst: Inst, block: Block): boolean;
  /** Whether the loop has only so many turns, because each moves an int the same way. Inner loops are not looked at. */
  ends(loop: Loop): boolean;
  /** The ranges within the function that a `call` in this block calls, for that call's arguments. */
  inside(call: Inst, block: Block): Ranges;
}

export const ranges: FunctionAnalysis<Ranges> = {
  name: "ranges",
  compute: (fn, context) => rangesOf(fn, context, undefined),
  isTransient: true,
};

/** A larger function is mostly the top levels of many modules, which run once, and would be solved again after each edit. */
const MAX_SIZE = 4_000;

function rangesOf(fn: Func, context: PassContext, given: readonly RangeFact[] | undefined): Ranges {
  if (sizeOf(fn) <= MAX_SIZE) return new FunctionRanges(fn, context, given);
  return {
    of: () => ANYTHING,
    isReached: () => true,
    cannotFail: () => false,
    ends: () => false,
    inside: (call) => rangesOf(calleeOf(call, context), context, undefined),
  };
}

function calleeOf({ op, attr }: Inst, { module }: PassContext): Func {
  const callee = op === "call" ? module.functions.get(attr) : undefined;
  if (!callee) throw new Error("`inside` takes a `call` instruction");
  return callee;
}

class FunctionRanges implements Ranges {
  private readonly guards: Guards;
  private readonly rules: RangeRules;
  private readonly solution: Solution<RangeFact>;

  constructor(
    fn: Func,
    private readonly context: PassContext,
    given: readonly RangeFact[] | undefined,
  ) {
    this.guards = new Guards(fn, context.analyses.of(dominators, fn));
    this.rules = new RangeRules(context.module, this.guards);
    this.solution = new Solution(fn, this.rules, given);
  }

  of(value: Operand, within?: Block): RangeFact {
    return within ? this.guards.at(value, within, this.solution) : this.solution.of(value);
  }

  isReached(block: Block): boolean {
    return this.solution.isReached(block);
  }

  cannotFail(inst: Inst, block: Block): boolean {
    return this.rules.cannotFail(inst, block, this.solution);
  }

  ends({ header, blocks }: Loop): boolean {
    const latches = blocks.filter(
      (block) => this.isReached(block) && block.exit.edges.some(({ target }) => target === header),
    );
    const moves = (param: Param, at: number, sign: number): boolean =>
      latches.every((latch) =>
        latch.exit.edges.every(
          ({ target, args }) => target !== header || this.stepOf(args[at], param, latch) * sign > 0,
        ),
      );
    return latches.length === 0 || header.params.some((param, at) => moves(param, at, 1) || moves(param, at, -1));
  }

  inside(call: Inst, block: Block): Ranges {
    const callee = calleeOf(call, this.context);
    return rangesOf(
      callee,
      this.context,
      call.args.map((arg) => this.of(arg, block)),
    );
  }

  /** 1 if `next` is always a greater int than `param`, -1 if it is a smaller one. There are only so many small ints. */
  private stepOf(next: Operand, param: Param, latch: Block): number {
    const { operator } = OPS[next.op];
    if (next.args.length !== 2 || next.args[0] !== param || !this.of(next).isSmallInt) return 0;
    const from = this.of(param, latch);
    const by = this.of(next.args[1], latch);
    if (!from.isSmallInt || !by.isSmallInt) return 0;
    const sign = by.low > 0 ? 1 : by.high < 0 ? -1 : 0;
    if (operator === "add" || operator === "sub") return operator === "add" ? sign : -sign;
    if (from.low <= 0) return 0;
    if (operator === "mul" || operator === "div") return by.low < 2 ? 0 : operator === "mul" ? 1 : -1;
    return next.op === "shr" && by.low > 0 && by.high < 64 ? -1 : 0;
  }
}
