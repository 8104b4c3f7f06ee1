/**
 * What branches prove. Inside `if i < n`, `i` is below the top of `n`'s range; inside `if x != None`, `x` is not None.
 * A guard holds in every block that its branch edge dominates, because a value never changes once it is defined.
 * An operation that would have failed on None is a guard for what follows it.
 */
import { type Block, Dominators, type Func, filled, type Module, OPS, type Operand } from "@shapec/ir";
import type { Fact } from "./fact.ts";
import { type Narrowing, type Proof, proofsOf, withoutNone } from "./proofs.ts";

interface Guard {
  readonly block: number;
  /** The instruction of that block after which it holds, or -1. */
  readonly position: number;
  readonly narrow: Narrowing;
}

/** How many of a value's guards one use looks at. A long chain of tests would otherwise cost quadratic time. */
const MAX_TRIED = 8;

export class Guards {
  /** By block, what each way out of its branch proves. */
  readonly proofs: (readonly (readonly Proof[])[] | undefined)[];
  /** By value, in the order of blocks. */
  private readonly byValue: (Guard[] | undefined)[];
  /** By value, the latest tests that found it less than another. */
  private readonly upperBounds = new Map<Operand, { block: number; bound: Operand }[]>();
  private readonly dominators: Dominators;

  constructor(module: Module, fn: Func) {
    this.byValue = new Array(fn.valueCount);
    this.dominators = new Dominators(fn);
    this.proofs = fn.blocks.map(({ exit: { op, value } }) =>
      op === "branch" ? [proofsOf(module, value, true), proofsOf(module, value, false)] : undefined,
    );
    const entries = filled(fn.blocks.length, 0);
    for (const block of fn.blocks) {
      const parent = this.dominators.parent[block.index];
      const proofs = entries[block.index] === 1 ? this.proofs[parent] : undefined;
      if (proofs)
        for (const proof of proofs[fn.blocks[parent].exit.edges[0].target === block ? 0 : 1])
          this.learn(proof, block.index);
      block.insts.forEach(({ op, args }, position) => {
        for (let i = 0; i < OPS[op].refusesNone; i++) this.learnNotNone(args[i], block.index, position);
      });
      for (const { target } of block.exit.edges) entries[target.index]++;
    }
  }

  has(value: Operand): boolean {
    return this.byValue[value.id] !== undefined;
  }

  narrow(fact: Fact, value: Operand, { index }: Block, position: number, read: (operand: Operand) => Fact): Fact {
    const guards = this.byValue[value.id];
    if (!guards) return fact;
    let end = 0;
    for (let high = guards.length; end < high; ) {
      const middle = (end + high) >> 1;
      const guard = guards[middle];
      if (guard.block < index || (guard.block === index && guard.position < position)) end = middle + 1;
      else high = middle;
    }
    let narrowed = fact;
    for (let i = Math.max(0, end - MAX_TRIED); i < end; i++) {
      if (this.dominators.dominates(guards[i].block, index)) narrowed = guards[i].narrow(narrowed, read);
    }
    return narrowed;
  }

  /** The values that this one is known to be less than. */
  boundsOf(value: Operand, { index }: Block): Operand[] {
    const bounds = this.upperBounds.get(value) ?? [];
    return bounds.filter(({ block }) => this.dominators.dominates(block, index)).map(({ bound }) => bound);
  }

  private add(value: Operand, guard: Guard): void {
    if (value.op === "const") return;
    const guards = this.byValue[value.id];
    if (guards) guards.push(guard);
    else this.byValue[value.id] = [guard];
  }

  private learnNotNone(value: Operand, block: number, position: number): void {
    if (value.op === "const" || OPS[value.op].refusesNone === 2) return;
    const last = this.byValue[value.id]?.at(-1);
    if (last?.narrow === withoutNone && this.dominators.dominates(last.block, block)) return;
    this.add(value, { block, position, narrow: withoutNone });
  }

  private learn({ value, narrow, below }: Proof, block: number): void {
    this.add(value, { block, position: -1, narrow });
    if (below)
      this.upperBounds.set(value, [...(this.upperBounds.get(value) ?? []).slice(-MAX_TRIED), { block, bound: below }]);
  }
}
