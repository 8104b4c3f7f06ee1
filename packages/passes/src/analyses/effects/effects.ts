/**
 * Interprocedural effects, for the optimizer. They hold for any arguments: no declared type is trusted, and a method
 * call is charged with every method of its name. That is cheap, and enough to verify most claims; ../flow does the rest.
 *
 * Each function starts with none and is summarized callees first; when a summary grows, those that read it are done
 * again. That ends because summaries only grow and are finite. A function that the module never mentions, such as the
 * top level, waits until it is asked about. The readers are noted as they read, since the call graph has no edges for
 * dispatch; that is why this is a worklist, and not one sweep of the graph.
 *
 * A summary is about what a function does, which no sound pass changes. So every pass may preserve this analysis, and
 * one that does not only makes the next summaries sharper.
 */

import type { Func, Inst, Module, Operand } from "@shapec/ir";
import { Effect, type Effects } from "@shapec/runtime";
import { behaviourOf, methodFor, nativeMakersIn, nativeTypesOf } from "@shapec/stdlib";
import type { Analysis, PassContext } from "../../api/pass.ts";
import { evidentFunction } from "../behaviour.ts";
import { type CallGraph, callGraph } from "../call-graph.ts";
import { contents } from "../contents.ts";
import { type Task, type Watched, Worklist } from "../worklist.ts";
import { Collector, type EffectContext } from "./collect.ts";
import { isRepeatable, LEAKS_CLOSURE, MAY_NOT_RETURN, Summary } from "./summary.ts";

class Entry extends Summary implements Task, Watched {
  /** -1 until it is asked for. */
  id = -1;
  isQueued = false;
  readers = 0;

  /** `source` is a function, or what finds the effects of several: the methods of one name, or the stages of iterators. */
  constructor(
    private readonly owner: ModuleEffects,
    readonly source: Func | (() => Effects),
    bits: Effects,
  ) {
    super();
    this.bits = bits;
  }

  wake(): void {
    const { work } = this.owner;
    if (this.id < 0) this.id = work.add(this);
    work.enqueue(this, false);
  }

  run(): void {
    const { work } = this.owner;
    work.moveTo(this, 0, 0, undefined);
    if (this.join(this.owner.summarize(this.source))) work.wake(this);
  }
}

export class ModuleEffects implements EffectContext {
  readonly hasIterators: boolean;
  private readonly functions = new Map<string, Entry>();
  private readonly methods = new Map<string, Entry>();
  private readonly stages: Entry;
  private readonly builtins: ReadonlySet<string>;
  private nativeTypes: ReadonlySet<string> | undefined = undefined;
  readonly work = new Worklist();
  private isSolving = false;
  private readonly ofInstruction = new Collector(this);
  private readonly ofBody = new Collector(this);

  constructor(
    readonly module: Module,
    /** The functions to summarize at once. */
    bottomUp: CallGraph["bottomUp"],
    private readonly options: { readonly trustPure: boolean },
    /** All of the module's functions that have a `builtin` or a `method`. */
    builtinCallers: Iterable<Func>,
    nativeMakers: readonly string[],
  ) {
    const { builtins, hasIterators, stages } = builtinsIn(builtinCallers);
    for (const maker of nativeMakers) builtins.add(maker);
    this.builtins = builtins;
    this.hasIterators = hasIterators;
    const isPure = (stage: string | undefined): boolean => stage !== undefined && isRepeatable(this.ofFunction(stage));
    this.stages = new Entry(this, () => (stages.every(isPure) ? Effect.None : Effect.Unknown), Effect.None);
    for (const { fn, recursive, callCount, isTaken } of bottomUp) {
      const entry = new Entry(this, fn, recursive ? Effect.MayDiverge : Effect.None);
      this.functions.set(fn.name, entry);
      if (callCount > 0 || isTaken) entry.wake();
    }
    this.solve();
  }

  /** What the instruction may do, counting every cell as shared with others. */
  of(inst: Inst): Effects {
    const found = this.ofInstruction.start(undefined);
    this.ofInstruction.add(inst);
    return found.bits;
  }

  /** What a call of the function may do, with any arguments. */
  ofFunction(name: string): Effects {
    return this.summaryOf(name).worstCase;
  }

  summaryOf(name: string): Summary {
    let entry = this.functions.get(name);
    if (!entry) {
      // The call graph did not tell of it, so it may be part of a cycle.
      entry = new Entry(this, this.module.functions.get(name) as Func, Effect.MayDiverge);
      this.functions.set(name, entry);
    }
    return this.read(entry);
  }

