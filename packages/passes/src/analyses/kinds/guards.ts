/**
 * What branches prove. Inside `if i < n`, `i` is below the top of `n`'s range; inside `if x != None`, `x` is not None.
 * A guard holds in every block that its branch edge dominates, because a value never changes once it is defined.
 * An operation that would have failed on None is a guard for what follows it.
 */
import {
  appended,
  type Block,
  Dominators,
  type Func,
  filled,
  type Module,
  OPS,
  type Operand,
  scratch,
} from "@shapec/ir";
import { K, type KindFact, LENGTH, restrict } from "./fact.ts";
import { NO_ITEMS } from "./plan.ts";
import { type KnownValues, narrowedBy, relationOf, subjectAt, subjectsIn, testOf } from "./proofs.ts";

/** How many of a value's guards one use looks at. A long chain of tests would otherwise cost quadratic time. */
const MAX_TRIED = 8;
/** The same for the test of an index against a length. */
const MAX_BOUNDS = 32;

/**
 * A guard is two ints: a block, and the position of the instruction after which the value is not None. A negative position
 * says that the branch to that block has tested the value, as the subject `~position` of its test.
 */
export class KindGuards {
  /** By value id, where its guards start. They end where the next value's start, and are in the order of the blocks. */
  private readonly starts: number[];
  private readonly guards: number[];
  /** The blocks behind a comparison of a constant with what may be a list's length, by list. */
  private lengthTests: Map<Operand, number[]> | undefined = undefined;
  private readonly dominators: Dominators;

  constructor(
    private readonly module: Module,
    private readonly fn: Func,
  ) {
    const { lent } = scratch;
    this.dominators = new Dominators(fn);
    const found = scratch.ints(3 * mostGuardsIn(fn));
    const end = this.find(found);
    this.starts = filled(fn.valueCount + 1, 0);
    this.guards = filled((2 * end) / 3, 0);
    countByValue(found, end, this.starts);
    accumulate(this.starts);
    distribute(found, end, this.starts, this.guards);
    scratch.lent = lent;
  }

  /** Lists each guard after its value's id, and gives where the list ends. */
  private find(found: Int32Array): number {
    const { fn, dominators } = this;
    const entries = scratch.ints(fn.blocks.length);
    /** By value: one more than the block of its last guard, if that was an instruction. */
    const refusedIn = scratch.ints(fn.valueCount);
    let end = 0;
    const add = ({ id }: Operand, block: number, position: number): void => {
      if (id < 0) return;
      refusedIn[id] = position < 0 ? 0 : block + 1;
      found[end++] = id;
      found[end++] = block;
      found[end++] = position;
    };
    for (const { index, insts, exit } of fn.blocks) {
      const { op, value } = this.branchTo(index);
      const subjects = entries[index] === 1 && op === "branch" ? subjectsIn(value, this.outcomeAt(index)) : 0;
      for (let i = 0; i < subjects; i++) add(subjectAt(testOf(value), i), index, ~i);
      if (subjects === 2) this.noteLengthTest(testOf(value), index);
      for (let position = 0; position < insts.length; position++) {
        const { op, args } = insts[position];
        for (let i = 0, count = OPS[op].refusesNone; i < count; i++) {
          const arg = args[i];
          if (arg.id < 0 || OPS[arg.op].refusesNone === 2) continue;
          if (refusedIn[arg.id] === 0 || !dominators.dominates(refusedIn[arg.id] - 1, index)) add(arg, index, position);
        }
      }
      for (const { target } of exit.edges) entries[target.index]++;
    }
    return end;
  }

  private noteLengthTest({ args }: Operand, block: number): void {
    const length = args[0].id < 0 ? args[1] : args[1].id < 0 ? args[0] : undefined;
    if (!length || !isLength(this.module, length)) return;
    this.lengthTests ??= new Map();
    this.lengthTests.set(length.args[0], appended(this.lengthTests.get(length.args[0])?.slice(-MAX_TRIED), block));
  }

  private branchTo(block: number): Block["exit"] {
    return this.fn.blocks[this.dominators.parent[block]].exit;
  }

  private outcomeAt(block: number): boolean {
    return this.branchTo(block).edges[0].target.index === block;
  }

  has({ id }: Operand): boolean {
    return this.starts[id] !== this.starts[id + 1];
  }

