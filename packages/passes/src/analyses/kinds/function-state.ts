/**
 * The kinds of one version of a function, as the shared solver finds them. Each value has a slot that grows in place. Kinds
 * also depend on what other functions do to heap classes, variables and results, so the solver is resumed for the
 * instructions that have read one that has changed since.
 */

import { type Block, type Edge, type Func, type Inst, OPS, type Operand, paramsOf } from "@shapec/ir";
import { Solver } from "../dataflow.ts";
import type { Task, Worklist } from "../worklist.ts";
import { KindVar, WideningDelay } from "./constraints.ts";
import { K, type KindFact, LENGTH } from "./fact.ts";
import type { KindGuards } from "./guards.ts";
import { inferInst } from "./instructions.ts";
import type { FunctionKinds, InstPlan } from "./plan.ts";
import type { ProgramKinds } from "./program.ts";
import { narrowedBy, subjectAt, subjectsIn, testOf } from "./proofs.ts";

/** Slots widen by themselves, so only a chain of hundreds of variables in one loop takes this many turns. */
const MAX_TURNS = 500;

/** Stands for the block when the site that is woken is a parameter of the function. */
const CALLERS = -1;

/** What has been woken in a block. */
const Woken = { Insts: 1, Exit: 2 } as const;

export class FunctionState extends Solver implements FunctionKinds, Task {
  readonly id: number;
  isQueued = false;
  readonly result = new KindVar();
  readonly plans: (InstPlan | undefined)[];
  private readonly work: Worklist;
  private readonly slots: (KindVar | undefined)[];
  /** By site: 1 for a value that has been woken, and after the values, `Woken` for each block. */
  private woken: Uint8Array | undefined = undefined;
  /** How many of those are set, or 1 before the first run. */
  private pending = 1;
  private isRunning = false;
  /** The block that is being visited, and the last one up to there that has been woken since its visit, or -1. */
  private current = 0;
  private lastWoken = -1;
  /** When a value last changed. */
  private lastChange = 0;

  constructor(
    fn: Func,
    readonly guards: KindGuards,
    private readonly program: ProgramKinds,
  ) {
    super(fn, MAX_TURNS);
    this.slots = new Array(fn.valueCount);
    this.plans = new Array(fn.valueCount);
    this.work = program.graph.work;
    this.id = this.work.add(this);
    this.work.enqueue(this, true);
  }

  slot({ id, op }: Operand): KindVar {
    this.slots[id] ??= new KindVar(op === "param" ? WideningDelay.Merge : WideningDelay.Result);
    return this.slots[id];
  }

  of(operand: Operand): KindFact {
    return operand.op === "const" ? this.program.constantOf(operand) : this.slot(operand);
  }

  factOf(id: number): KindFact | undefined {
    return this.slots[id];
  }

  kindsOf(id: number): number {
    return this.slots[id]?.kinds ?? 0;
  }

  at(operand: Operand, block: Block, position = block.insts.length): KindFact {
    if (operand.op === "const") return this.program.constantOf(operand);
    const slot = this.slot(operand);
    if (slot.kinds & K.Record) this.program.graph.watchLayouts(slot);
    return this.guards.has(operand) ? this.guards.narrow(slot, operand, block, position, this) : slot;
  }

  planOf({ id }: Inst): InstPlan | undefined {
    return this.plans[id];
  }

  reaches(block: Block): boolean {
    return this.isReached(block);
  }

  takes(from: Block, edge: Edge): boolean {
    return this.isTaken(from, from.exit.edges[0] === edge ? 0 : 1);
  }

  wake(block: number, site: number): void {
    const { valueCount, blocks } = this.fn;
    this.woken ??= new Uint8Array(valueCount + blocks.length);
    if (site < valueCount) this.mark(this.woken, site, 1);
    this.mark(this.woken, valueCount + Math.max(block, 0), site < valueCount ? Woken.Insts : Woken.Exit);
    if (!this.isRunning) this.work.enqueue(this, block === CALLERS);
    else if (block <= this.current && block > this.lastWoken) this.lastWoken = block;
  }

  run(): void {
    if (this.isRunning) return;
    this.isRunning = true;
    while (this.pending > 0) {
      if (!this.isReached(this.fn.blocks[0])) this.pending--;
      this.lastChange = 0;
      this.lastWoken = -1;
      this.solve();
    }
    this.isRunning = false;
  }

  private mark(woken: Uint8Array, site: number, bit: number): void {
    if (!(woken[site] & bit)) this.pending++;
    woken[site] |= bit;
  }

  /** Gives whether the mark was there. */
  private unmark(site: number, bit: number): boolean {
    const { woken } = this;
    if (!woken || !(woken[site] & bit)) return false;
    woken[site] &= ~bit;
    this.pending--;
    return true;
  }

