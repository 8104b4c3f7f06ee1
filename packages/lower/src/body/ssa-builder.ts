/**
 * SSA construction for structured code, in one pass and without looking at the control-flow graph.
 *
 * Each variable holds its current value, and every write goes into a log. A label remembers, for each edge that reaches
 * it, the variables written since the label was made; entering it gives a parameter to just those that differ. So a
 * branch costs what it changes, however many variables are in scope.
 *
 * A loop's header gets a parameter when the loop first touches a variable, and loses it again at the loop's end if the
 * variable comes round unchanged. This relies on one rule: code inside a loop never goes to a label made outside it.
 */
import {
  appended,
  type Block,
  Builder,
  type Edge,
  type Exit,
  type Func,
  type Inst,
  NONE,
  newEdge,
  type Operand,
  type Param,
  resolve,
  type Span,
  sameOperand,
  sliceOf,
} from "@shapec/ir";

/** A variable as SSA construction sees it. */
export interface SsaVariable {
  readonly name: string | undefined;
  readonly id: number;
  value: Operand;
  /** In how many of the open loops `value` is known to be right. `FIXED` for a variable that is never written. */
  depth: number;
  stamp: number;
}

interface Arrival {
  readonly edge: Edge;
  /** One for each slot that the label knew of then. The others still had their base value. */
  readonly values: readonly Operand[];
  readonly result: Operand;
}

/** A place further on that control can go to. */
export interface Label {
  block: Block | undefined;
  /** Slots from this id on are out of scope at the label. */
  readonly firstInner: number;
  /** How much of the log is reflected in `slots`. */
  seen: number;
  slots: SsaVariable[];
  /** What each slot held when the label was made. */
  bases: Operand[];
  arrivals: Arrival[];
}

interface Loop {
  readonly header: Block;
  readonly entry: Edge;
  readonly span: Span;
  readonly logStart: number;
  carried: { readonly slot: SsaVariable; readonly param: Param; readonly initial: Operand }[];
}

/** Most labels need few of their lists, so all start with this one, which is never added to. */
const EMPTY: never[] = [];

/** More than any nesting of loops, and still a small integer to the engine. */
const FIXED = 1 << 20;

/** They only grow, and a builder that has finished hands them on to the next. */
export interface Lists {
  /** The log: each variable that was written, and what it held before. */
  readonly written: SsaVariable[];
  readonly overwritten: Operand[];
  /** The instructions of the open block. It gets them at its end, in an array with no room to spare. */
  readonly pending: Inst[];
}

export class SsaBuilder extends Builder {
  /** False after an exit. Dead code is still lowered, for its errors, into blocks that nothing leads to. */
  reachable = true;
  private readonly lists: Lists;
  private loops: Loop[] = EMPTY;
  private logLength = 0;
  private pendingCount = 0;
  private slotCount = 0;
  private stamp = 0;

  constructor(
    fn: Func,
    private readonly spareLists: Lists[],
  ) {
    super(fn);
    this.lists = spareLists.pop() ?? { written: [], overwritten: [], pending: [] };
  }

  override finish(): Func {
    this.spareLists.push(this.lists);
    return super.finish();
  }

  slot(name: string | undefined, value: Operand, changes: boolean): SsaVariable {
    if (value.name === undefined && value.op !== "const") value.name = name;
    return { name, id: this.slotCount++, value, depth: changes ? this.loops.length : FIXED, stamp: 0 };
  }

  read(slot: SsaVariable): Operand {
    if (slot.depth < this.loops.length) this.carry(slot);
    return slot.value;
  }

  write(slot: SsaVariable, value: Operand): void {
    if (slot.depth < this.loops.length) this.carry(slot);
    if (value.name === undefined && value.op !== "const") value.name = slot.name;
    this.set(slot, value);
  }

  label(): Label {
    const seen = this.logLength;
    return { block: undefined, firstInner: this.slotCount, seen, slots: EMPTY, bases: EMPTY, arrivals: EMPTY };
  }

  goto(label: Label, span: Span, result: Operand = NONE): void {
    if (!this.reachable) return;
    this.arrive(label, this.jump(this.blockOf(label), [], span), result);
    this.reachable = false;
  }

  /** Goes on here if the condition is truthy, and to `otherwise` if not. */
  require(condition: Operand, otherwise: Label, span: Span, result: Operand = NONE): void {
    if (!this.reachable) return;
    const next = this.newBlock();
    this.arrive(otherwise, this.branch(condition, next, this.blockOf(otherwise), span)[1], result);
    this.block = next;
  }

  /** Goes on here if the condition is falsy, and to `target` if not. */
  divert(condition: Operand, target: Label, span: Span, result: Operand = NONE): void {
    if (!this.reachable) return;
    const next = this.newBlock();
    this.arrive(target, this.branch(condition, this.blockOf(target), next, span)[0], result);
    this.block = next;
  }

