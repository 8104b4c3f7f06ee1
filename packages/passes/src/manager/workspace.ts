/**
 * The module as passes see it, and the record of what they changed.
 *
 * Functions are edited in place, for speed. The facts are an immutable snapshot, and the patches from one snapshot to
 * the next name the analyses that have gone stale.
 */
import { type Diagnostic, type Func, type Module, type Scratch, scratch } from "@shapec/ir";
import { enablePatches, freeze, Immer } from "immer";
import { callGraph } from "../analyses/call-graph.ts";
import { contents } from "../analyses/contents.ts";
import type { Facts } from "../api/facts.ts";
import type { FunctionPass, Pass, PassContext, Remarks, Settings } from "../api/pass.ts";
import { AnalysisCache } from "./analysis-cache.ts";
import { Draft, ModuleEditor } from "./editor.ts";

/** One run of a pass. Runs are numbered from 1. */
export interface PassRun {
  readonly pass: Pass;
  readonly plugin: string | undefined;
  readonly ignores: readonly Pass[];
  readonly number: number;
  /** The pass's last run, if it may skip what has not changed since; else -1. */
  readonly previous: number;
  readonly remarks: Remarks | undefined;
}

const NO_RUN: PassRun = {
  pass: { name: "", run: () => {} },
  plugin: undefined,
  ignores: [],
  number: 0,
  previous: -1,
  remarks: undefined,
};

/** A list of the runs that changed a function, the last first. */
interface Change {
  readonly run: PassRun;
  readonly earlier: Change | undefined;
}

const FIRST_SEEN: Change = { run: NO_RUN, earlier: undefined };

/** Deep freezing would walk every syntax node that the facts lead to. */
const immer = new Immer({ autoFreeze: false });

export class Workspace implements PassContext {
  facts: Facts;
  running = NO_RUN;
  wantsCallers = false;
  /** The number of the last run that changed the module. */
  revision = 0;
  readonly diagnostics: Diagnostic[] = [];
  readonly analyses: AnalysisCache = new AnalysisCache(this);
  readonly editor: ModuleEditor;
  readonly scratch: Scratch = scratch;

  /** By function id: its changes that were more than tidying. */
  private readonly changes: Change[] = [];
  private edited: Func[] = [];
  private committedRewrites = 0;
  private outermost: Draft | undefined = undefined;

  constructor(
    readonly module: Module,
    readonly settings: Settings,
    facts: Facts,
    private readonly willOptimize: boolean,
  ) {
    enablePatches();
    this.facts = freeze(facts);
    for (const fn of module.functions.values()) this.changes[this.analyses.idOf(fn)] = FIRST_SEEN;
    this.editor = new ModuleEditor(this, {
      functionChanged: (fn, isReshaped) => {
        this.edited.push(fn);
        this.analyses.functionChanged(fn, isReshaped);
      },
      functionsChanged: () => this.analyses.discard(callGraph),
    });
  }

  get remarks(): Remarks | undefined {
    return this.running.remarks;
  }

  // Arrows, so that a pass may take the context apart.
  readonly report = (diagnostic: Diagnostic): void => void this.diagnostics.push(diagnostic);

  readonly edit = (fn: Func, change: () => void): void => {
    this.visit(fn, change);
    this.leave(fn);
  };

  readonly isDirty = (fn: Func): boolean => {
    const id = this.analyses.idOf(fn);
    const { previous, ignores } = this.running;
    // A function that a pass has added is seen first here.
    this.changes[id] ??= { run: { ...this.running, pass: NO_RUN.pass }, earlier: undefined };
    for (
      let change: Change | undefined = this.changes[id];
      change && change.run.number > previous;
      change = change.earlier
    ) {
      if (!ignores.includes(change.run.pass)) return true;
    }
    return false;
  };

  readonly revisitCallers = (): void => {
    this.wantsCallers = true;
  };

  readonly learn = (learned: Partial<Facts>): void => {
    // Frozen, a map refuses changes, and immer does not look inside it.
    for (const fact of Object.values(learned)) freeze(fact);
    const [facts, patches] = immer.produceWithPatches(this.facts, (draft) => void Object.assign(draft, learned));
    this.facts = freeze(facts);
    for (const { path } of patches) this.analyses.factChanged(path[0] as keyof Facts);
  };

  /** Like `edit`, for a caller that may have more for the function before it calls `leave`. */
  visit(fn: Func, pass: Pick<FunctionPass, "run"> | (() => void)): void {
    const { editor } = this;
    const outer = editor.draft;
    this.outermost ??= new Draft(fn);
    const draft = outer?.fn === fn ? outer : outer ? new Draft(fn) : this.outermost.reuse(fn);
    const { lent } = scratch;
    editor.draft = draft;
    if (typeof pass === "function") pass();
    else pass.run(fn, this);
    scratch.lent = lent;
    if (draft.hasEdits) editor.sweep();
    if (draft.isDirty) {
      const id = this.analyses.idOf(fn);
      this.changes[id] = { run: this.running, earlier: this.changes[id] };
    }
    editor.draft = outer;
  }

  /** The call graph will want its contents, which cost far less to find while it is in the processor's cache. */
  leave(fn: Func): void {
    if (this.willOptimize) this.analyses.of(contents, fn);
  }

  /** Ends passes that ran together. Gives a function for each edit, or undefined if they changed nothing at all. */
  commit(passes: readonly Pass[]): Func[] | undefined {
    const { edited, editor } = this;
    if (editor.rewrites === this.committedRewrites) return undefined;
    this.committedRewrites = editor.rewrites;
    this.revision = this.running.number;
    this.analyses.moduleChanged(passes);
    this.edited = [];
    return edited;
  }
}
