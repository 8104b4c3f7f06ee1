/**
 * Uses what a taken branch or match arm proves, in the code that it dominates.
 *
 *   %1 = is #Side::Buy{0}(%0)
 *   branch %1, b1, b2
 * b1:
 *   %2 = is #Side::Sell{0}(%0)     =>   false
 *
 * Sound because SSA values never change, and the block is entered only by that edge. `==` proves less than it seems:
 * after `x == 3`, x may be `3.0`, and after `x == "a"` a char. So x itself is replaced only by a constant that equals
 * nothing else; otherwise only its comparisons are settled. One that may run the module's own `eq` proves nothing.
 */

import {
  type Block,
  type Const,
  type Dominators,
  dominators,
  effects,
  evaluator,
  evidentKind,
  type Func,
  type FunctionPass,
  type Inst,
  type Layout,
  newInst,
  OPS,
  type Operand,
  type PassContext,
  resolve,
  useCounts,
} from "../plugin-interface.ts";
import { entriesOf } from "./shared/entries.ts";

/** Holds in `block` and all that it dominates. */
interface Proof {
  readonly block: number;
  readonly truthy?: boolean;
  readonly exactly?: Const;
  /** An int that the value equals, though it may be of another numeric kind. */
  readonly equals?: Const;
  readonly layout?: Layout;
}

export const branchFacts: FunctionPass = {
  name: "branch-facts",
  description: "uses what a taken branch or match arm proves",
  preserves: [effects],
  run(fn: Func, context: PassContext): void {
    if (fn.blocks.length < 3) return;
    const uses = context.analyses.of(useCounts, fn);
    if (hasRetestedValue(fn, uses)) new Prover(fn, uses, context).run();
  },
};

/** Most branches prove nothing about a value that is looked at again. */
function hasRetestedValue(fn: Func, uses: readonly number[]): boolean {
  return fn.blocks.some(
    ({ exit: { op, value } }) => op === "branch" && (uses[value.id] > 1 || uses[(subjectOf(value) ?? value).id] > 1),
  );
}

function subjectOf(test: Operand): Operand | undefined {
  if (test.op === "is" || test.op === "is_none") return test.args[0];
  if (test.op !== "eq" && test.op !== "ne") return undefined;
  const left = test.args[0];
  const right = test.args[1];
  return (left.op === "const") === (right.op === "const") ? undefined : left.op === "const" ? right : left;
}

const emptyRecords = new WeakMap<Layout, Const>();

class Prover {
  private readonly dominators: Dominators;
  /** By value id. */
  private readonly proofs: (Proof | undefined)[];
  /** Of the proofs that hold in the current block. Where there is none, there is nothing to rewrite. */
  private outermost: Proof | undefined = undefined;
  private here = 0;

  constructor(
    private readonly fn: Func,
    private readonly uses: readonly number[],
    private readonly context: PassContext,
  ) {
    this.dominators = context.analyses.of(dominators, fn);
    this.proofs = context.scratch.table(fn.valueCount);
  }

  run(): void {
    const entries = entriesOf(this.fn, this.context);
    for (this.here of this.dominators.preorder()) {
      if (this.outermost && !this.dominators.dominates(this.outermost.block, this.here)) this.outermost = undefined;
      const { exit } = this.fn.blocks[this.dominators.parent[this.here]];
      if (entries[this.here] === 1 && exit.op === "branch")
        this.assume(resolve(exit.value), exit.edges[0].target.index === this.here);
      if (this.outermost) this.rewrite(this.fn.blocks[this.here]);
    }
  }

  private assume(test: Operand, truthy: boolean): void {
    const { analyses, editor } = this.context;
    if (this.uses[test.id] > 1) {
      this.learn(test, { truthy, exactly: evidentKind(test) === "bool" ? editor.constant(truthy) : undefined });
    }
    const subject = subjectOf(test);
    if (!subject || this.uses[subject.id] === 1 || truthy === (test.op === "ne")) return;
    if (test.op === "is") {
      const layout = test.attr;
      this.learn(subject, { layout, exactly: layout.keys.length === 0 ? this.onlyValueOf(layout) : undefined });
    } else if (test.op === "is_none") this.learn(subject, { exactly: editor.constant(null) });
    else if (analyses.get(effects).isRemovable(test as Inst)) {
      const other = test.args[test.args[0] === subject ? 1 : 0] as Const;
      if (equalsOnlyItself(other, subject)) this.learn(subject, { exactly: other });
      else if (typeof other.attr === "number") this.learn(subject, { equals: other });
    }
  }

