/** Turns each instruction into one statement, whose operands are locals and literals, and each edge into assignments. */

import { type Block, type Edge, type Exit, type Func, type Inst, type Loops, type Operand, scratch } from "@shapec/ir";
import type { FunctionOwnership } from "@shapec/ownership";
import { ANY_KIND, type FunctionKinds, K, type Plan } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { isHeldAsCodePoint, toCodePoint } from "./code-points.ts";
import { definitionCall } from "./definitions.ts";
import { demandsIn } from "./demands.ts";
import { truthOf } from "./fast/comparisons.ts";
import { fillBefore, mayFill } from "./fills.ts";
import { type FusedRun, fusedLoop, fusedResult, fusedRuns } from "./fusion.ts";
import { mayBeBoxed } from "./hot-loops.ts";
import { expressionOf } from "./instructions.ts";
import { hasSeries, lastUsesOfSeries } from "./last-uses.ts";
import { isShared, marking, mayNeedMark } from "./marks.ts";
import { type Match, matchesIn } from "./matches.ts";
import { Notes } from "./notes.ts";
import { Operands } from "./operands.ts";
import { type Arg, double, type Operation } from "./operation.ts";
import { ownBefore, ownedIn, startsUpdates } from "./owned-loops.ts";
import { onProgression, progressionsIn } from "./progressions.ts";
import { isInt, splitSum, splitValues } from "./split.ts";
import type { Unit } from "./unit.ts";
import { boxed, convert, hasLayout, layoutIn } from "./values.ts";
import { Variables } from "./variables.ts";
import { WideInts } from "./wide-ints.ts";

const NO_VALUES: ReadonlyMap<Operand, never> = new Map<Operand, never>();

/** Its tables are lent, and its statements go to the unit's stack. Few functions need the sets and maps. */
export class BlockWriter {
  readonly operands: Operands;
  private readonly out: js.StatementStack;
  private readonly ownership: FunctionOwnership;
  private readonly variables: Variables;
  private readonly split: ReadonlySet<Operand> | undefined;
  private readonly owned: ReadonlySet<Operand> | undefined;
  private readonly lastUses: ReadonlyMap<Operand, Inst>;
  private readonly runs: ReadonlyMap<Operand, FusedRun> | undefined;
  private readonly progressions: ReadonlySet<Operand> | undefined;
  private readonly matches: ReadonlyMap<Operand, Match> | undefined;
  /** By the id of the first value in a variable, the number of the last move that has read it. */
  private readonly lastReads: Int32Array;
  private moveCount = 1;
  /** By block index, the height of the stack at which its statements start. */
  private readonly starts: Int32Array;
  private notes: Notes | undefined = undefined;
  private readonly wide = new WideInts();
  private demands: readonly number[] | undefined = undefined;
  private readonly temporary = js.variable("t");
  /** It stands for each instruction in turn. */
  private operation: js.Mutable<Operation> | undefined = undefined;
  private block: Block;

  constructor(
    private readonly unit: Unit,
    private readonly fn: Func,
    private readonly kinds: FunctionKinds,
    loops: Loops,
  ) {
    this.out = unit.statements;
    this.block = fn.blocks[0];
    this.ownership = unit.ownership.of(fn);
    this.variables = new Variables(fn, kinds, this.ownership);
    this.lastReads = scratch.ints(fn.valueCount);
    this.starts = scratch.ints(fn.blocks.length + 1);
    this.split = splitValues(fn, kinds, loops);
    this.operands = new Operands(unit, fn, kinds, this.variables, this.split);
    this.owned = ownedIn(loops, kinds, this.ownership);
    this.progressions = progressionsIn(fn, kinds);
    this.matches = matchesIn(fn);
    const onSeries = hasSeries(fn, kinds);
    this.runs = onSeries ? fusedRuns(fn, kinds) : undefined;
    this.lastUses = onSeries ? lastUsesOfSeries(fn, kinds) : NO_VALUES;
  }

  /** Puts the statements of all blocks on the stack, where they must stay for `writeBody`. */
  translate(): void {
    const { out, starts } = this;
    starts[0] = out.height;
    for (const block of this.fn.blocks) {
      if (this.kinds.reaches(block)) this.translateBlock(block);
      starts[block.index + 1] = out.height;
    }
  }

