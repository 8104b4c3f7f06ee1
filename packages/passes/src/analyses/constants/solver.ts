/**
 * Sparse conditional constant propagation (Wegman and Zadeck, 1991) over the lattice in lattice.ts. It only reads.
 *
 * One sweep in reverse postorder settles all but what flows round a loop; only then are use lists built. It ends
 * because each value is joined with its old fact, so it only descends, and the lattice has finite height.
 */

import { type Block, type Func, filled, type Inst, type Operand, type Param } from "@shapec/ir";
import { isTruthy } from "@shapec/runtime";
import { addsLength, type Fact, factLattice, VARYING } from "./lattice.ts";

export interface Transfer {
  /** The fact of an instruction's result. */
  transfer(inst: Inst, block: Block, solution: Solution): Fact;
}

/** An instruction, the parameter that an edge passes the value to, or a block's exit. */
interface UseLink {
  readonly user: Inst | Param | undefined;
  readonly block: Block;
  /** For a parameter: the bit of its edge. */
  readonly edge: number;
  readonly next: UseLink | undefined;
}

const VISITED = 4;
const REACHED = 8;

export class Solution {
  /** What the function returns; undefined if it never does. */
  result: Fact | undefined = undefined;
  private readonly facts: (Fact | undefined)[];
  /** By block index: a bit for each edge that can be taken, `VISITED` and `REACHED`. */
  private readonly states: number[];
  private readonly lowered: Operand[] = [];
  private readonly reached: Block[] = [];
  private sweeping = true;

  constructor(
    readonly fn: Func,
    private readonly rules: Transfer,
  ) {
    this.facts = new Array<Fact | undefined>(fn.valueCount);
    this.states = filled(fn.blocks.length, 0);
    for (const param of fn.blocks[0].params) this.facts[param.id] = VARYING;
    this.states[0] = REACHED;
    for (const block of fn.blocks) if (this.isReached(block)) this.visit(block);
    this.sweeping = false;
    if (this.lowered.length > 0) this.settle();
  }

  /** Values in blocks that are never reached are `VARYING`. */
  of(operand: Operand): Fact {
    return operand.op === "const" ? operand : (this.facts[operand.id] ?? VARYING);
  }

  isReached(block: Block): boolean {
    return this.states[block.index] !== 0;
  }

  private visit(block: Block): void {
    this.states[block.index] |= VISITED;
    this.evaluate(block);
    this.leave(block);
  }

  /** On its own, because V8 compiles a long block's loop in mid-run, and would bail out of what follows at every call. */
  private evaluate(block: Block): void {
    for (const inst of block.insts) this.facts[inst.id] = this.rules.transfer(inst, block, this);
  }

  private leave(block: Block): void {
    const { op, value, edges } = block.exit;
    const fact = this.of(value);
    if (op === "return") this.result = this.result ? factLattice.join(this.result, fact) : fact;
    for (let i = 0; i < edges.length; i++) {
      if (this.states[block.index] & (1 << i)) continue;
      if (op === "branch" && fact.op === "const" && isTruthy(fact.attr) !== (i === 0)) continue;
      this.states[block.index] |= 1 << i;
      const { target, args } = edges[i];
      if (!this.isReached(target) && !this.sweeping) this.reached.push(target);
      this.states[target.index] |= REACHED;
      for (let k = 0; k < args.length; k++) this.lower(target.params[k], this.of(args[k]), target);
    }
  }

  private lower(value: Operand, fact: Fact, block: Block): void {
    const old = this.facts[value.id];
    const joined = old ? factLattice.join(old, fact) : fact;
    if (joined === old) return;
    const isLate = (this.states[block.index] & VISITED) !== 0;
    // An array that grows round a loop would take a turn for each length that it passes.
    this.facts[value.id] = isLate && old && addsLength(old, joined) ? VARYING : joined;
    if (isLate) this.lowered.push(value);
  }

  private settle(): void {
    const uses = findUses(this.fn);
    for (;;) {
      const value = this.lowered.pop();
      if (value) {
        for (let use = uses[value.id]; use; use = use.next) this.revisit(use, value);
        continue;
      }
      const block = this.reached.pop();
      if (!block) return;
      this.visit(block);
    }
  }

  private revisit({ user, block, edge }: UseLink, value: Operand): void {
    const state = this.states[block.index];
    if (!(state & VISITED)) return;
    if (!user) this.leave(block);
    else if (user.op === "param") {
      if (state & edge) this.lower(user, this.of(value), block.exit.edges[edge - 1].target);
    } else if (this.facts[user.id] !== VARYING) this.lower(user, this.rules.transfer(user, block, this), block);
  }
}

function findUses(fn: Func): (UseLink | undefined)[] {
  const uses = new Array<UseLink | undefined>(fn.valueCount);
  for (const block of fn.blocks) {
    for (const user of block.insts) {
      for (const { id } of user.args) if (id >= 0) uses[id] = { user, block, edge: 0, next: uses[id] };
    }
    const { value, edges } = block.exit;
    if (value.id >= 0) uses[value.id] = { user: undefined, block, edge: 0, next: uses[value.id] };
    for (let i = 0; i < edges.length; i++) {
      const { target, args } = edges[i];
      for (let k = 0; k < args.length; k++) {
        const { id } = args[k];
        if (id >= 0) uses[id] = { user: target.params[k], block, edge: 1 << i, next: uses[id] };
      }
    }
  }
  return uses;
}
