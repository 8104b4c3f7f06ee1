/**
 * Partial evaluation: unfolds the loops and the recursion that constants steer, so that an interpreter of a constant
 * program becomes that program.
 *
 *   %1 = call @run([#Plus{0: 2}, #Times{0: 3}], %0)   =>   %1 = call @run.unfolded(%0)
 *
 *   fn @run.unfolded(%0) { %1 = add %0, 2; %2 = mul %1, 3; return %2 }
 *
 * Sound because it follows every way that the code can take, and writes each instruction that it meets in its order,
 * unless the machine has run that to its end without an effect. What is written keeps its place and the calls that led
 * to it, so a failure shows the same stack. New code is drawn outside the module, and joins it only when it is whole
 * and within the budgets of trials.ts.
 */

import {
  type Analysis,
  type Block,
  contents,
  edgesInto,
  effects,
  evaluator,
  evidentFunction,
  evidentKind,
  type Func,
  type Inst,
  type Loop,
  loops,
  MAIN,
  type Module,
  type ModulePass,
  OPS,
  type Operand,
  type Param,
  type PassContext,
  type Sketch,
} from "../../plugin-interface.ts";
import { sizeOfModule } from "../shared/growth.ts";
import { hasTooManyTurns, makeCopy, unfoldLoops } from "./activation.ts";
import { MAX_GLANCE, onlyCountsFar, steadyTests } from "./glance.ts";
import { isForSccp, Session, whyKept } from "./session.ts";
import type { Source } from "./source.ts";
import { constantGlobal, isPartlyKnown, Steering } from "./steering.ts";
import { type Target, targetOf } from "./target.ts";
import { joinTexts } from "./texts.ts";

/** A larger function is not written anew for the sake of a loop. */
const MAX_REWRITTEN = 2_000;
const MAX_LONG_SHOTS = 30;

/** What all runs of the pass share. */
interface Ledger {
  /** The instructions that may still be added. */
  room: number;
  /** The steps that may still come to nothing. */
  losable: number;
  /** How many more attempts may fail that know only scalars or plain variants. Those seldom pay. */
  longShots: number;
  /** The patterns of calls that were refused, each with the size that its callee had, and the reason. */
  readonly calls: Map<string, { readonly size: number; readonly reason: string | undefined }>;
  /** Of the loops that were tried, or have far too many turns. */
  readonly headers: WeakSet<Block>;
}

const ledger: Analysis<Ledger> = {
  name: "unfolding-ledger",
  compute(_module: Module, context: PassContext): Ledger {
    const size = sizeOfModule(context);
    const { codeBudget } = context.analyses.get(evaluator);
    return {
      room: 4 * codeBudget + size / 4,
      losable: 100 * codeBudget + size / 8,
      longShots: MAX_LONG_SHOTS,
      calls: new Map(),
      headers: new WeakSet(),
    };
  },
  update: () => {},
};

export const unfold: ModulePass = {
  name: "unfold",
  description: "unfolds the loops and the recursion that constants steer",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const unfolder = new Unfolder(context);
    for (const fn of [...module.functions.values()]) {
      const isDirty = context.isDirty(fn);
      const { hasLoop, size } = context.analyses.of(contents, fn);
      if (isDirty && hasLoop && size > MAX_REWRITTEN) unfolder.explainSize(fn);
      else if (isDirty && hasLoop) context.edit(fn, () => unfolder.loopsOf(fn));
      let sites: Inst[] | undefined;
      for (const call of context.analyses.of(contents, fn).calls) {
        if (!hasKnownArgument(call) || !(isDirty || context.isDirty(module.functions.get(call.attr) as Func))) continue;
        sites ??= [];
        sites.push(call);
      }
      if (isDirty && module.methods.size > 0 && context.analyses.of(contents, fn).has("method")) {
        for (const { insts } of fn.blocks) {
          for (const inst of insts) {
            if (inst.op !== "method" || inst.args[0].op !== "const" || !module.methods.has(inst.attr)) continue;
            sites ??= [];
            sites.push(inst);
          }
        }
      }
      if (sites) context.edit(fn, () => unfolder.callsOf(fn, sites));
    }
  },
};