  /** All but the branch or jump at the end. */
  writeBody(block: Block): void {
    this.out.repeat(this.starts[block.index], this.starts[block.index + 1]);
    this.notes?.writeResets(block, this.out);
  }

  conditionOf(block: Block): js.Expression {
    return truthOf(this.unit, this.operands.lent(block.exit.value, block));
  }

  /** Parameters are set all at once, so one that a later assignment still reads is set last, from a copy. */
  writeMoves(from: Block, edge: Edge): void {
    const { unit, kinds, out, variables, lastReads, moveCount } = this;
    const { target, args } = edge;
    this.markBefore(edge, from);
    if (args.length === 0) return;
    const isForward = target.index > from.index;
    let late: js.Statement[] | undefined;
    for (const [i, arg] of args.entries()) if (arg.op !== "const") lastReads[variables.firstOf(arg).id] = moveCount + i;
    this.moveCount += args.length;
    for (const [i, param] of target.params.entries()) {
      const [arg, local] = [this.operands.lent(args[i], from), this.operands.localOf(param)];
      const isLate = lastReads[variables.firstOf(param).id] > moveCount + i;
      if (isLate) late ??= [];
      const later = isLate ? late : undefined;
      const isSplit = this.split?.has(param);
      if (isSplit) move(out, later, this.operands.flagOf(local), isInt(unit, arg), from.exit);
      const value = isSplit ? double(unit, arg) : convert(unit, arg, kinds.of(param));
      const isCopied = isForward && startsUpdates(arg.operand, param, variables);
      move(out, later, local, isCopied ? js.method(value, "slice", js.Does.Nothing) : value, from.exit);
    }
    if (late) for (const statement of late) out.push(statement);
    if (isForward && (this.owned || mayFill(target))) this.writeEntry(target, this.operands.at(from));
  }

  hasSplitParam({ params }: Block): boolean {
    return params.some((param) => this.split?.has(param));
  }

  /** Statements that change nothing, but tell V8 which of the header's parameters are numbers. */
  writeConversions({ params }: Block): void {
    const { kinds, unit } = this;
    for (const param of params) {
      const isSplit = this.split?.has(param);
      if (!isSplit && !mayBeBoxed(param, this.variables, kinds)) continue;
      const [local, fact] = [this.operands.localOf(param), kinds.of(param)];
      const number = js.prefix("+", local);
      const isNumber = isSplit || fact.kinds === K.Int || (fact.kinds === K.Float && fact.unboxed);
      const value = isNumber
        ? number
        : js.conditional(js.hasType(local, "number"), number, unit.compute("same", local));
      this.out.push(js.define(local, value));
    }
  }

  /** What the way into a loop does for it beforehand. */
  private writeEntry(header: Block, arg: (operand: Operand) => Arg): void {
    const { unit, out } = this;
    for (const param of header.params) if (this.owned?.has(param)) out.push(ownBefore(header, param, unit, arg));
    const fill = fillBefore(header, unit, this.kinds, arg);
    if (fill) out.push(fill);
  }

  private translateBlock(block: Block): void {
    const { unit } = this;
    const { params, insts, exit } = block;
    const [hasBorn, hasMarks] = [this.ownership.born.size > 0, this.ownership.before.size > 0];
    this.block = block;
    if (hasBorn) for (const param of params) this.markIfBorn(param, block, 0);
    for (const [position, inst] of insts.entries()) {
      if (hasMarks) this.markBefore(inst, block, position);
      this.writeInst(inst, block, position);
      if (hasBorn) this.markIfBorn(inst, block, position + 1);
    }
    this.markBefore(exit, block);
    if (exit.edges.length > 0) return;
    const arg = this.operands.lent(exit.value, block);
    const value =
      exit.op === "return" ? convert(unit, arg, this.kinds.result) : unit.invoke("failWith", boxed(unit, arg));
    this.out.push(js.give(value, exit));
  }