  private onlyValueOf(layout: Layout): Const | undefined {
    const { fn, context } = this;
    const value =
      emptyRecords.get(layout) ??
      context.analyses.get(evaluator).evaluate(newInst(fn, "record", layout, [], fn.span), []);
    if (value) emptyRecords.set(layout, value);
    return value;
  }

  /** An outer proof stays: in preorder it would otherwise be lost to the blocks that come after this one. */
  private learn(value: Operand, { truthy, exactly, equals, layout }: Omit<Proof, "block">): void {
    if (value.op === "const" || this.proofOf(value)) return;
    this.proofs[value.id] = { block: this.here, truthy, exactly, equals, layout };
    this.outermost ??= this.proofs[value.id];
  }

  private proofOf(value: Operand): Proof | undefined {
    const proof = value.id < 0 ? undefined : this.proofs[value.id];
    return proof && this.dominators.dominates(proof.block, this.here) ? proof : undefined;
  }

  private rewrite({ insts, exit }: Block): void {
    const { editor } = this.context;
    for (const inst of insts) {
      this.substitute(inst.args);
      const result = this.settle(inst);
      if (result) editor.replace(inst, result);
      else if (
        inst.op === "field" &&
        this.uses[inst.id] === 0 &&
        this.proofOf(inst.args[0])?.layout?.keys.includes(inst.attr)
      ) {
        // A payload that its arm does not use: only here is it known that reading it cannot fail.
        editor.remove(inst);
      }
    }
    // Edge arguments are left: a constant in place of the value would only keep a block parameter from being merged.
    const proof = this.proofOf(exit.value);
    if (exit.op === "branch" && proof?.truthy !== undefined && editor.rewrite())
      exit.value = editor.constant(proof.truthy);
    else if (proof?.exactly && editor.rewrite()) exit.value = proof.exactly;
  }

  private substitute(args: Operand[]): void {
    for (let i = 0; i < args.length; i++) {
      const exactly = this.proofOf(args[i])?.exactly;
      if (exactly && this.context.editor.rewrite()) args[i] = exactly;
    }
  }

  private settle(inst: Inst): Const | undefined {
    const { analyses, editor } = this.context;
    const { tests, relation } = OPS[inst.op];
    if (!tests) return undefined;
    if (!relation) {
      const outcome = outcomeOf(inst, this.proofOf(inst.args[0]));
      return outcome === undefined ? undefined : editor.constant(outcome);
    }
    const args = inst.args.map((arg) => this.proofOf(arg)?.equals ?? arg);
    return args.every(({ attr }) => typeof attr === "number")
      ? analyses.get(evaluator).evaluate(inst, args)
      : undefined;
  }
}

/** Of `is`, `is_none`, `not` or `truthy`. */
function outcomeOf(test: Inst, proof: Proof | undefined): boolean | undefined {
  const { layout, truthy } = proof ?? {};
  if (test.op === "is") return layout && layout === test.attr;
  if (test.op === "is_none") return layout || truthy ? false : undefined;
  return truthy === undefined ? undefined : truthy === (test.op === "truthy");
}

function equalsOnlyItself(other: Const, subject: Operand): boolean {
  const { attr: value } = other;
  if (typeof value === "number") return evidentKind(subject) === "int";
  // A char is one code point, which is at most two code units.
  if (typeof value === "string")
    return value.length === 0 || value.length > 2 || [...value].length === 2 || evidentKind(subject) === "string";
  if (typeof value !== "object" || value === null || !("layout" in value)) return typeof value === "boolean";
  return value.layout.variant !== "" && value.layout.keys.length === 0;
}
