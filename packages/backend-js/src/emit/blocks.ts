/** Turns each instruction into one statement, whose operands are locals and literals, and each edge into assignments. */

import { type Block, type Edge, type Exit, Float, type Func, type Inst, type Loops, type Operand } from "@shapec/ir";
import type { FunctionOwnership, Mark } from "@shapec/ownership";
import { ANYTHING, type Fact, type FunctionKinds, K } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { fromCodePoint, isHeldAsCodePoint, toCodePoint } from "./code-points.ts";
import { demandsIn } from "./demands.ts";
import { truthOf } from "./fast/comparisons.ts";
import { fillBefore } from "./fills.ts";
import { type FusedRun, fusedLoop, fusedResult, fusedRuns } from "./fusion.ts";
import { mayBeBoxed } from "./hot-loops.ts";
import { expressionOf } from "./instructions.ts";
import { lastUsesOfSeries } from "./last-uses.ts";
import { isShared, marking, needsMark } from "./marks.ts";
import { type Match, matchesIn } from "./matches.ts";
import { type Arg, double, type Operation } from "./operation.ts";
import { ownBefore, ownedIn, startsUpdates } from "./owned-loops.ts";
import { onProgression, progressionsIn } from "./progressions.ts";
import { isInt, splitSum, splitValues } from "./split.ts";
import type { Unit } from "./unit.ts";
import { boxed, constantOf, convert, hasLayout, layoutIn } from "./values.ts";
import { coalesce, type Variable } from "./variables.ts";
import { WideInts } from "./wide-ints.ts";

const UNBOXED: Fact = { ...ANYTHING, kinds: K.Float, unboxed: true };

export class BlockWriter {
  private readonly ownership: FunctionOwnership;
  /** By value id. */
  private readonly variables: readonly (Variable | undefined)[];
  private readonly split: ReadonlySet<Operand>;
  private readonly owned: ReadonlySet<Operand>;
  private readonly lastUses: ReadonlyMap<Operand, Inst>;
  private readonly runs: ReadonlyMap<Operand, FusedRun>;
  private readonly progressions: ReadonlySet<Operand>;
  private readonly matches: ReadonlyMap<Operand, Match>;
  /** By the id of the value, or of the first one in its variable. */
  private readonly locals: (js.Local | undefined)[];
  /** For the local of a split value, the one that says whether it is an int. */
  private readonly flags = new Map<js.Local, js.Local>();
  private readonly notes = new Map<Operand, js.Local>();
  /** By value id, the statements of its block once that is written. */
  private readonly homes: (js.Statement[] | undefined)[];
  private readonly wide = new WideInts();
  private demands: readonly number[] | undefined;
  private readonly temporary = js.variable("t");

  constructor(
    private readonly unit: Unit,
    private readonly fn: Func,
    private readonly kinds: FunctionKinds,
    loops: Loops,
  ) {
    // Marks on what turns out to be a scalar are not written, so they are not uses.
    const ownership = unit.ownership.of(fn);
    const before = new Map<Inst | Edge | Exit, readonly Mark[]>();
    for (const [at, marks] of ownership.before) {
      const needed = marks.filter(({ value }) => this.needsMark(value));
      if (needed.length > 0) before.set(at, needed);
    }
    this.ownership = { born: ownership.born, before, claims: ownership.claims, lendsResult: ownership.lendsResult };
    this.variables = coalesce(fn, this.ownership);
    this.locals = new Array(fn.valueCount);
    this.homes = new Array(fn.valueCount);
    this.split = splitValues(fn, kinds, loops);
    this.owned = new Set(loops.all.flatMap((loop) => ownedIn(loop, kinds, this.ownership)));
    this.runs = fusedRuns(fn, kinds);
    this.progressions = progressionsIn(fn, kinds);
    this.matches = matchesIn(fn);
    this.lastUses = lastUsesOfSeries(fn, kinds);
  }

  localOf(value: Operand): js.Local {
    const variable = this.variables[value.id];
    const { id } = variable?.values[0] ?? value;
    let local = this.locals[id];
    if (!local) {
      const isFixed = !variable && (value.op !== "param" || this.fn.blocks[0].params.includes(value));
      local = isFixed ? js.constant(value.name) : js.variable((variable ?? value).name);
      this.locals[id] = local;
    }
    return local;
  }