function hasKnownArgument({ args }: Inst): boolean {
  for (const arg of args) if (isPartlyKnown(arg)) return true;
  return false;
}

const SCALARS: readonly unknown[] = ["none", "unit", "bool", "int", "number"];

function isKnownData(value: Operand): boolean {
  if (value.op !== "const") return isPartlyKnown(value);
  const { attr } = value;
  if (typeof attr === "object" && attr !== null && "layout" in attr) return attr.layout.keys.length > 0;
  return !SCALARS.includes(evidentKind(value));
}

class Unfolder {
  private readonly steering: Steering;
  /** For one run only: later passes may fit a copy to the callers that it has. */
  private readonly made = new Map<string, Func>();

  constructor(private readonly context: PassContext) {
    this.steering = new Steering(context);
  }

  loopsOf(fn: Func): void {
    const { analyses, editor, remarks } = this.context;
    const isSteadyIn = steadyTests(fn, this.context.analyses.get(ledger).headers, this.context);
    if (!isSteadyIn) return;
    const worthy = analyses
      .of(loops, fn)
      .all.filter((loop) => loop.blocks.some(({ index }) => isSteadyIn[index]) && this.isWorthTrying(fn, loop));
    if (worthy.length === 0) {
      this.steering.forget(fn);
      return;
    }
    const chosen = new Set(worthy.map(({ header }) => header));
    for (const header of chosen) analyses.get(ledger).headers.add(header);
    const [session, sketch] = this.draw((session) => unfoldLoops(fn, chosen, session));
    const isUnfolded = session.verdicts.some((verdict) => verdict.isUnfolded);
    if (!sketch || !isUnfolded) this.lose(session);
    else {
      const isDone = editor.rewrite(() => {
        this.commit(session, session.trials.tally.written - analyses.of(contents, fn).size);
        const [entry] = fn.blocks;
        const [target] = editor.cloneBlocks(sketch.fn.blocks, { args: entry.params }).blocks;
        entry.insts = [];
        editor.setExit(entry, { op: "jump", edges: [{ target, args: [] }], span: fn.span });
      });
      if (!isDone) return;
      this.steering.forget(fn);
    }
    for (const { span, isUnfolded, reason } of session.verdicts) {
      if (isUnfolded && sketch) remarks?.applied(span, "unfolded this loop, which constants steer");
      else if (reason) remarks?.missed(span, `did not unfold this loop: ${reason}`);
    }
  }

  explainSize(fn: Func): void {
    const { remarks, edit } = this.context;
    if (!remarks || !steadyTests(fn, this.context.analyses.get(ledger).headers, this.context)) return;
    edit(fn, () => remarks.missed(fn.span, `unfolded no loop of \`${fn.label}\`: its size is over ${MAX_REWRITTEN}`));
  }

  callsOf(fn: Func, sites: readonly Inst[]): void {
    const { editor, remarks } = this.context;
    const repeated = fn.name === MAIN ? this.callsInLoops(fn) : undefined;
    // The function may be a callee itself, so it is changed only when all copies have been made.
    const planned = sites.flatMap((call) => {
      const target = targetOf(call, call.args, this.context);
      return (target && this.copyFor(call, target, repeated?.has(call) === false)) ?? [];
    });
    for (const { call, copy, passed } of planned) {
      editor.rewrite(() => {
        const direct = editor.before(call).insert("call", copy.name, passed);
        direct.name = call.name;
        editor.replace(call, direct);
        remarks?.applied(call.span, `specialized \`${copy.label}\` for the constants that are passed here`);
      });
    }
    if (planned.length > 0) this.steering.forget(fn);
  }

