/**
 * The solver of the analyses of one function: sparse conditional propagation (Wegman and Zadeck, 1991). It only reads. Most
 * analyses are a `Domain` of a `Solution`: a lattice and a transfer function. One whose facts grow in place extends `Solver`.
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

const NO_TABLE = new Int32Array(0);

/** Decides what is evaluated when. The facts are the subclass's. */
export abstract class Solver {
  /** By block index: a bit for each edge that can be taken, and `REACHED`. */
  private readonly states: number[];
  /** When each value last changed, or 0. Lent only while it solves. */
  protected changed: Int32Array = NO_TABLE;
  protected clock = 0;
  /** The first header whose parameters have changed since its visit, and the last block that leads back to any such. */
  private staleHeader = 0;
  private lastLatch = 0;
  private latches: Int32Array | undefined = undefined;

  constructor(
    readonly fn: Func,
    private readonly maxTurns: number,
  ) {
    this.states = filled(fn.blocks.length, 0);
  }

  /** Evaluates the instructions that are stale. `since` is when the block was last visited, or 0. */
  protected abstract evaluate(block: Block, since: number): void;
  protected abstract mayTake(block: Block, isFirst: boolean, since: number): boolean;
  /** Joins an argument of the block's edge into its parameter, and gives whether that has changed. */
  protected abstract pass(from: Block, edge: number, position: number): boolean;
  protected abstract giveUp(param: Operand): void;

  isReached(block: Block): boolean {
    return this.states[block.index] !== 0;
  }

  protected isTaken(block: Block, edge: number): boolean {
    return (this.states[block.index] & (1 << edge)) !== 0;
  }

  /** It may be called again, and then takes the blocks that it has reached for visited. */
  protected solve(): void {
    const { states } = this;
    const { blocks, valueCount } = this.fn;
    const { lent } = scratch;
    const visited = scratch.ints(blocks.length);
    if (states[0] !== 0) for (let at = 0; at < blocks.length; at++) if (states[at] !== 0) visited[at] = 1;
    states[0] |= REACHED;
    this.changed = scratch.ints(valueCount);
    this.clock = 2;
    this.latches = undefined;
    let turns: Int32Array | undefined;
    for (let at = 0; at < blocks.length; at++) {
      if (states[at] !== 0) {
        const since = visited[at];
        this.evaluate(blocks[at], since);
        visited[at] = this.clock++;
        this.leave(blocks[at], since);
      }
      const header = this.staleHeader;
      if (header === 0 || at < this.lastLatch) continue;
      turns ??= scratch.ints(blocks.length);
      if (++turns[header] > this.maxTurns) for (const param of blocks[header].params) this.giveUp(param);
      this.staleHeader = this.lastLatch = 0;
      at = header - 1;
    }
    scratch.lent = lent;
  }

  protected hasChanged({ id }: Operand, since: number): boolean {
    return id >= 0 && this.changed[id] > since;
  }

  protected isStale(args: readonly Operand[], since: number): boolean {
    for (const { id } of args) if (id >= 0 && this.changed[id] > since) return true;
    return false;
  }

  protected leave(block: Block, since: number): void {
    const { states, changed } = this;
    const { op, edges } = block.exit;
    for (let i = 0; i < edges.length; i++) {
      const { target, args } = edges[i];
      const isNew = (states[block.index] & (1 << i)) === 0;
      if (isNew && op === "branch" && !this.mayTake(block, i === 0, since)) continue;
      states[block.index] |= 1 << i;
      states[target.index] |= REACHED;
      const closesLoop = target.index <= block.index;
      for (let k = 0; k < args.length; k++) {
        if (!isNew && (args[k].id < 0 || changed[args[k].id] <= since)) continue;
        if (this.pass(block, i, k) && closesLoop) this.goRoundAgain(target.index);
      }
    }
  }

  protected goRoundAgain(header: number): void {
    if (this.staleHeader === 0 || header < this.staleHeader) this.staleHeader = header;
    this.lastLatch = Math.max(this.lastLatch, this.latchOf(header));
  }

  /** The index of the last block with an edge to this one. */
  protected latchOf(header: number): number {
    this.latches ??= lastLatches(this.fn);
    return this.latches[header];
  }
}

export class Solution<Fact> extends Solver {
  /** What the function returns; undefined if it never does. */
  result: Fact | undefined = undefined;
  private readonly facts: (Fact | undefined)[];

  constructor(
    fn: Func,
    private readonly domain: Domain<Fact>,
    /** The facts of the function's parameters, where a caller knows them. */
    given?: readonly Fact[],
  ) {
    super(fn, MAX_TURNS);
    this.facts = new Array<Fact | undefined>(fn.valueCount);
    const { params } = fn.blocks[0];
    for (let i = 0; i < params.length; i++) this.facts[params[i].id] = given?.[i] ?? domain.anything;
    this.solve();
  }

  /** Values in blocks that are never reached may be anything. */
  of(operand: Operand): Fact {
    return operand.op === "const" ? this.domain.ofConstant(operand) : (this.facts[operand.id] ?? this.domain.anything);
  }

  /** On its own, because V8 compiles a long block's loop in mid-run, and would bail out of what follows at every call. */
  protected evaluate(block: Block, since: number): void {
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

  protected override leave(block: Block, since: number): void {
    const { op, value } = block.exit;
    if (op !== "return") super.leave(block, since);
    else this.result = this.result ? this.domain.join(this.result, this.of(value)) : this.of(value);
  }

  protected mayTake(block: Block, isFirst: boolean): boolean {
    return this.domain.mayTake(block, isFirst, this);
  }

  protected pass(from: Block, edge: number, position: number): boolean {
    const { target, args } = from.exit.edges[edge];
    const { domain } = this;
    const fact = domain.passed ? domain.passed(args[position], from, edge, this) : this.of(args[position]);
    return this.lower(target.params[position], fact, target.index <= from.index);
  }

  protected giveUp(param: Operand): void {
    this.lower(param, this.domain.anything, false);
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
}

/** By block index: the last block with an edge to it. */
function lastLatches({ blocks }: Func): Int32Array {
  const latches = scratch.ints(blocks.length);
  for (const { index, exit } of blocks) for (const { target } of exit.edges) latches[target.index] = index;
  return latches;
}