  narrow(fact: KindFact, value: Operand, { index }: Block, position: number, known: KnownValues): KindFact {
    const { guards, dominators } = this;
    const end = this.endBefore(value, index, position);
    let narrowed = fact;
    for (let at = Math.max(this.starts[value.id], end - 2 * MAX_TRIED); at < end; at += 2) {
      const block = guards[at];
      const isTest = guards[at + 1] < 0;
      if (!(isTest || narrowed.kinds & K.None) || !dominators.dominates(block, index)) continue;
      narrowed = isTest
        ? narrowedBy(this.module, narrowed, this.branchTo(block).value, this.outcomeAt(block), ~guards[at + 1], known)
        : restrict(narrowed, ~K.None);
    }
    return narrowed;
  }

  /** The least length that the list can have here. A length is part of the value, so a test of it holds for good. */
  leastLength(list: Operand, { index }: Block, known: KnownValues): number {
    let length = LENGTH;
    for (const block of this.lengthTests?.get(list) ?? NO_ITEMS) {
      if (!this.dominators.dominates(block, index)) continue;
      const { value } = this.branchTo(block);
      length = narrowedBy(
        this.module,
        length,
        value,
        this.outcomeAt(block),
        testOf(value).args[0].id < 0 ? 1 : 0,
        known,
      );
    }
    return length.low;
  }

  /** Whether the value is known to be less than the list's length. */
  isBelowLength(value: Operand, list: Operand, { index }: Block): boolean {
    if (value.id < 0) return false;
    const end = this.endBefore(value, index, 0);
    for (let at = Math.max(this.starts[value.id], end - 2 * MAX_BOUNDS); at < end; at += 2) {
      const [block, bound] = [this.guards[at], this.rivalAt(at)];
      if (bound?.args[0] !== list || !this.dominators.dominates(block, index)) continue;
      const relation = relationOf(this.branchTo(block).value, this.outcomeAt(block), ~this.guards[at + 1]);
      if (relation === "lt" && isLength(this.module, bound)) return true;
    }
    return false;
  }

  /** Writes `time` at the ids of the values that are compared with this one. */
  stampRivals({ id }: Operand, times: Int32Array, time: number): void {
    for (let at = this.starts[id]; at < this.starts[id + 1]; at += 2) {
      const rival = this.rivalAt(at);
      if (rival && rival.id >= 0) times[rival.id] = time;
    }
  }

  /** The other operand, if the guard is a comparison. */
  private rivalAt(at: number): Operand | undefined {
    const subject = ~this.guards[at + 1];
    if (subject < 0) return undefined;
    const { op, args } = testOf(this.branchTo(this.guards[at]).value);
    return OPS[op].relation && args[1 - subject];
  }

  /** Where the value's guards that come before this position end. */
  private endBefore({ id }: Operand, block: number, position: number): number {
    const { guards, starts } = this;
    let end = starts[id];
    for (let high = starts[id + 1]; end < high; ) {
      const middle = ((end + high) >> 2) << 1;
      if (guards[middle] < block || (guards[middle] === block && guards[middle + 1] < position)) end = middle + 2;
      else high = middle;
    }
    return end;
  }
}

function isLength(module: Module, { op, attr }: Operand): boolean {
  if (op === "method") return (attr === "len" || attr === "length") && !module.methods.get(attr)?.has("array");
  return op === "count" || (op === "field" && attr === "length") || (op === "builtin" && attr === "len");
}
function mostGuardsIn({ blocks }: Func): number {
  let most = 0;
  for (const { insts } of blocks) most += 2 * insts.length + 2;
  return most;
}

// The steps of a counting sort. Each loop ends its function: if V8 compiles a loop in the first call, it knows nothing of
// the code after it, and falls out of the compiled code there in call after call.

function countByValue(found: Int32Array, end: number, starts: number[]): void {
  for (let at = 0; at < end; at += 3) starts[found[at]] += 2;
}

function accumulate(starts: number[]): void {
  for (let id = 1; id < starts.length; id++) starts[id] += starts[id - 1];
}

function distribute(found: Int32Array, end: number, starts: number[], guards: number[]): void {
  for (let at = end - 3; at >= 0; at -= 3) {
    starts[found[at]] -= 2;
    guards[starts[found[at]]] = found[at + 1];
    guards[starts[found[at]] + 1] = found[at + 2];
  }
}