  private callsInLoops(fn: Func): Set<Inst> {
    const nest = this.context.analyses.of(loops, fn);
    const calls = new Set<Inst>();
    for (const block of fn.blocks) {
      if (nest.of(block))
        for (const inst of block.insts) if (inst.op === "call" || inst.op === "method") calls.add(inst);
    }
    return calls;
  }

  private copyFor(
    call: Inst,
    { callee, args }: Target,
    runsOnce: boolean,
  ): { call: Inst; copy: Func; passed: readonly Operand[] } | undefined {
    const { analyses, editor, remarks } = this.context;
    const miss = (reason: string | undefined): undefined => {
      if (reason) remarks?.missed(call.span, `did not specialize \`${callee.label}\`: ${reason}`);
    };
    // Numbers that a program passes once are the sizes of its work, and no rules for it.
    const isLongShot = call.op === "call" && !callee.hints.specialize && !args.some(isKnownData);
    if (isLongShot && runsOnce) return undefined;
    if (isLongShot && analyses.get(ledger).longShots <= 0) return miss("too many attempts have come to nothing");
    if (isForSccp(call, args, this.context)) return undefined;
    if (this.steering.ofCall(callee, args) === 0)
      return call.op === "method" ? { call, copy: callee, passed: args } : undefined;
    if (whyKept(callee)) return miss(whyKept(callee));
    const pattern = this.begin(true).patternOf(callee, args);
    if (!pattern) return undefined;
    const { key, passed } = pattern;
    if (!this.made.has(key)) {
      const { calls, losable } = analyses.get(ledger);
      const { size } = analyses.of(contents, callee);
      if (calls.get(key)?.size === size) return miss(calls.get(key)?.reason);
      if (losable <= 0) return miss("too many attempts have come to nothing");
      const [session, sketch] = this.draw((session) => makeCopy(callee, args, pattern, session)?.sketch);
      if (!sketch) calls.set(key, { size, reason: session.refused.get(key) });
      if (!sketch || (runsOnce && !callee.hints.specialize && !mayRunLong(sketch))) {
        this.lose(session);
        if (isLongShot) analyses.get(ledger).longShots--;
        return miss(session.refused.get(key));
      }
      if (!editor.rewrite(() => this.commit(session, session.trials.tally.written))) return undefined;
    }
    return { call, copy: this.made.get(key) as Func, passed };
  }

  private isWorthTrying(fn: Func, loop: Loop): boolean {
    const { analyses, remarks } = this.context;
    const { header, parent } = loop;
    const { headers, losable } = analyses.get(ledger);
    if (headers.has(header)) return false;
    const entries = analyses
      .of(edgesInto, fn)
      .of(header)
      .filter(({ from }) => from.index < header.index);
    const startOf = (param: Operand): Operand | undefined =>
      entries.length === 1 ? entries[0].edge.args[header.params.indexOf(param as Param)] : undefined;
    if (!remarks && !fn.hints.specialize && onlyCountsFar(loop, startOf)) return false;
    const source = this.steering.sourceOf(fn);
    const steering = this.steering.ofLoop(source, loop, (value) => {
      if (value.op !== "param" || source.homes[value.id] !== header) return this.settled(value, 0);
      const start = startOf(value);
      return start && this.settled(start, 0);
    });
    if (!steering) return false;
    const { specialize } = fn.hints;
    if (fn.name === MAIN && !parent && steering.turns !== undefined && !this.handsOutRules(source, loop)) return false;
    let reason: string;
    if (specialize === false) reason = "its function's metadata says `specialize: false`";
    else if (!specialize && hasTooManyTurns(steering)) reason = "it has too many turns";
    else if (losable <= 0) reason = "too many attempts have come to nothing";
    else return true;
    if (hasTooManyTurns({ turns: steering.turns, readsData: true })) headers.add(header);
    remarks?.missed(header.exit.span, `did not unfold this loop: ${reason}`);
    return false;
  }

