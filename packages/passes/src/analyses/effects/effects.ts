/**
 * Interprocedural effects. Each function starts with none and is summarized callees first; when a summary grows, those
 * that read it are done again. That ends because summaries only grow and are finite.
 *
 * A summary is about what a function does, which no sound pass changes. So every pass may preserve this analysis, and
 * one that does not only makes the next summaries sharper.
 */
import { Effect, type Effects } from "@shapec/consteval";
import { appended, Closure, type Func, type Inst, type Module, type Operand } from "@shapec/ir";
import type { Analysis, PassContext } from "../../manager/pass.ts";
import { type CallGraph, callGraph } from "../call-graph.ts";
import { census } from "../census.ts";
import { Collector, type Surroundings } from "./collect.ts";
import { isRepeatable, MAY_NOT_RETURN, Summary } from "./summary.ts";

interface Entry {
  readonly summary: Summary;
  /** Those to do again if the summary grows. */
  readers: Entry[] | undefined;
  /** Whether it is done, and rests only on summaries that are. Most are at once, and need no readers. */
  isFinal: boolean;
  /** The functions that it stands for: one, or all the methods of a name. */
  readonly members: readonly Func[];
  readonly fn: Func;
  readonly isDispatch: boolean;
  queued: boolean;
}

export class ModuleEffects implements Surroundings {
  private readonly functions = new Map<string, Entry>();
  private readonly methods = new Map<string, Entry>();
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
    const queue: Entry[] = [];
    const add = (table: Map<string, Entry>, name: string, members: Func[], bits: Effects): void => {
      const summary = new Summary();
      summary.bits = bits;
      const entry: Entry = {
        summary,
        readers: undefined,
        isFinal: false,
        members,
        fn: members[0],
        isDispatch: table === this.methods,
        queued: true,
      };
      table.set(name, entry);
      queue.push(entry);
    };
    for (const { fn, recursive } of graph.bottomUp)
      add(this.functions, fn.name, [fn], recursive ? Effect.MayDiverge : 0);
    for (const [name, byType] of module.methods) {
      // The call graph has no edges for dispatch, so any method may be part of a cycle.
      add(
        this.methods,
        name,
        [...byType.values()].map((member) => this.functionNamed(member).fn),
        MAY_NOT_RETURN,
      );
    }
    for (const entry of queue) {
      entry.queued = false;
      const before = entry.summary.weight;
      this.reader = entry;
      this.hasReadUnfinished = false;
      if (entry.isDispatch) this.summarizeDispatch(entry);
      else this.summarize(entry);
      entry.isFinal = !this.hasReadUnfinished;
      const { readers } = entry;
      if (!readers || entry.summary.weight === before) continue;
      entry.readers = undefined;
      for (const reader of readers) {
        if (!reader.queued) queue.push(reader);
        reader.queued = true;
      }
    }
    this.reader = undefined;
  }

  /** What the instruction may do, counting every cell as shared with others. */
  of(inst: Inst): Effects {
    this.scratch.bits = Effect.None;
    this.single.add(inst);
    return this.scratch.bits;
  }

  functionNamed(name: string): Entry {
    const entry = this.functions.get(name);
    if (!entry)
      throw new Error(`the effects of @${name} are unknown: a pass that adds a function cannot preserve them`);
    return this.read(entry);
  }

  methodsNamed(name: string): Summary | undefined {
    const entry = this.methods.get(name);
    return entry && this.read(entry).summary;
  }

  private read(entry: Entry): Entry {
    if (!this.reader || entry.isFinal) return entry;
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

  private summarizeDispatch({ members, summary }: Entry): void {
    for (const { name } of members) {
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
      const name = stage.op === "closure" ? stage.attr : stage.attr instanceof Closure ? stage.attr.name : undefined;
      return name !== undefined && isRepeatable(hopeful.functionNamed(name).summary.worstCase);
    };
    const holds = !hasIterators || graph.bottomUp.every(({ fn }) => analyses.of(census, fn).stages.every(isPure));
    return holds ? hopeful : new ModuleEffects(module, graph, true, false, settings.trustPure);
  },
};
