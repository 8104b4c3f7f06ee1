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
import { appended, type Func, type Inst, type Module, type Operand } from "@shapec/ir";
import { Effect, type Effects } from "@shapec/runtime";
import { behaviourOf, methodFor, nativeMakersIn, nativeTypesOf } from "@shapec/stdlib";
import type { Analysis, PassContext } from "../../api/pass.ts";
import { evidentFunction } from "../behaviour.ts";
import { type CallGraph, callGraph } from "../call-graph.ts";
import { contents } from "../contents.ts";
import { Collector, type EffectContext } from "./collect.ts";
import { isRepeatable, LEAKS_CLOSURE, MAY_NOT_RETURN, Summary } from "./summary.ts";

class Entry extends Summary {
  /** Those to do again if the summary grows. */
  readers: Entry[] | undefined = undefined;
  /** It is final when it rests only on summaries that are. Most are at once, and need no readers. */
  state: "unasked" | "queued" | "provisional" | "final" = "unasked";

  /** `source` is a function, or what finds the effects of several: the methods of one name, or the stages of iterators. */
  constructor(
    readonly source: Func | (() => Effects),
    bits: Effects,
  ) {
    super();
    this.bits = bits;
  }
}

export class ModuleEffects implements EffectContext {
  readonly hasIterators: boolean;
  private readonly functions = new Map<string, Entry>();
  private readonly methods = new Map<string, Entry>();
  private readonly stages: Entry;
  private readonly builtins: ReadonlySet<string>;
  private nativeTypes: ReadonlySet<string> | undefined = undefined;
  private readonly queue: Entry[] = [];
  private reader: Entry | undefined = undefined;
  private hasReadUnfinished = false;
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
    this.stages = new Entry(() => (stages.every(isPure) ? Effect.None : Effect.Unknown), Effect.None);
    for (const { fn, recursive, callCount, isTaken } of bottomUp) {
      const entry = new Entry(fn, recursive ? Effect.MayDiverge : Effect.None);
      this.functions.set(fn.name, entry);
      if (callCount > 0 || isTaken) this.enqueue(entry);
    }
    this.drain();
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
      entry = new Entry(this.module.functions.get(name) as Func, Effect.MayDiverge);
      this.functions.set(name, entry);
    }
    return this.read(entry);
  }

  methodEffects(name: string): Effects {
    let entry = this.methods.get(name);
    if (!entry) {
      const members = [...(this.module.methods.get(name)?.values() ?? [])];
      // The call graph has no edges for dispatch, so any method may be part of a cycle.
      entry = new Entry(() => members.reduce((all, member) => all | this.ofFunction(member), 0), MAY_NOT_RETURN);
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

  private enqueue(entry: Entry): void {
    if (entry.state !== "queued") this.queue.push(entry);
    entry.state = "queued";
  }

  private drain(): void {
    for (const entry of this.queue) {
      entry.state = "provisional";
      this.reader = entry;
      this.hasReadUnfinished = false;
      const hasGrown = entry.join(this.summarize(entry.source));
      if (!this.hasReadUnfinished) entry.state = "final";
      const { readers } = entry;
      if (!readers || !hasGrown) continue;
      entry.readers = undefined;
      for (const reader of readers) this.enqueue(reader);
    }
    this.queue.length = 0;
    this.reader = undefined;
  }

  private read(entry: Entry): Summary {
    if (entry.state === "unasked") {
      this.enqueue(entry);
      if (!this.reader) this.drain();
    }
    if (this.reader && entry.state !== "final") {
      this.hasReadUnfinished = true;
      if (entry.readers?.at(-1) !== this.reader) entry.readers = appended(entry.readers, this.reader);
    }
    return entry;
  }

  private summarize(source: Entry["source"]): Summary {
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