  protected evaluate(block: Block, since: number): void {
    const { index, insts } = block;
    this.current = index;
    if (!this.unmark(this.fn.valueCount + index, Woken.Insts) && since > 0 && this.lastChange <= since) return;
    if (index === 0) this.receiveArguments(since);
    for (let position = 0; position < insts.length; position++) {
      const inst = insts[position];
      if (!this.unmark(inst.id, 1) && since > 0 && !this.isStale(inst.args, since)) continue;
      do this.infer(inst, block, position);
      while (this.unmark(inst.id, 1));
    }
  }

  private receiveArguments(since: number): void {
    for (const param of paramsOf(this.fn)) {
      if (!this.unmark(param.id, 1) && since > 0) continue;
      this.work.subscribe(this.slot(param), this.id, CALLERS, param.id);
      this.noteChange(param);
    }
  }

  private infer(inst: Inst, block: Block, position: number): void {
    const slot = this.slot(inst);
    const { kinds, low, high, known, layout } = slot;
    this.work.moveTo(this, block.index, inst.id, inst);
    const { context } = this.program;
    // An instruction has no plan until all of its operands have a value.
    if (context.moveTo(this, block, position)) inferInst(context);
    if (
      slot.kinds !== kinds ||
      slot.low !== low ||
      slot.high !== high ||
      slot.known !== known ||
      slot.layout !== layout
    )
      this.noteChange(inst);
    this.work.catchUp();
  }

  /** The uses of what the value is compared with are narrowed by it, so they are stale too. */
  private noteChange(value: Operand): void {
    this.lastChange = this.changed[value.id] = this.clock;
    if (this.guards.has(value)) this.guards.stampRivals(value, this.changed, this.clock);
  }

  protected override leave(block: Block, visited: number): void {
    const { index, exit } = block;
    const site = this.fn.valueCount + index;
    const since = this.unmark(site, Woken.Exit) || visited === 0 ? -1 : visited;
    if (this.lastChange > since) {
      this.work.moveTo(this, index, site, undefined);
      if (exit.edges.length > 0) super.leave(block, since);
      else if (since < 0 || this.hasChanged(exit.value, since)) this.end(block);
      this.work.catchUp();
    }
    // A loop that has changed what it reads through the heap settles before what follows it is evaluated.
    for (let i = 0; i < exit.edges.length && this.lastWoken >= 0; i++) {
      const header = exit.edges[i].target.index;
      if (header > index || header > this.lastWoken || !this.isTaken(block, i)) continue;
      this.goRoundAgain(header);
      this.lastWoken = -1;
    }
  }

  private end(block: Block): void {
    const { op, value } = block.exit;
    const { graph } = this.program;
    if (op === "return") graph.join(this.result, this.at(value, block));
    else graph.expose(this.at(value, block));
    if (op === "fail" && value.op !== "const") graph.sharp.add(this.slot(value));
  }

  protected mayTake(block: Block, isFirst: boolean, since: number): boolean {
    const { value: condition } = block.exit;
    const test = testOf(condition);
    const isStale = this.hasChanged(condition, since) || this.hasChanged(test, since) || this.isStale(test.args, since);
    if ((since >= 0 && !isStale) || this.at(condition, block).kinds === 0) return false;
    const { module } = this.program;
    for (let i = subjectsIn(condition, isFirst); i-- > 0; ) {
      const fact = this.at(subjectAt(test, i), block);
      if (narrowedBy(module, fact, condition, isFirst, i, this).kinds === 0) return false;
    }
    return true;
  }

  protected pass(from: Block, edge: number, position: number): boolean {
    const { target, args } = from.exit.edges[edge];
    const param = target.params[position];
    const slot = this.slot(param);
    const isNew = slot.kinds === 0;
    const hasGrown = this.grow(param, this.at(args[position], from));
    const step = isNew && hasGrown ? this.stepOf(target, position) : 0;
    if (step !== 0) slot.delay = WideningDelay.Counter;
    // It would get there anyway, after a wasted turn.
    if (step > 0 && slot.low === slot.high) slot.high = Math.max(slot.high, LENGTH.high);
    return hasGrown;
  }

  /** The constant that the last edge back to the block adds to its parameter, or 0. */
  private stepOf(header: Block, position: number): number {
    const latch = this.latchOf(header.index);
    if (latch < header.index) return 0;
    const edge = this.fn.blocks[latch].exit.edges.find(({ target }) => target === header) as Edge;
    const { op, args } = edge.args[position];
    const isCounter =
      OPS[op].operator === "add" && args[0] === header.params[position] && typeof args[1].attr === "number";
    return isCounter ? (args[1].attr as number) : 0;
  }

  protected giveUp(param: Operand): void {
    this.grow(param, this.program.graph.unknown);
  }

  private grow(param: Operand, fact: KindFact): boolean {
    const hasGrown = this.program.graph.join(this.slot(param), fact);
    if (hasGrown) this.noteChange(param);
    return hasGrown;
  }
}
