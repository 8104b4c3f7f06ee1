/**
 * The solver of the analyses of one function: sparse conditional propagation (Wegman and Zadeck, 1991). An analysis is a
 * `Domain`: a lattice and a transfer function. It only reads.
 *
 * One sweep in reverse postorder settles all but what flows round a loop; only then are use lists built. It ends
 * because each value is joined with its old fact, and `widen` lets no fact change for ever.
 */

import { type Block, type Const, type Func, filled, type Inst, OPS, type Operand, type Param } from "@shapec/ir";
import type { JoinSemilattice } from "fp-ts/JoinSemilattice";

/** `join` gives its first operand itself when the second adds nothing, so that a change is an identity test. */
export interface Domain<Fact> extends JoinSemilattice<Fact> {
  /** What is true of every value. */
  readonly anything: Fact;
  ofConstant(value: Const): Fact;
  /** The fact of an instruction's result. */
  transfer(inst: Inst, block: Block, solution: Solution<Fact>): Fact;
  /** Whether the block's branch can take its first edge, or its second. */
  mayTake(block: Block, isFirst: boolean, solution: Solution<Fact>): boolean;
  /** Stands for `joined` when a fact changes after its block was visited. */
  widen(old: Fact, joined: Fact, closesLoop: boolean): Fact;
  /**
   * The fact of an argument on one of the block's edges, for a domain that learns from tests. In such a domain, the uses
   * of one operand of a comparison depend on the other operand too.
   */
  passed?(value: Operand, block: Block, edge: number, solution: Solution<Fact>): Fact;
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

export class Solution<Fact> {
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
    private readonly domain: Domain<Fact>,
    /** The facts of the function's parameters, where a caller knows them. */
    given?: readonly Fact[],
  ) {
    this.facts = new Array<Fact | undefined>(fn.valueCount);
    this.states = filled(fn.blocks.length, 0);
    const { params } = fn.blocks[0];
    for (let i = 0; i < params.length; i++) this.facts[params[i].id] = given?.[i] ?? domain.anything;
    this.states[0] = REACHED;
    for (const block of fn.blocks) if (this.isReached(block)) this.visit(block);
    this.sweeping = false;
    if (this.lowered.length > 0) this.settle();
  }

  /** Values in blocks that are never reached may be anything. */
  of(operand: Operand): Fact {
    return operand.op === "const" ? this.domain.ofConstant(operand) : (this.facts[operand.id] ?? this.domain.anything);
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
    for (const inst of block.insts) this.facts[inst.id] = this.domain.transfer(inst, block, this);
  }

  private leave(block: Block): void {
    const { op, value, edges } = block.exit;
    if (op === "return") this.result = this.result ? this.domain.join(this.result, this.of(value)) : this.of(value);
    for (let i = 0; i < edges.length; i++) {
      if (this.states[block.index] & (1 << i)) continue;
      if (op === "branch" && !this.domain.mayTake(block, i === 0, this)) continue;
      this.states[block.index] |= 1 << i;
      const { target, args } = edges[i];
      if (!this.isReached(target) && !this.sweeping) this.reached.push(target);
      this.states[target.index] |= REACHED;
      for (let k = 0; k < args.length; k++) this.pass(args[k], target.params[k], block, i);
    }
  }

  private pass(value: Operand, param: Param, from: Block, edge: number): void {
    const { target } = from.exit.edges[edge];
    const fact = this.domain.passed ? this.domain.passed(value, from, edge, this) : this.of(value);
    this.lower(param, fact, target, target.index <= from.index);
  }

  private lower(value: Operand, fact: Fact, block: Block, closesLoop: boolean): void {
    const old = this.facts[value.id];
    const joined = old ? this.domain.join(old, fact) : fact;
    if (joined === old) return;
    const isLate = (this.states[block.index] & VISITED) !== 0;
    this.facts[value.id] = isLate && old ? this.domain.widen(old, joined, closesLoop) : joined;
    if (isLate) this.lowered.push(value);
  }

  private settle(): void {
    const uses = findUses(this.fn);
    for (;;) {
      const value = this.lowered.pop();
      if (value) {
        for (let use = uses[value.id]; use; use = use.next) {
          this.revisit(use, value);
          if (!this.domain.passed || !use.user || !OPS[use.user.op].relation) continue;
          const other = use.user.args[use.user.args[0] === value ? 1 : 0];
          for (let more = other.id < 0 ? undefined : uses[other.id]; more; more = more.next) this.revisit(more, other);
        }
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
      if (state & edge) this.pass(value, user, block, edge - 1);
    } else if (this.facts[user.id] !== this.domain.anything)
      this.lower(user, this.domain.transfer(user, block, this), block, false);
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
