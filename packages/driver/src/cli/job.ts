/** One run of the command line: turns its flags into compilations, and gathers what they report. */

import { resolve } from "node:path";
import { type Diagnostic, hasErrors } from "@shapec/ir";
import type { Plugin } from "@shapec/passes";
import { type Baseline, baselineOf, draft } from "../compile/draft.ts";
import { type Analyzed, analyze, optimize, type PipelineOptions } from "../compile/pipeline.ts";
import { Timeline } from "../instruments/timeline.ts";
import { disk } from "../node/disk.ts";
import { pluginImports } from "../node/plugins/load.ts";
import type { OutputFile } from "../node/write.ts";
import { type Derived, DerivedCache } from "../project/derived.ts";
import { importRoutes } from "../project/imports.ts";
import { Project } from "../project/project.ts";
import { rootsFirst } from "../project/roots.ts";
import { Sources } from "../project/sources.ts";
import { isNameForMake, renderDepfile } from "../reports/depfile.ts";
import { Recorder } from "../viewer/recorder.ts";
import type { Flags } from "./flags.ts";
import { readInput } from "./inputs.ts";
import { say, sayDiagnostics, sayRemarks } from "./messages.ts";
import { writeOutputs } from "./outputs.ts";
import { checkFlags, instrumentsFor, pipelineOptionsOf } from "./pipeline-options.ts";
import { Progress } from "./progress.ts";
import { Status, UsageError } from "./status.ts";
import { tuneForCompiling } from "./tuning.ts";

/** What is kept of a compilation from one round of `--watch` to the next. */
interface Checked extends Derived {
  readonly diagnostics: readonly Diagnostic[];
  /** The absolute paths of the files that were analyzed. */
  readonly covers: readonly string[];
}

export class Job {
  /** Of all compilations. A fault in a file that several import is here once. */
  readonly diagnostics: Diagnostic[] = [];
  /** What `--html` shows. */
  readonly recorder: Recorder | undefined;
  private readonly seen = new Set<string>();
  private readonly inputs = new Set<string>();
  private readonly timeline: Timeline | undefined;
  private readonly options: PipelineOptions & { readonly project: Project };

  constructor(
    readonly flags: Flags,
    readonly plugins: readonly Plugin[],
    readonly project: Project = new Project(disk, flags.maxFileSize),
    readonly results: DerivedCache<Checked> = new DerivedCache(project),
    /** Under `--watch`: by path, what drafts start from. */
    private readonly baselines: Map<string, Baseline | undefined> = new Map(),
  ) {
    checkFlags(flags, plugins);
    this.timeline = flags.timePasses || flags.trace ? new Timeline() : undefined;
    this.recorder = flags.html === undefined ? undefined : new Recorder();
    this.options = {
      ...pipelineOptionsOf(flags),
      project,
      remarks: flags.remarks || this.recorder !== undefined,
      plugins,
      instruments: instrumentsFor(flags, this.timeline, this.recorder),
      phase: (name, work) => {
        // A small file may import a large project, which shows only as it is read.
        tuneForCompiling(project.size);
        return this.phase(name, work);
      },
    };
  }

  /** The same command again, with all that has not gone stale. */
  next(): Job {
    return new Job(this.flags, this.plugins, this.project, this.results, this.baselines);
  }

  get status(): number {
    if (this.diagnostics.some(({ code }) => code === "unreadable")) return Status.usage;
    const failed = this.flags.denyWarnings ? this.diagnostics.length > 0 : hasErrors(this.diagnostics);
    return failed ? Status.programError : Status.fine;
  }

  phase<T>(name: string, work: () => T): T {
    return this.timeline ? this.timeline.phase(name, work) : work();
  }

  /** The one file of a command, optimized; undefined if it has errors. */
  compile(paths: readonly string[], own?: PipelineOptions): Analyzed | undefined {
    const analyzed = this.open(paths[0], own);
    return analyzed && this.optimize(analyzed) ? analyzed : undefined;
  }

  /** The one file of a command, not yet optimized; undefined if it has errors. */
  open(path: string, own?: PipelineOptions): Analyzed | undefined {
    this.sayDraft(path);
    const analyzed = this.analyze(path, own);
    this.keepForWatching(path, analyzed);
    sayDiagnostics(this.record(analyzed.diagnostics));
    return hasErrors(analyzed.diagnostics) ? undefined : analyzed;
  }

  keepForWatching(path: string, analyzed: Analyzed): void {
    if (this.flags.watch) this.results.keep(path, checkedOf(analyzed));
  }

  /** The flags' options for a compilation that is one of many, and that nobody watches. */
  get quietOptions(): PipelineOptions {
    return { ...this.options, instruments: [], remarks: false, phase: undefined };
  }

  /** Finds what a program reads, without compiling it. */
  followImports(path: string): void {
    const sources = new Sources(readInput(path, this.project), this.options);
    for (const file of [sources.entry, ...sources.preludes]) importRoutes(sources, file);
    this.results.keep(path, { reads: [...sources.consulted.keys()], diagnostics: [], covers: [] });
  }

