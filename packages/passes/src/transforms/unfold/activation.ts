/**
 * One call of a source function, run on operands of the new code: an online partial evaluator.
 *
 * Blocks are taken in reverse postorder. The ways that reach a block are merged, unless they differ in a constant that
 * steers a loop around it. A loop gets a copy of its body for each state of the constants that steer it; when a state
 * comes again, the new code has a loop there. A loop that stays is the case of one state. In the same way, a call
 * whose constants come again becomes a call of a copy that is made for them.
 */

import {
  type Block,
  type Edge,
  edgeTaken,
  type Func,
  type InlinedCall,
  type Inst,
  type Loop,
  MAIN,
  type Operand,
  Sketch,
  sameOperand,
} from "../../plugin-interface.ts";
import { instanceOf, OPEN, type Outline, openParts, outlineOf, widened } from "./outline.ts";
import { type Copy, isForSccp, mapKnown, type Pattern, type Session, whyKept } from "./session.ts";
import type { Source } from "./source.ts";
import { hasBit, type LoopSteering } from "./steering.ts";
import { targetOf } from "./target.ts";
import type { Abandonment } from "./trials.ts";
import { type Arrival, Writer } from "./writer.ts";

/** The turns of a loop whose constants only count, and of one that reads constant data. */
const MAX_COUNTED_TURNS = 16;
const MAX_TURNS = 256;
/** A call that came out larger is not unfolded twice for the same constants. */
const MAX_REPEATED = 16;
/** What a call may write without earning it: this, and half its callee's size up to the next. */
const CALL_GRANT = 8;
const MAX_SIZE_GRANT = 40;

export function hasTooManyTurns({ turns, readsData }: Omit<LoopSteering, "values">): boolean {
  return turns !== undefined && turns > (readsData ? MAX_TURNS : MAX_COUNTED_TURNS);
}

/** The function with the chosen loops unfolded where that pays. */
export function unfoldLoops(fn: Func, chosen: ReadonlySet<Block>, session: Session): Sketch {
  const writer = new Writer(new Sketch(fn.label, fn.span), session);
  const args = fn.blocks[0].params.map(({ span, name }) => writer.sketch.addParam(writer.block, span, name));
  new Activation(fn, writer, undefined, session, chosen).runWhole(args);
  return writer.sketch;
}

/** Adds to the session a copy of the callee for the pattern of these arguments, unless that is refused. */
export function makeCopy(callee: Func, args: readonly Operand[], pattern: Pattern, session: Session): Copy | undefined {
  const writer = new Writer(new Sketch(callee.label, callee.span), session);
  const copy: Copy = { key: pattern.key, callee, sketch: writer.sketch, calls: [] };
  const isMade = tryCall(callee, pattern, session, () => {
    session.copies.push(copy);
    const given = mapKnown<Operand>(
      args,
      pattern.mask,
      ({ name }) => writer.sketch.addParam(writer.block, callee.span, name),
      (value, parts) => (value.op === "const" ? value : writer.write(value as Inst, parts, undefined)),
    );
    for (const [i, { name }] of callee.blocks[0].params.entries()) if (given[i].op === "param") given[i].name = name;
    new Activation(callee, writer, undefined, session).runWhole(given);
  });
  return isMade ? copy : undefined;
}

function tryCall(callee: Func, { key }: Pattern, session: Session, unfold: () => void): boolean {
  const { trials, copies, refused, steering } = session;
  const count = copies.length;
  const grant = CALL_GRANT + Math.min(MAX_SIZE_GRANT, steering.sourceOf(callee).size / 2);
  const refusal = trials.run(grant, callee.hints.specialize === true, callee, unfold);
  if (!refusal) return true;
  copies.length = count;
  refused.set(key, refusal.reason);
  return false;
}

class Activation {
  private readonly source: Source;
  /** What stands for each of the source's values, by id, on the way that is being followed. */
  private readonly values: Operand[];
  /** By block index. */
  private readonly waiting: (Arrival[] | undefined)[];
  private readonly returns: Arrival[] = [];
  /** The values that steer each of the loops that are being unfolded. */
  private readonly steering: LoopSteering["values"][] = [];
  private readonly moved = new Map<InlinedCall, InlinedCall>();

