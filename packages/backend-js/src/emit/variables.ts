/**
 * Lets the values of one source variable share one JavaScript variable again, so that a loop reads `i = i + 1`.
 * A parameter joins its arguments, and an updated collection joins the one that it came from, unless one of them is
 * still needed where another is set.
 */

import {
  type Block,
  type Edge,
  type Exit,
  type Func,
  type Inst,
  OPS,
  type Operand,
  Sources,
  scratch,
} from "@shapec/ir";
import type { FunctionOwnership } from "@shapec/ownership";
import type { FunctionKinds } from "@shapec/passes";
import { mayNeedMark } from "./marks.ts";

/** Bounds on the work, past which values keep variables of their own. */
const MAX_VALUES = 64;
const STEPS_PER_INSTRUCTION = 40;

/** A variable is a list of the values that it holds in turn. Its tables are lent, and go by value id. */
export class Variables {
  /** Undefined for a value that is alone. */
  private readonly firsts: (Operand | undefined)[];
  private readonly nexts: (Operand | undefined)[];
  private liveness: Liveness | undefined = undefined;

  constructor(
    private readonly fn: Func,
    private readonly kinds: FunctionKinds,
    private readonly ownership: FunctionOwnership,
  ) {
    this.firsts = scratch.table(fn.valueCount);
    this.nexts = scratch.table(fn.valueCount);
    for (const { insts, exit } of fn.blocks) {
      for (const { target, args } of exit.edges)
        for (let i = 0; i < args.length; i++) if (args[i].op !== "const") this.join(target.params[i], args[i]);
      for (const inst of insts) if (isUpdate(inst) && inst.args[0].op !== "const") this.join(inst.args[0], inst);
    }
  }

  isAlone({ id }: Operand): boolean {
    return this.firsts[id] === undefined;
  }

  /** The first value of its variable. */
  firstOf(value: Operand): Operand {
    return this.firsts[value.id] ?? value;
  }

  /** The first name among the values of its variable. */
  nameOf(value: Operand): string | undefined {
    let named: Operand | undefined = this.firstOf(value);
    while (named && named.name === undefined) named = this.nexts[named.id];
    return named?.name;
  }

  /** Whether a value of its variable passes the test. */
  holds(value: Operand, test: (held: Operand) => boolean): boolean {
    let held: Operand | undefined = this.firstOf(value);
    while (held && !test(held)) held = this.nexts[held.id];
    return held !== undefined;
  }

  private join(one: Operand, other: Operand): void {
    const { firsts, nexts } = this;
    const [a, b] = [this.firstOf(one), this.firstOf(other)];
    if (a === b) return;
    const [name, otherName] = [this.nameOf(a), this.nameOf(b)];
    if ((name && otherName && name !== otherName) || this.sizeOf(a) + this.sizeOf(b) > MAX_VALUES) return;
    this.liveness ??= new Liveness(this.fn, this.kinds, this.ownership);
    let last = a;
    for (let x: Operand | undefined = a; x; x = nexts[x.id]) {
      for (let y: Operand | undefined = b; y; y = nexts[y.id]) if (this.liveness.clash(x.id, y.id)) return;
      last = x;
    }
    nexts[last.id] = b;
    firsts[a.id] = a;
    for (let y: Operand | undefined = b; y; y = nexts[y.id]) firsts[y.id] = a;
  }

  private sizeOf(first: Operand): number {
    let size = 0;
    for (let value: Operand | undefined = first; value; value = this.nexts[value.id]) size++;
    return size;
  }
}

function isUpdate({ op, name, args }: Inst): boolean {
  return op === "method" ? name !== undefined && name === args[0].name : Boolean(OPS[op].updates);
}

const PAST_THE_END = 2 ** 29;

/** Empty between calls. */
const pending: number[] = [];