  /** Each file is a program of its own. */
  analyzeEach(files: readonly string[], show: boolean, use: (analyzed: Analyzed) => void): void {
    this.forEach(files, show, (path) => {
      const analyzed = this.analyze(path);
      use(analyzed);
      this.optimizeIfInstrumented(analyzed);
      return analyzed.diagnostics;
    });
  }

  /** A file that another imports is checked as a part of that program. */
  checkEach(files: readonly string[], show: boolean, own: PipelineOptions): void {
    const covered = new Set<string>();
    const ordered = this.phase("parse", () => rootsFirst(files, this.options));
    this.forEach(ordered, show, (path) => {
      if (covered.has(resolve(path))) return [];
      const { diagnostics, covers } = this.results.get(path, () => {
        if (show) this.sayDraft(path);
        const analyzed = this.analyze(path, this.isInstrumented ? own : { ...own, optLevel: 0 });
        this.optimizeIfInstrumented(analyzed);
        return checkedOf(analyzed);
      });
      for (const file of covers) covered.add(file);
      return diagnostics;
    });
  }

  /** Gives those that are new. */
  record(diagnostics: readonly Diagnostic[]): Diagnostic[] {
    const keys = diagnostics.map(
      ({ file, line, column, code, message }) => `${resolve(file)}:${line}:${column} ${code} ${message}`,
    );
    const fresh = diagnostics.filter((_, i) => !this.seen.has(keys[i]));
    for (const key of keys) this.seen.add(key);
    for (const diagnostic of fresh) this.diagnostics.push(diagnostic);
    return fresh;
  }

  /** Writes the command's outputs, together with those that flags ask for. */
  finish(outputs: readonly OutputFile[] = []): number {
    const { depfile, trace, timePasses } = this.flags;
    const inputs = this.inputPaths;
    const all = [...outputs];
    const unspeakable =
      depfile && [...outputs.slice(0, 1).map(({ path }) => path), ...inputs].find((path) => !isNameForMake(path));
    if (unspeakable)
      throw new UsageError(`--depfile cannot name ${JSON.stringify(unspeakable)}: Make has no way to write that path`);
    if (depfile && outputs.length > 0) all.push({ path: depfile, text: renderDepfile([outputs[0].path], inputs) });
    if (trace && this.timeline) all.push({ path: trace, text: this.timeline.trace() });
    if (timePasses && this.timeline) say(this.timeline.table());
    writeOutputs(all, inputs);
    return this.status;
  }

  /** All that has been read, which no output may replace. */
  get inputPaths(): string[] {
    return [...this.inputs, ...(this.flags.plugin ?? []), ...pluginImports()];
  }

  private get isInstrumented(): boolean {
    const { instruments = [], remarks = false, verifyEach = false } = this.options;
    return instruments.length > 0 || remarks || verifyEach;
  }

  /** Optimizing changes no fact or diagnostic, so a command that prints only those does it only to be observed. */
  private optimizeIfInstrumented(analyzed: Analyzed): void {
    if (this.isInstrumented) this.optimize(analyzed);
  }

  private forEach(files: readonly string[], show: boolean, visit: (path: string) => readonly Diagnostic[]): void {
    const progress = this.isInstrumented ? undefined : new Progress(files.length);
    try {
      for (const path of files) {
        progress?.next(path);
        const fresh = this.record(visit(path));
        if (show && fresh.length > 0) progress?.clear();
        if (show) sayDiagnostics(fresh);
      }
    } finally {
      progress?.clear();
    }
  }

  /** A large program takes a while to analyze again, so the errors that an edit has made are shown first. */
  private sayDraft(path: string): void {
    const baseline = this.baselines.get(path);
    const diagnostics = baseline ? draft(readInput(path, this.project), this.options, baseline).diagnostics : [];
    sayDiagnostics(this.record(diagnostics.filter(({ severity }) => severity === "error")));
  }

  /** Says nothing of what it finds. */
  analyze(path: string, own?: PipelineOptions): Analyzed {
    if (this.timeline) this.timeline.file = path;
    const input = readInput(path, this.project);
    const analyzed = analyze(input, { ...this.options, ...own });
    if (this.flags.watch) this.baselines.set(path, baselineOf(analyzed));
    const { files, entry } = analyzed.sources;
    for (const file of files) if (file !== entry || path !== "-") this.inputs.add(file.path);
    return analyzed;
  }

  private optimize(analyzed: Analyzed): boolean {
    if (hasErrors(analyzed.diagnostics)) return false;
    const reported = optimize(analyzed);
    if (this.flags.remarks) sayRemarks(analyzed.passes.remarks);
    sayDiagnostics(this.record(reported));
    return !hasErrors(reported);
  }
}

function checkedOf({ sources, lowered, diagnostics }: Analyzed): Checked {
  const covers = (lowered?.files ?? []).map(({ path }) => resolve(path));
  return { reads: [...sources.consulted.keys()], diagnostics, covers };
}