  /** Each turn of a counted loop at the top level runs once. It pays only if it applies a record or a function to data. */
  private handsOutRules(source: Source, loop: Loop): boolean {
    const found = this.context.analyses.get(evaluator);
    const isRule = (value: Operand): boolean =>
      typeof found.aggregateOf(value)?.shape === "object" || evidentFunction(value) !== undefined;
    const readsRule = (inst: Inst): boolean => {
      const all = inst.op === "item" || inst.op === "index" ? this.settled(inst.args[0], 0) : undefined;
      const first = all && found.evaluate(inst, [all, this.context.editor.constant(0)]);
      return first !== undefined && isRule(first);
    };
    const isData = (arg: Operand): boolean => arg.op !== "const" && !readsRule(arg as Inst);
    const hasMore = (block: Block): boolean =>
      source.loops.of(block) !== loop || block.insts.some(({ op, args }) => op === "call" && args.some(isData));
    return loop.blocks.some(hasMore) && loop.blocks.some(({ insts }) => insts.some(readsRule));
  }

  /** What `sccp` has yet to fold is seen through, for a few steps. */
  private settled(value: Operand, depth: number): Operand | undefined {
    if (isPartlyKnown(value)) return value;
    if (value.op === "get_global") return constantGlobal(value.attr, this.context);
    if (value.op === "param" || value.op === "call" || OPS[value.op].stateful || depth > MAX_GLANCE) return undefined;
    const args: Operand[] = [];
    for (const arg of value.args) {
      const known = this.settled(arg, depth + 1);
      if (!known) return undefined;
      args.push(known);
    }
    return this.context.analyses.get(evaluator).evaluateBriefly(value as Inst, args);
  }

  private begin(allowsCycles: boolean): Session {
    return new Session(this.steering, this.made, this.context.analyses.get(ledger).room, allowsCycles);
  }

  /** Gives no sketch unless all that was drawn is well formed. */
  private draw(attempt: (session: Session) => Sketch | undefined, allowsCycles = true): [Session, Sketch | undefined] {
    const session = this.begin(allowsCycles);
    const sketch = attempt(session);
    if (!sketch) return [session, sketch];
    const all = new Set([sketch, ...session.copies.map((copy) => copy.sketch)]);
    if ([...all].every((each) => each.finish())) {
      for (const each of all) joinTexts(each, session.evaluator);
      return [session, sketch];
    }
    this.lose(session);
    return session.hasCycles ? this.draw(attempt, false) : [session, undefined];
  }

  private lose({ trials }: Session): void {
    this.context.analyses.get(ledger).losable -= trials.steps;
  }

  private commit({ copies }: Session, growth: number): void {
    const { analyses, editor, edit } = this.context;
    analyses.get(ledger).room -= Math.max(0, growth);
    const added = copies.map(({ key, callee, calls }) => {
      const fn = editor.addFunction(`${callee.name}.unfolded`, callee.label, callee.span);
      // A claim of purity was about the callee's own parameters, and is not made again.
      fn.hints = { inline: callee.hints.inline };
      for (const call of calls) Object.assign(call, { attr: fn.name });
      this.made.set(key, fn);
      return fn;
    });
    for (const [i, fn] of added.entries()) {
      const { blocks } = copies[i].sketch.fn;
      edit(fn, () => {
        const [entry] = fn.blocks;
        const args = blocks[0].params.map(({ span, name }) => editor.addParam(entry, span, name));
        const [target] = editor.cloneBlocks(blocks, { args }).blocks;
        editor.setExit(entry, { op: "jump", edges: [{ target, args: [] }], span: fn.span });
      });
    }
  }
}

function mayRunLong({ fn }: Sketch): boolean {
  return fn.blocks.some(
    ({ index, insts, exit }) =>
      insts.some(({ op }) => op === "call") || exit.edges.some(({ target }) => target.index <= index),
  );
}