  /** All but the branch or jump at the end. Later blocks may add to the list. */
  bodyOf(block: Block): js.Statement[] {
    const { unit, kinds } = this;
    const { params, insts, exit } = block;
    const out: js.Statement[] = [];
    for (const param of params) this.markIfBorn(out, param, block, 0);
    for (const [position, inst] of insts.entries()) {
      this.markBefore(out, inst, block, position);
      this.writeInst(out, inst, block, position);
      this.markIfBorn(out, inst, block, position + 1);
    }
    this.markBefore(out, exit, block);
    if (exit.edges.length === 0) {
      const arg = this.arg(exit.value, block);
      const value = exit.op === "return" ? convert(unit, arg, kinds.result) : unit.invoke("failWith", boxed(unit, arg));
      out.push(js.give(value, exit));
    }
    for (const param of params) this.homes[param.id] = out;
    for (const inst of insts) this.homes[inst.id] = out;
    return out;
  }

  conditionOf(block: Block): js.Expression {
    return truthOf(this.unit, this.arg(block.exit.value, block));
  }

  /** Parameters are set all at once, so one that a later assignment still reads is set last, from a copy. */
  writeMoves(out: js.Statement[], from: Block, edge: Edge): void {
    const { unit, kinds } = this;
    const { target, args } = edge;
    this.markBefore(out, edge, from);
    if (args.length === 0) return;
    const late: js.Statement[] = [];
    const lastRead = args.length > 1 ? new Map<js.Local, number>() : undefined;
    for (const [i, operand] of args.entries()) if (operand.op !== "const") lastRead?.set(this.localOf(operand), i);
    for (const [i, param] of target.params.entries()) {
      const [arg, local] = [this.arg(args[i], from), this.localOf(param)];
      const later = (lastRead?.get(local) ?? i) > i ? late : undefined;
      const isSplit = this.split.has(param);
      if (isSplit) move(out, later, this.flagOf(local), isInt(unit, arg), from.exit);
      const value = isSplit ? double(unit, arg) : convert(unit, arg, kinds.of(param));
      const isCopied = target.index > from.index && startsUpdates(arg.operand, this.variables[param.id]?.values);
      move(out, later, local, isCopied ? js.method(value, "slice", [], js.Does.Nothing) : value, from.exit);
    }
    for (const statement of late) out.push(statement);
    if (target.index <= from.index) return;
    const arg = this.argsAt(from);
    for (const param of target.params) if (this.owned.has(param)) out.push(ownBefore(target, param, unit, arg));
    const fill = fillBefore(target, unit, kinds, arg);
    if (fill) out.push(fill);
  }

  hasSplitParam({ params }: Block): boolean {
    return params.some((param) => this.split.has(param));
  }

  /** Statements that change nothing, but tell V8 which of the header's parameters are numbers. */
  conversionsBefore({ params }: Block): js.Statement[] {
    const { kinds, split } = this;
    return params
      .filter((param) => split.has(param) || mayBeBoxed(param, this.variables[param.id]?.values ?? [param], kinds))
      .map((param) => {
        const [local, fact] = [this.localOf(param), kinds.of(param)];
        const number = js.prefix("+", local);
        if (split.has(param) || fact.kinds === K.Int || (fact.kinds === K.Float && fact.unboxed))
          return js.define(local, number);
        return js.define(local, js.conditional(js.hasType(local, "number"), number, this.unit.compute("same", local)));
      });
  }