  /** Outside any trial, only the loops whose headers are `chosen` are tried. */
  constructor(
    private readonly fn: Func,
    private readonly writer: Writer,
    private readonly inlinedAt: InlinedCall | undefined,
    private readonly session: Session,
    private readonly chosen?: ReadonlySet<Block>,
  ) {
    this.source = session.steering.sourceOf(fn);
    this.values = new Array<Operand>(fn.valueCount);
    this.waiting = new Array<Arrival[] | undefined>(fn.blocks.length);
  }

  runWhole(args: readonly Operand[]): void {
    for (const { from, values } of this.run(args)) this.writer.sketch.setExit(from, { op: "return", value: values[0] });
  }

  /** Gives the ways that return, each with its result. */
  private run(args: readonly Operand[]): Arrival[] {
    this.runBlock(this.fn.blocks[0], args);
    this.runRest(this.fn.blocks);
    return this.returns;
  }

  /** All but the first of a function's or a loop's blocks. An inner loop is done whole when its header comes. */
  private runRest(blocks: readonly Block[]): void {
    this.session.trials.steps += blocks.length >> 3;
    for (let at = 1; at < blocks.length; at++) {
      const block = blocks[at];
      if (!this.waiting[block.index]) continue;
      const carried = this.source.carriedInto(block);
      const loop = this.source.loops.of(block);
      for (const group of this.grouped(this.take(block), block)) {
        const values = this.writer.merge(group, carried);
        if (loop?.header === block) this.runLoop(loop, values);
        else this.runBlock(block, values);
      }
    }
  }

  private take({ index }: Block): Arrival[] {
    const arrivals = this.waiting[index] ?? [];
    this.waiting[index] = undefined;
    return arrivals;
  }

  private grouped(arrivals: Arrival[], block: Block): Arrival[][] {
    if (arrivals.length < 2 || !this.session.trials.isInTrial) return arrivals.length > 0 ? [arrivals] : [];
    const steers = (value: Operand, i: number): boolean =>
      this.steering.some((set) => set.has(value)) ||
      this.choosesProgram(
        block,
        value,
        arrivals.map(({ values }) => values[i]),
      );
    const positions = this.source.carriedInto(block).flatMap((value, i) => (steers(value, i) ? i : []));
    const agree = (a: Operand, b: Operand): boolean => (a.op !== "const" && b.op !== "const") || sameOperand(a, b);
    const groups: Arrival[][] = [];
    for (const arrival of arrivals) {
      const group = groups.find(([{ values }]) => positions.every((i) => agree(values[i], arrival.values[i])));
      if (group) group.push(arrival);
      else groups.push([arrival]);
    }
    return groups;
  }

  /** Whether the ways bring different constant data to a call that it steers, as in `run(if c { A } else { B })`. */
  private choosesProgram({ insts }: Block, value: Operand, given: readonly Operand[]): boolean {
    const { evaluator, steering, context } = this.session;
    if (given.every((each) => each === given[0])) return false;
    if (!given.every((each) => each.op === "const" && (Array.isArray(each.attr) || evaluator.aggregateOf(each))))
      return false;
    return insts.some(({ op, attr, args }) => {
      if (op !== "call" || !args.includes(value)) return false;
      const mask = steering.ofCall(
        context.module.functions.get(attr) as Func,
        args.map((arg) => (arg === value ? given[0] : arg)),
      );
      return hasBit(mask, args.indexOf(value));
    });
  }

  private runLoop(loop: Loop, values: readonly Operand[]): void {
    const { session, source, writer } = this;
    const { trials } = session;
    const { header } = loop;
    const entry = { from: writer.block, values };
    const carried = source.carriedInto(header);
    const isOutermost = !trials.isInTrial;
    const isTried = this.fn.hints.specialize !== false && (!isOutermost || this.chosen?.has(header));
    const steering = isTried
      ? session.steering.ofLoop(source, loop, (value) => values[carried.indexOf(value)])
      : undefined;
    if (steering && (trials.isGenerous || this.fn.hints.specialize || !hasTooManyTurns(steering))) {
      const refusal = this.unfoldLoop(loop, entry, steering);
      if (isOutermost) session.verdicts.push({ span: header.exit.span, isUnfolded: !refusal, reason: refusal?.reason });
      if (!refusal) return;
    }
    this.runStates(loop, entry, [], new Map([["", header.params.map(() => OPEN)]]));
  }