  /** Continues at the label, once all edges to it exist. Gives the result that they bring. */
  enter(label: Label, span: Span): Operand {
    this.catchUp(label);
    const { arrivals, slots, bases } = label;
    this.reachable = arrivals.length > 0;
    this.block = this.blockOf(label);
    for (let i = 0; i < slots.length; i++) {
      this.set(slots[i], this.reachable ? this.merge(arrivals, i, bases[i], slots[i].name, span) : bases[i]);
    }
    return this.reachable ? this.merge(arrivals, -1, NONE, undefined, span) : NONE;
  }

  /** Like going to the label and entering it, but without a new block if nothing else goes there. */
  join(label: Label, span: Span, result: Operand = NONE): Operand {
    if (label.arrivals.length === 0) return result;
    this.goto(label, span, result);
    return this.enter(label, span);
  }

  override return(value: Operand, span: Span): void {
    if (this.reachable) super.return(value, span);
    this.reachable = false;
  }

  override fail(message: Operand, span: Span): void {
    if (this.reachable) super.fail(message, span);
    this.reachable = false;
  }

  /** Starts a loop, and gives the label that leaves it. */
  beginLoop(span: Span): Label {
    const header = this.newBlock();
    const entry = this.reachable ? this.jump(header, [], span) : newEdge(header, []);
    this.loops = appended(this.loops, { header, entry, span, logStart: this.logLength, carried: EMPTY });
    this.block = header;
    return this.label();
  }

  /** Goes round again from here, then enters `exit` and gives its result. */
  endLoop(exit: Label): Operand {
    const loop = this.loops.pop() as Loop;
    this.closeHeader(loop);
    const result = this.enter(exit, loop.span);
    // Labels outside see the whole loop as one write to each variable that it changed.
    this.logLength = loop.logStart;
    for (const { slot, initial } of loop.carried) {
      const final = resolve(slot.value);
      slot.depth = this.loops.length;
      slot.value = initial;
      this.set(slot, final);
    }
    return result;
  }

  protected override append(inst: Inst): Inst {
    if (this.reachable) this.lists.pending[this.pendingCount++] = inst;
    return inst;
  }

  protected override end(exit: Exit): Exit {
    if (this.pendingCount > 0) this.block.insts = sliceOf(this.lists.pending, 0, this.pendingCount);
    this.pendingCount = 0;
    return super.end(exit);
  }

  private closeHeader({ header, entry, carried, span }: Loop): void {
    for (const { slot, param, initial } of carried) {
      if (!this.reachable || resolve(slot.value) === param) param.replacement = initial;
    }
    for (const { slot, param, initial } of carried) {
      if (sameOperand(resolve(slot.value), resolve(initial))) param.replacement = initial;
    }
    const kept = carried.filter(({ param }) => this.reachable && param.replacement === undefined);
    header.params = kept.map(({ param }) => param);
    if (!this.reachable) return;
    entry.args = kept.map(({ initial }) => initial);
    this.jump(
      header,
      kept.map(({ slot }) => slot.value),
      span,
    );
  }

  private carry(slot: SsaVariable): void {
    for (; slot.depth < this.loops.length; slot.depth++) {
      const loop = this.loops[slot.depth];
      const param = this.param(loop.header, loop.span, slot.name);
      loop.carried = appended(loop.carried, { slot, param, initial: slot.value });
      slot.value = param;
    }
  }

  private set(slot: SsaVariable, value: Operand): void {
    if (slot.value === value) return;
    this.lists.written[this.logLength] = slot;
    this.lists.overwritten[this.logLength++] = slot.value;
    slot.value = value;
  }

  private blockOf(label: Label): Block {
    label.block ??= this.newBlock();
    return label.block;
  }

  private arrive(label: Label, edge: Edge, result: Operand): void {
    this.catchUp(label);
    const values = label.slots.length === 0 ? EMPTY : label.slots.map(({ value }) => value);
    const arrival = { edge, values, result };
    label.arrivals = appended(label.arrivals, arrival);
  }

  private catchUp(label: Label): void {
    if (label.seen === this.logLength) return;
    const { written, overwritten } = this.lists;
    const stamp = ++this.stamp;
    for (const slot of label.slots) slot.stamp = stamp;
    for (let at = label.seen; at < this.logLength; at++) {
      const slot = written[at];
      if (slot.stamp === stamp || slot.id >= label.firstInner) continue;
      slot.stamp = stamp;
      label.slots = appended(label.slots, slot);
      label.bases = appended(label.bases, overwritten[at]);
    }
    label.seen = this.logLength;
  }

  /** The one value that all edges bring for the label's nth slot (or as their result), else a new parameter. */
  private merge(
    arrivals: readonly Arrival[],
    nth: number,
    base: Operand,
    name: string | undefined,
    span: Span,
  ): Operand {
    const first = brought(arrivals[0], nth, base);
    let at = 1;
    while (at < arrivals.length && sameOperand(first, brought(arrivals[at], nth, base))) at++;
    if (at === arrivals.length) return first;
    for (const arrival of arrivals) arrival.edge.args = appended(arrival.edge.args, brought(arrival, nth, base));
    return this.param(this.block, span, name);
  }
}

function brought({ values, result }: Arrival, nth: number, base: Operand): Operand {
  return resolve(nth < 0 ? result : nth < values.length ? values[nth] : base);
}