  private writeInst(out: js.Statement[], inst: Inst, block: Block, position: number): void {
    const { unit, kinds, temporary, lastUses } = this;
    const [plan, local] = [kinds.planOf(inst), this.localOf(inst)];
    if (!plan) {
      // Some operand never gets a value.
      out.push(js.define(local, unit.invoke("unreachable"), inst));
      return;
    }
    const args = inst.args.map((operand) => this.arg(operand, block, position));
    if (this.split.has(inst)) {
      const [sum, flag] = splitSum(unit, inst, args, temporary);
      out.push(
        js.define(temporary, sum, inst),
        js.define(this.flagOf(local), flag, inst),
        js.define(local, temporary, inst),
      );
      return;
    }
    const match = inst.op === "is" ? this.matches.get(inst) : undefined;
    if (match && inst.op === "is") {
      if (match.first === inst) out.push(js.define(match.layout, layoutIn(args[0]), inst));
      out.push(js.define(local, hasLayout(unit, args[0], inst.attr, match.layout), inst));
      return;
    }
    const overwritten =
      args.length > 0 && args.every(({ value }, i) => (value === local) === (i === 0)) ? local : undefined;
    const result = kinds.of(inst);
    const op: Operation = {
      unit,
      kinds,
      inst,
      plan,
      args,
      result,
      overwritten,
      isOwned: this.owned.has(inst),
      temporary,
      lastUses,
      noteOn: this.noteOn,
      demandOn: this.demandOn,
    };
    const wide = this.wide.write(op, local);
    if (wide) {
      out.push(...wide);
      return;
    }
    const value = this.progressions.has(inst) ? onProgression(op) : expressionOf(op, this.ownership.claims.has(inst));
    const run = this.runs.get(inst);
    if (run?.insts[0] === inst) out.push(fusedLoop(unit, run, lastUses, this.argsAt(block, position)));
    const held = run
      ? fusedResult(run, inst, value)
      : isHeldAsCodePoint(inst, kinds)
        ? toCodePoint(unit, value)
        : value;
    out.push(js.define(local, held, inst));
  }

  /** Only for a value from an earlier block, which can still take the reset at its end. */
  private readonly noteOn = (operand: Operand): js.Local | undefined => {
    const home = operand.op === "const" ? undefined : this.homes[operand.id];
    if (home && !this.notes.has(operand)) {
      const note = js.variable(`${operand.name ?? "text"}_isNarrow`);
      this.notes.set(operand, note);
      home.push(js.define(note, js.UNDEFINED));
    }
    return this.notes.get(operand);
  };

  private readonly demandOn = ({ id }: Operand): number => {
    this.demands ??= demandsIn(this.fn, this.kinds);
    return this.demands[id];
  };

  private flagOf(local: js.Local): js.Local {
    const flag = this.flags.get(local) ?? js.variable(`${local.attr.hint ?? "sum"}_isInt`);
    this.flags.set(local, flag);
    return flag;
  }

  private arg(operand: Operand, block: Block, position?: number): Arg {
    const { unit, kinds } = this;
    if (operand.op === "const") {
      const fact = operand.attr instanceof Float ? UNBOXED : kinds.of(operand);
      return { operand, fact, value: constantOf(unit, operand), codePoint: undefined, split: undefined };
    }
    const [local, fact] = [this.localOf(operand), kinds.at(operand, block, position)];
    if (isHeldAsCodePoint(operand, kinds))
      return { operand, fact, value: fromCodePoint(unit, local), codePoint: local, split: undefined };
    if (!this.split.has(operand)) return { operand, fact, value: local, codePoint: undefined, split: undefined };
    const flag = this.flagOf(local);
    const value = js.conditional(flag, local, unit.compute("box", local));
    return { operand, fact, value, codePoint: undefined, split: { double: local, isInt: flag } };
  }

  private argsAt(block: Block, position?: number): (operand: Operand) => Arg {
    return (operand) => this.arg(operand, block, position);
  }

  private needsMark(value: Operand): boolean {
    return value.op !== "const" && needsMark(this.kinds.of(value));
  }

  private markIfBorn(out: js.Statement[], value: Operand, block: Block, position: number): void {
    if (!this.ownership.born.has(value) || !this.needsMark(value)) return;
    out.push(js.evaluate(marking(this.unit, this.arg(value, block, position))));
  }

  private markBefore(out: js.Statement[], point: Inst | Edge | Exit, block: Block, position?: number): void {
    const { before } = this.ownership;
    const marks = before.size > 0 ? before.get(point) : undefined;
    if (!marks) return;
    for (const { value, within } of marks) {
      const mark = js.evaluate(marking(this.unit, this.arg(value, block, position)));
      const tests = within.map((operand) => {
        const whole = this.arg(operand, block, position);
        return isShared(whole.value, (whole.fact.kinds & K.None) !== 0);
      });
      out.push(
        tests.length === 0
          ? mark
          : js.when(
              tests.reduce((left, right) => js.logical(left, "||", right)),
              [mark],
            ),
      );
    }
  }
}

/** With `later`, the value goes to a copy now, and from there to its target later. */
function move(
  out: js.Statement[],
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