class Liveness {
  /** By value id: the index of its block, and its position there. A parameter's is -1. */
  private readonly homes: Int32Array;
  private readonly starts: Int32Array;
  /** By value id, where its latest note is in `notes`, or 0. */
  private readonly latest: Int32Array;
  /**
   * Three numbers each: a block, a position up to which the value is needed there, and where its note before is. There is one
   * for each use. Once the value is traced, there is also one `PAST_THE_END` of each block after which it is needed.
   */
  private readonly notes = scratch.table<number>(1) as number[];
  private noteEnd = 1;
  private readonly isTraced: Int32Array;
  /** By block index, 1 more than the id of the last value that was found to be needed at its start, and at its end. */
  private readonly liveIn: Int32Array;
  private readonly liveOut: Int32Array;
  private readonly sources: Sources;
  private steps: number;

  constructor(
    fn: Func,
    private readonly kinds: FunctionKinds,
    private readonly ownership: FunctionOwnership,
  ) {
    const { valueCount, blocks } = fn;
    this.homes = scratch.ints(valueCount);
    this.starts = scratch.ints(valueCount);
    this.latest = scratch.ints(valueCount);
    this.isTraced = scratch.ints(valueCount);
    this.liveIn = scratch.ints(blocks.length);
    this.liveOut = scratch.ints(blocks.length);
    this.sources = new Sources(fn, scratch.ints(3 * blocks.length));
    this.steps = STEPS_PER_INSTRUCTION * (valueCount + blocks.length + 1000);
    for (const block of blocks) this.visit(block);
  }

  clash(a: number, b: number): boolean {
    if (this.steps-- < 0) return true;
    const order = this.homes[a] - this.homes[b] || this.starts[a] - this.starts[b];
    return order === 0 || (order < 0 ? this.outlasts(a, b) : this.outlasts(b, a));
  }

  private visit({ index, params, insts, exit }: Block): void {
    const { homes, starts } = this;
    const hasMarks = this.ownership.before.size > 0;
    for (const { id } of params) {
      homes[id] = index;
      starts[id] = -1;
    }
    for (const [position, inst] of insts.entries()) {
      homes[inst.id] = index;
      starts[inst.id] = position;
      for (const { id } of inst.args) this.note(id, index, position);
      if (hasMarks) this.noteMarks(inst, index, position);
    }
    this.note(exit.value.id, index, insts.length);
    if (hasMarks) this.noteMarks(exit, index, insts.length);
    for (const edge of exit.edges) {
      for (const { id } of edge.args) this.note(id, index, insts.length);
      if (hasMarks) this.noteMarks(edge, index, insts.length);
    }
  }

  /** The marks that ownership asks for read values too. */
  private noteMarks(point: Inst | Exit | Edge, block: number, position: number): void {
    const marks = this.ownership.before.get(point);
    if (!marks) return;
    for (const { value, within } of marks) {
      if (!mayNeedMark(value, this.kinds)) continue;
      this.note(value.id, block, position);
      for (const { id } of within) this.note(id, block, position);
    }
  }

  private note(id: number, block: number, position: number): void {
    if (id < 0) return;
    const { notes, noteEnd } = this;
    notes[noteEnd] = block;
    notes[noteEnd + 1] = position;
    notes[noteEnd + 2] = this.latest[id];
    this.latest[id] = noteEnd;
    this.noteEnd += 3;
  }

  /** Whether the first is needed after the second, which comes later, is defined. */
  private outlasts(id: number, later: number): boolean {
    const { notes } = this;
    const [home, start] = [this.homes[later], this.starts[later]];
    if (!this.isTraced[id]) this.trace(id);
    let [at, count] = [this.latest[id], 0];
    for (; at > 0 && (notes[at] !== home || notes[at + 1] <= start); at = notes[at + 2]) count++;
    this.steps -= count >> 4;
    return at > 0;
  }

  /** Walks back from the value's uses to its definition. */
  private trace(id: number): void {
    const { notes, liveOut } = this;
    this.isTraced[id] = 1;
    for (let at = this.latest[id]; at > 0; at = notes[at + 2]) this.enter(id, notes[at]);
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      this.steps--;
      if (liveOut[block] === id + 1) continue;
      liveOut[block] = id + 1;
      this.note(id, block, PAST_THE_END);
      this.enter(id, block);
    }
  }

  private enter(id: number, block: number): void {
    if (block === this.homes[id] || this.liveIn[block] === id + 1) return;
    this.liveIn[block] = id + 1;
    this.sources.pushTo(pending, block);
  }
}