  private writeInst(inst: Inst, block: Block, position: number): void {
    const { unit, kinds, temporary, out } = this;
    const [plan, local] = [kinds.planOf(inst), this.operands.localOf(inst)];
    if (!plan) {
      // Some operand never gets a value.
      out.push(js.define(local, unit.invoke("unreachable"), inst));
      return;
    }
    const args = this.operands.lentList(inst.args.length);
    let isOverwritten = args.length > 0;
    for (const [i, operand] of inst.args.entries())
      if ((this.operands.fill(args[i], operand, block, position).value === local) !== (i === 0)) isOverwritten = false;
    if (this.split?.has(inst)) {
      const [sum, flag] = splitSum(unit, inst, args, temporary);
      out.push(js.define(temporary, sum, inst));
      out.push(js.define(this.operands.flagOf(local), flag, inst));
      out.push(js.define(local, temporary, inst));
      return;
    }
    const match = this.matches?.get(inst);
    if (match && inst.op === "is") {
      if (match.first === inst) out.push(js.define(match.layout, layoutIn(args[0]), inst));
      out.push(js.define(local, hasLayout(unit, args[0], inst.attr, match.layout), inst));
      return;
    }
    this.operation ??= this.newOperation(inst, plan);
    const op = this.operation;
    op.inst = inst;
    op.plan = plan;
    op.args = args;
    op.result = kinds.of(inst);
    op.overwritten = isOverwritten ? local : undefined;
    op.isOwned = this.owned?.has(inst) ?? false;
    if (this.wide.write(op, local)) return;
    const value = this.progressions?.has(inst) ? onProgression(op) : expressionOf(op);
    const run = this.runs?.get(inst);
    if (run?.insts[0] === inst) out.push(fusedLoop(unit, run, this.lastUses, this.operands.at(block, position)));
    const held = run
      ? fusedResult(run, inst, value)
      : isHeldAsCodePoint(inst, kinds)
        ? toCodePoint(unit, value)
        : value;
    out.push(js.define(local, held, inst));
  }

  private newOperation(inst: Inst, plan: Plan): Operation {
    const op: Operation = {
      unit: this.unit,
      kinds: this.kinds,
      inst,
      plan,
      args: this.operands.lentList(0),
      result: ANY_KIND,
      overwritten: undefined,
      isOwned: false,
      temporary: this.temporary,
      lastUses: this.lastUses,
      claims: this.ownership.claims,
      context: this,
      slow: () => definitionCall(op),
    };
    return op;
  }

  noteOn(operand: Operand): js.Local | undefined {
    this.notes ??= new Notes(this.fn);
    return this.notes.on(operand, this.block);
  }

  demandOn({ id }: Operand): number {
    this.demands ??= demandsIn(this.fn, this.kinds);
    return this.demands[id];
  }

  private markIfBorn(value: Operand, block: Block, position: number): void {
    if (!this.ownership.born.has(value) || !mayNeedMark(value, this.kinds)) return;
    this.out.push(js.evaluate(marking(this.unit, this.operands.lent(value, block, position))));
  }

  private markBefore(point: Inst | Edge | Exit, block: Block, position?: number): void {
    const { before } = this.ownership;
    const marks = before.size > 0 ? before.get(point) : undefined;
    if (!marks) return;
    for (const { value, within } of marks) {
      if (!mayNeedMark(value, this.kinds)) continue;
      const mark = js.evaluate(marking(this.unit, this.operands.lent(value, block, position)));
      let test: js.Expression | undefined;
      for (const operand of within) {
        const whole = this.operands.lent(operand, block, position);
        const own = isShared(whole.value, (whole.fact.kinds & K.None) !== 0);
        test = test ? js.logical(test, "||", own) : own;
      }
      this.out.push(test ? js.when(test, [mark]) : mark);
    }
  }
}

/** With `later`, the value goes to a copy now, and from there to its target later. */
function move(
  out: js.StatementStack,
  later: js.Statement[] | undefined,
  target: js.Local,
  value: js.Expression,
  exit: Exit,
): void {
  if (value === target) return;
  const copy = later && js.constant();
  out.push(js.define(copy ?? target, value, exit));
  if (copy) later.push(js.define(target, copy, exit));
}