  private unfoldLoop(loop: Loop, entry: Arrival, steering: LoopSteering): Abandonment | undefined {
    const { session, waiting } = this;
    const { trials, copies } = session;
    const { header, blocks } = loop;
    const positions = header.params.flatMap((param, i) => (steering.values.has(param) ? i : []));
    const exits = blocks.flatMap(({ exit }) => exit.edges.map(({ target }) => target));
    const before = exits.map(({ index }) => waiting[index]?.length ?? 0);
    const count = copies.length;
    const takeBack = (): void => {
      for (const [i, { index }] of exits.entries())
        waiting[index] = before[i] ? waiting[index]?.slice(0, before[i]) : undefined;
      copies.length = count;
    };
    const size = blocks.reduce((sum, { insts }) => sum + insts.length + 1, 0);
    const depth = this.steering.push(steering.values) - 1;
    const refusal = trials.run(size, this.fn.hints.specialize === true, undefined, () => {
      const start = trials.mark();
      // Which states come again, and with what, is known only afterwards. Then the loop is written once more.
      for (
        const open = new Map<string, readonly Outline[]>();
        !this.runStates(loop, entry, positions, open);
        takeBack()
      ) {
        if (!session.allowsCycles) trials.refuse("it would give a loop with two entries");
        session.hasCycles = true;
        Object.assign(trials.tally, start);
      }
      trials.tally.loops++;
    });
    this.steering.length = depth;
    if (refusal) takeBack();
    return refusal;
  }

  /**
   * Writes the loop's body for each state of the variables at `positions`. An `open` state can be entered again, with
   * any values that fit its outlines. False if one was entered with others; then `open` allows for them from now on.
   */
  private runStates(
    loop: Loop,
    entry: Arrival,
    positions: readonly number[],
    open: Map<string, readonly Outline[]>,
  ): boolean {
    const { writer, session } = this;
    const { header } = loop;
    const carried = this.source.carriedInto(header);
    const written = new Map<string, { readonly target: Block | undefined; readonly values: readonly Operand[] }>();
    const pending = new Map<string, Arrival[]>();
    let isSound = true;
    const enter = (
      key: string,
      { from, values }: Arrival,
      target: Block | undefined,
      first: readonly Operand[],
    ): void => {
      const old = open.get(key) ?? header.params.map((_, i) => outlineOf(first[i], writer));
      const outlines = old.map((outline, i) => widened(outline, values[i], writer));
      open.set(key, outlines);
      isSound &&= target !== undefined && outlines.every((outline, i) => outline === old[i]);
      if (target)
        writer.jump(
          from,
          target,
          outlines.flatMap((outline, i) => openParts(outline, values[i], writer)),
        );
    };
    const reach = (arrival: Arrival): void => {
      const key = positions.map((i) => this.keyOf(arrival.values[i])).join();
      const state = written.get(key);
      if (state) enter(key, arrival, state.target, state.values);
      else pending.set(key, [...(pending.get(key) ?? []), arrival]);
    };
    writer.restartAfter(entry.from);
    reach({ from: writer.block, values: entry.values });
    for (const [key, arrivals] of pending) {
      let { values } = arrivals[0];
      const target = open.has(key) ? writer.sketch.addBlock() : undefined;
      if (target) {
        for (const arrival of arrivals) enter(key, arrival, target, values);
        writer.block = target;
        const outlines = open.get(key) as readonly Outline[];
        values = values.map((value, i) => (i < outlines.length ? instanceOf(outlines[i], carried[i], writer) : value));
      } else values = writer.merge(arrivals, carried);
      written.set(key, { target, values });
      this.runBlock(header, values);
      this.runRest(loop.blocks);
      this.take(header).forEach(reach);
      session.trials.check();
    }
    return isSound;
  }

  private keyOf(value: Operand): string {
    const { evaluator, trials } = this.session;
    return value.op === "const" ? evaluator.keyOf(value) : trials.refuse("what steers it is not known at every turn");
  }

  private readonly read = (value: Operand): Operand => (value.id < 0 ? value : this.values[value.id]);

