/**
 * The solver of the analyses of one function: sparse conditional propagation (Wegman and Zadeck, 1991). An analysis is a
 * `Domain`: a lattice and a transfer function. It only reads.
 *
 * It sweeps the blocks in reverse postorder, and goes round a loop again while its header's parameters change, so what
 * follows a loop is evaluated once, with settled facts. A later turn evaluates only the instructions whose operands have
 * changed, which needs no use lists. It ends because a header is given up after so many turns.
 */

import { type Block, type Const, type Func, filled, type Inst, OPS, type Operand, scratch } from "@shapec/ir";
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
  /** Stands for `joined` when a fact changes on an edge that closes a loop. */
  widen(old: Fact, joined: Fact): Fact;
  /**
   * The fact of an argument on one of the block's edges, for a domain that learns from tests. In such a domain, the uses
   * of one operand of a comparison depend on the other operand too.
   */
  passed?(value: Operand, block: Block, edge: number, solution: Solution<Fact>): Fact;
}

const REACHED = 4;

/** Facts settle within a few turns, unless a long chain of variables hands a change on at each. */
const MAX_TURNS = 32;

export class Solution<Fact> {
  /** What the function returns; undefined if it never does. */
  result: Fact | undefined = undefined;
  private readonly facts: (Fact | undefined)[];
  /** By block index: a bit for each edge that can be taken, and `REACHED`. */
  private readonly states: number[];
  /** When each value last changed, and when each block was last visited, or 0. Lent only while it solves. */
  private readonly changed: Int32Array;
  private readonly visited: Int32Array;
  private clock = 1;
  /** The first header whose parameters have changed since its visit, and the last block that leads back to any such. */
  private staleHeader = 0;
  private lastLatch = 0;
  private latches: Int32Array | undefined = undefined;

  constructor(
    readonly fn: Func,
    private readonly domain: Domain<Fact>,
    /** The facts of the function's parameters, where a caller knows them. */
    given?: readonly Fact[],
  ) {
    const { lent } = scratch;
    this.facts = new Array<Fact | undefined>(fn.valueCount);
    this.states = filled(fn.blocks.length, 0);
    this.changed = scratch.ints(fn.valueCount);
    this.visited = scratch.ints(fn.blocks.length);
    const { params } = fn.blocks[0];
    for (let i = 0; i < params.length; i++) this.facts[params[i].id] = given?.[i] ?? domain.anything;
    this.states[0] = REACHED;
    this.solve();
    scratch.lent = lent;
  }

  /** Values in blocks that are never reached may be anything. */
  of(operand: Operand): Fact {
    return operand.op === "const" ? this.domain.ofConstant(operand) : (this.facts[operand.id] ?? this.domain.anything);
  }

  isReached(block: Block): boolean {
    return this.states[block.index] !== 0;
  }

  private solve(): void {
    const { blocks } = this.fn;
    let turns: Int32Array | undefined;
    for (let at = 0; at < blocks.length; at++) {
      if (this.states[at] !== 0) {
        const since = this.visited[at];
        this.evaluate(blocks[at], since);
        this.visited[at] = this.clock++;
        this.leave(blocks[at], since);
      }
      const header = this.staleHeader;
      if (header === 0 || at < this.lastLatch) continue;
      turns ??= scratch.ints(blocks.length);
      if (++turns[header] > MAX_TURNS)
        for (const param of blocks[header].params) this.lower(param, this.domain.anything, false);
      this.staleHeader = this.lastLatch = 0;
      at = header - 1;
    }
  }

  /** On its own, because V8 compiles a long block's loop in mid-run, and would bail out of what follows at every call. */
  private evaluate(block: Block, since: number): void {
    const { domain, facts, changed } = this;
    for (const inst of block.insts) {
      if (since === 0) facts[inst.id] = domain.transfer(inst, block, this);
      else if (this.isStale(inst.args, since)) {
        if (facts[inst.id] !== domain.anything) this.lower(inst, domain.transfer(inst, block, this), false);
        if (!domain.passed || !OPS[inst.op].relation) continue;
        for (const { id } of inst.args) if (id >= 0) changed[id] = this.clock;
      }
    }
  }

  private isStale(args: readonly Operand[], since: number): boolean {
    for (const { id } of args) if (id >= 0 && this.changed[id] > since) return true;
    return false;
  }

  private leave(block: Block, since: number): void {
    const { domain, states } = this;
    const { op, value, edges } = block.exit;
    if (op === "return") this.result = this.result ? domain.join(this.result, this.of(value)) : this.of(value);
    for (let i = 0; i < edges.length; i++) {
      const { target, args } = edges[i];
      if (states[block.index] & (1 << i)) {
        if (!this.isStale(args, since)) continue;
      } else if (op === "branch" && !domain.mayTake(block, i === 0, this)) continue;
      states[block.index] |= 1 << i;
      states[target.index] |= REACHED;
      const closesLoop = target.index <= block.index;
      for (let k = 0; k < args.length; k++) {
        const fact = domain.passed ? domain.passed(args[k], block, i, this) : this.of(args[k]);
        if (this.lower(target.params[k], fact, closesLoop) && closesLoop) this.goRoundAgain(target.index);
      }
    }
  }

  /** Gives whether the value's fact has changed. */
  private lower(value: Operand, fact: Fact, closesLoop: boolean): boolean {
    const old = this.facts[value.id];
    const joined = old ? this.domain.join(old, fact) : fact;
    if (joined === old) return false;
    this.facts[value.id] = closesLoop && old ? this.domain.widen(old, joined) : joined;
    this.changed[value.id] = this.clock;
    return true;
  }

  private goRoundAgain(header: number): void {
    this.latches ??= lastLatches(this.fn);
    if (this.staleHeader === 0 || header < this.staleHeader) this.staleHeader = header;
    if (this.latches[header] > this.lastLatch) this.lastLatch = this.latches[header];
  }
}

/** By block index: the last block with an edge to it. */
function lastLatches({ blocks }: Func): Int32Array {
  const latches = scratch.ints(blocks.length);
  for (const { index, exit } of blocks) for (const { target } of exit.edges) latches[target.index] = index;
  return latches;
}
