/**
 * Interprocedural effects. Each function starts with none and is summarized callees first; when a summary grows, those
 * that read it are done again. That ends because summaries only grow and are finite. A function that the module
 * never mentions, such as the top level, waits until it is asked about.
 *
 * A summary is about what a function does, which no sound pass changes. So every pass may preserve this analysis, and
 * one that does not only makes the next summaries sharper.
 */

import { appended, type Func, type Inst, type Module, type Operand } from "@shapec/ir";
import { Effect, type Effects } from "@shapec/runtime";
import type { Analysis, PassContext } from "../../api/pass.ts";
import { evidentFunction } from "../behaviour.ts";
import { type CallGraph, callGraph } from "../call-graph.ts";
import { census } from "../census.ts";
import { Collector, type Surroundings } from "./collect.ts";
import { isRepeatable, MAY_NOT_RETURN, Summary } from "./summary.ts";

interface Entry {
  readonly summary: Summary;
  /** Those to do again if the summary grows. */
  readers: Entry[] | undefined;
  /** It is final when it rests only on summaries that are. Most are at once, and need no readers. */
  state: "unasked" | "queued" | "provisional" | "final";
  readonly fn: Func;
  /** For a dispatch: all the methods of its name. */
  readonly members: readonly string[] | undefined;
}

function newEntry(fn: Func, members: Entry["members"], bits: Effects): Entry {
  const summary = new Summary();
  summary.bits = bits;
  return { summary, readers: undefined, state: "unasked", fn, members };
}

export class ModuleEffects implements Surroundings {
  private readonly functions = new Map<string, Entry>();
  private readonly methods = new Map<string, Entry>();
  private readonly queue: Entry[] = [];
  private reader: Entry | undefined = undefined;
  private hasReadUnfinished = false;
  private readonly scratch = new Summary();
  private readonly single = new Collector(this, this.scratch, undefined);

  constructor(
    readonly module: Module,
    graph: CallGraph,
    readonly hasIterators: boolean,
    readonly hasPureStages: boolean,
    private readonly trustPure: boolean,
  ) {
    for (const { fn, recursive, callCount, isTaken } of graph.bottomUp) {
      const entry = newEntry(fn, undefined, recursive ? Effect.MayDiverge : Effect.None);
      this.functions.set(fn.name, entry);
      if (callCount > 0 || isTaken) this.enqueue(entry);
    }
    for (const [name, byType] of module.methods) {
      const members = [...byType.values()];
      // The call graph has no edges for dispatch, so any method may be part of a cycle.
      const entry = newEntry(this.functionNamed(members[0]).fn, members, MAY_NOT_RETURN);
      this.methods.set(name, entry);
      this.enqueue(entry);
    }
    this.drain();
  }

  /** What the instruction may do, counting every cell as shared with others. */
  of(inst: Inst): Effects {
    this.scratch.bits = Effect.None;
    this.single.add(inst);
    return this.scratch.bits;
  }

  /** What a call of the function may do, with any arguments. */
  ofFunction(name: string): Effects {
    return this.functionNamed(name).summary.worstCase;
  }

  functionNamed(name: string): Entry {
    let entry = this.functions.get(name);
    if (!entry) {
      // A pass has added it since the call graph was made, so it may be part of a cycle.
      entry = newEntry(this.module.functions.get(name) as Func, undefined, Effect.MayDiverge);
      this.functions.set(name, entry);
    }
    if (entry.state === "unasked") {
      this.enqueue(entry);
      if (!this.reader) this.drain();
    }
    return this.read(entry);
  }

  methodsNamed(name: string): Summary | undefined {
    const entry = this.methods.get(name);
    return entry && this.read(entry).summary;
  }

  private enqueue(entry: Entry): void {
    if (entry.state !== "queued") this.queue.push(entry);
    entry.state = "queued";
  }

  private drain(): void {
    for (const entry of this.queue) {
      const before = entry.summary.weight;
      entry.state = "provisional";
      this.reader = entry;
      this.hasReadUnfinished = false;
      if (entry.members) this.summarizeDispatch(entry.members, entry.summary);
      else this.summarize(entry);
      if (!this.hasReadUnfinished) entry.state = "final";
      const { readers } = entry;
      if (!readers || entry.summary.weight === before) continue;
      entry.readers = undefined;
      for (const reader of readers) this.enqueue(reader);
    }
    this.queue.length = 0;
    this.reader = undefined;
  }

  private read(entry: Entry): Entry {
    if (!this.reader || entry.state === "final") return entry;
    this.hasReadUnfinished = true;
    if (entry.readers?.at(-1) !== this.reader) entry.readers = appended(entry.readers, this.reader);
    return entry;
  }

  private summarize({ fn, summary }: Entry): void {
    const collector = new Collector(this, summary, fn.blocks[0].params);
    for (const { index, insts, exit } of fn.blocks) {
      for (const inst of insts) collector.add(inst);
      if (exit.op === "fail") summary.bits |= Effect.MayFail;
      if (exit.value.op === "closure") collector.leak([exit.value], undefined);
      for (const { target, args } of exit.edges) {
        if (target.index <= index) summary.bits |= Effect.MayDiverge;
        collector.leak(args, undefined);
      }
    }
    if (this.trustPure && fn.hints.pure && summary.worstCase & Effect.Unknown) {
      summary.bits = (summary.bits & ~Effect.Unknown) | MAY_NOT_RETURN;
      summary.callsParams = 0;
    }
  }

  private summarizeDispatch(members: readonly string[], summary: Summary): void {
    for (const name of members) {
      const member = this.functionNamed(name).summary;
      summary.bits |= member.worstCase;
      summary.whyImpure ??= member.whyImpure ?? member.whyWrites;
      if (member.worstCase & Effect.Unknown) summary.whyUnknown ??= member.whyUnknown ?? member.whyCalls;
    }
  }
}

export const effects: Analysis<ModuleEffects> = {
  name: "effects",
  compute(module: Module, { analyses, settings }: PassContext): ModuleEffects {
    const graph = analyses.get(callGraph);
    const hasIterators = graph.bottomUp.some(({ fn }) => analyses.of(census, fn).makesIterator);
    // What a stage does may depend on what iterators do, so their purity is assumed, and then checked.
    const hopeful = new ModuleEffects(module, graph, hasIterators, true, settings.trustPure);
    const isPure = (stage: Operand): boolean => {
      const known = evidentFunction(stage);
      return known !== undefined && isRepeatable(hopeful.functionNamed(known.name).summary.worstCase);
    };
    const holds = !hasIterators || graph.bottomUp.every(({ fn }) => analyses.of(census, fn).stages.every(isPure));
    return holds ? hopeful : new ModuleEffects(module, graph, true, false, settings.trustPure);
  },
};