  methodEffects(name: string): Effects {
    let entry = this.methods.get(name);
    if (!entry) {
      const members = [...(this.module.methods.get(name)?.values() ?? [])];
      // The call graph has no edges for dispatch, so any method may be part of a cycle.
      entry = new Entry(this, () => members.reduce((all, member) => all | this.ofFunction(member), 0), MAY_NOT_RETURN);
      this.methods.set(name, entry);
    }
    return this.read(entry).bits;
  }

  stageEffects(): Effects {
    return this.read(this.stages).bits;
  }

  natives(): ReadonlySet<string> {
    this.nativeTypes ??= nativeTypesOf(this.builtins);
    return this.nativeTypes;
  }

  private solve(): void {
    this.isSolving = true;
    this.work.solve();
    this.isSolving = false;
  }

  private read(entry: Entry): Summary {
    if (entry.id < 0) {
      entry.wake();
      if (!this.isSolving) this.solve();
    }
    return this.work.read(entry);
  }

  summarize(source: Entry["source"]): Summary {
    const collector = this.ofBody;
    const found = collector.start(typeof source === "function" ? undefined : source.blocks[0].params);
    if (typeof source === "function") {
      found.bits = source();
      return found;
    }
    for (const { index, insts, exit } of source.blocks) {
      for (const inst of insts) collector.add(inst);
      if (exit.op === "fail") found.bits |= Effect.MayFail;
      if (exit.value.op === "closure") found.bits |= LEAKS_CLOSURE;
      for (const { target, args } of exit.edges) {
        if (target.index <= index) found.bits |= Effect.MayDiverge;
        collector.leak(args, undefined);
      }
    }
    if (this.options.trustPure && source.hints.pure && found.worstCase & Effect.Unknown) {
      found.bits = (found.bits & ~Effect.Unknown) | MAY_NOT_RETURN;
      found.callsParams = 0;
    }
    return found;
  }
}

/** The built-ins that they name, and the functions that their iterators may hold: undefined for one not evident. */
function builtinsIn(fns: Iterable<Func>): {
  builtins: Set<string>;
  hasIterators: boolean;
  stages: (string | undefined)[];
} {
  const builtins = new Set<string>();
  const methods = new Set<string>();
  const staging = new Set<string>();
  const calls: Inst[] = [];
  let hasIterators = false;
  for (const { blocks } of fns) {
    for (const { insts } of blocks) {
      for (const inst of insts) {
        if (inst.op !== "method" && inst.op !== "builtin") continue;
        const names = inst.op === "method" ? methods : builtins;
        if (!names.has(inst.attr)) {
          names.add(inst.attr);
          hasIterators ||= behaviourOf(inst)?.makesIterator ?? false;
          if (inst.op === "method" && methodFor(inst.attr, "Iterator")?.returns === "Iterator") staging.add(inst.attr);
        }
        if (inst.op === "method" && inst.args.length > 1 && staging.has(inst.attr)) calls.push(inst);
      }
    }
  }
  const stagesOf = (call: Inst): Operand[] => call.args.filter((_, at) => behaviourOf(call)?.callbacks.includes(at));
  const stages = hasIterators ? calls.flatMap(stagesOf).map((stage) => evidentFunction(stage)?.name) : [];
  return { builtins, hasIterators, stages };
}

export const effects: Analysis<ModuleEffects> = {
  name: "effects",
  compute: (_module, context) => effectsOf(context, context.analyses.get(callGraph).bottomUp),
};

/** For a few questions about a module that does not change meanwhile. It takes any call to be one that may not end. */
export function effectsOnDemand(context: PassContext): ModuleEffects {
  return effectsOf(context, []);
}

/** The same, but only what holds even without iterators and the library's types, which it takes a sweep to find. */
export function leastEffects({ module, settings }: PassContext): ModuleEffects {
  return new ModuleEffects(module, [], settings, [], []);
}

function effectsOf({ module, analyses, settings }: PassContext, bottomUp: CallGraph["bottomUp"]): ModuleEffects {
  const nativeMakers: string[] = [];
  for (const { initial } of module.globals.values()) if (initial) nativeMakersIn(initial.attr, nativeMakers);
  const builtinCallers = [...module.functions.values()].filter((fn) => {
    const found = analyses.of(contents, fn);
    for (const maker of found.nativeMakers) nativeMakers.push(maker);
    return found.has("builtin") || found.has("method");
  });
  return new ModuleEffects(module, bottomUp, settings, builtinCallers, nativeMakers);
}