  private runBlock(block: Block, values: readonly Operand[]): void {
    const { writer, source } = this;
    const { trials } = this.session;
    const carried = source.carriedInto(block);
    for (let i = 0; i < carried.length; i++) this.values[carried[i].id] = values[i];
    trials.steps += block.insts.length + 1;
    for (const inst of block.insts) {
      const result = this.runInst(inst);
      if (!result) return;
      this.values[inst.id] = result;
    }
    const { op, edges, span } = block.exit;
    const value = this.read(block.exit.value);
    if (op === "return") this.returns.push({ from: writer.block, values: [value] });
    else if (op !== "fail" && value.op === "const") {
      const loop = source.loops.of(block);
      if (op === "branch" && !(loop?.header === block && source.leaves(block, loop))) trials.tally.decisions++;
      this.follow(edgeTaken(block.exit, value), writer.block);
    } else {
      const arms = edges.map(() => ({ target: writer.sketch.addBlock(), args: [] }));
      writer.sketch.setExit(writer.block, {
        op,
        value,
        edges: arms,
        span,
        inlinedAt: this.under(block.exit.inlinedAt),
      });
      for (const [i, edge] of edges.entries()) this.follow(edge, arms[i].target);
      trials.tally.written++;
    }
    trials.check();
  }

  private follow({ target, args }: Edge, from: Block): void {
    const values = this.source.carriedInto(target).map((value, i) => this.read(i < args.length ? args[i] : value));
    const arrivals = this.waiting[target.index];
    if (arrivals) arrivals.push({ from, values });
    else this.waiting[target.index] = [{ from, values }];
  }

  /** Undefined if it is a call that never returns. */
  private runInst(inst: Inst): Operand | undefined {
    const { writer, session } = this;
    const args = inst.args.map(this.read);
    const inlinedAt = this.under(inst.inlinedAt);
    const folded = writer.fold(inst, args, inlinedAt);
    if (folded) return folded;
    const target = session.trials.isInTrial ? targetOf(inst, args, session.context) : undefined;
    if (!target) return writer.write(inst, args, inlinedAt);
    if (inst.op !== "call") session.trials.tally.decisions++;
    return this.runCall(inst, target.callee, target.args, inlinedAt);
  }

  private runCall(
    inst: Inst,
    callee: Func,
    args: readonly Operand[],
    inlinedAt: InlinedCall | undefined,
  ): Operand | undefined {
    const { writer, session } = this;
    const { span, name } = inst;
    const call = (attr: string, passed: readonly Operand[]): Inst =>
      writer.write({ op: "call", attr, span, name }, passed, inlinedAt);
    const isLong = isForSccp(inst, args, session.context);
    // The top level would make such a call just once, and sooner than the compiler can.
    if (isLong && this.fn.name === MAIN) session.trials.refuse(undefined);
    const pattern = isLong || whyKept(callee) ? undefined : session.patternOf(callee, args);
    if (!pattern || session.refused.has(pattern.key)) return call(callee.name, args);
    const { key, passed } = pattern;
    let copy = session.copies.find((each) => each.key === key);
    if (copy || session.unrepeatable.has(key) || callee.hints.inline === false) {
      const made = session.made.get(key);
      if (made) return call(made.name, passed);
      copy ??= makeCopy(callee, args, pattern, session);
      if (!copy) return call(callee.name, args);
      copy.calls.push(call(callee.name, passed));
      return copy.calls.at(-1);
    }
    const from = writer.block;
    const { written } = session.trials.tally;
    let returns: Arrival[] = [];
    session.unrepeatable.add(key);
    const isUnfolded = tryCall(callee, pattern, session, () => {
      writer.restartAfter(from);
      returns = new Activation(callee, writer, { callee: callee.label, span, inlinedAt }, session).run(args);
    });
    if (session.trials.tally.written - written <= MAX_REPEATED) session.unrepeatable.delete(key);
    if (isUnfolded) return returns.length > 0 ? writer.merge(returns, [inst])[0] : undefined;
    writer.restartAfter(from);
    return call(callee.name, args);
  }

  /** The calls that lead to a place in the source, seen from the new code. */
  private under(inner: InlinedCall | undefined): InlinedCall | undefined {
    if (!inner || !this.inlinedAt) return inner ?? this.inlinedAt;
    if (!this.moved.has(inner)) this.moved.set(inner, { ...inner, inlinedAt: this.under(inner.inlinedAt) });
    return this.moved.get(inner);
  }
}
