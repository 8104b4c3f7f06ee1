/** One run of the command line: turns its flags into compilations, and gathers what they report. */
import { resolve } from "node:path";
import { type Diagnostic, hasErrors } from "@shapec/ir";
import { type Instrument, listPasses, type OptLevel, type Plugin } from "@shapec/passes";
import type { OutputFile } from "../files/write.ts";
import { IrPrinter } from "../instruments/printer.ts";
import { Timeline } from "../instruments/timeline.ts";
import { type Analyzed, analyze, type PipelineOptions } from "../pipeline.ts";
import { renderDepfile } from "../reports/depfile.ts";
import { Recorder } from "../viewer/recorder.ts";
import type { Flags } from "./flags.ts";
import { isFolder, readInput } from "./inputs.ts";
import { say, sayDiagnostics, sayRemarks } from "./messages.ts";
import { isStream, writeOutputs } from "./outputs.ts";
import { Progress } from "./progress.ts";
import { Status, UsageError } from "./status.ts";
import { tuneForCompiling } from "./tuning.ts";

export class Job {
  /** Of all compilations. A fault in a file that several import is here once. */
  readonly diagnostics: Diagnostic[] = [];
  /** What `--html` shows. */
  readonly recorder: Recorder | undefined;
  private readonly seen = new Set<string>();
  private readonly inputs = new Set<string>();
  private readonly timeline: Timeline | undefined;
  private readonly options: PipelineOptions;

  constructor(
    readonly flags: Flags,
    plugins: readonly Plugin[],
  ) {
    checkFlags(flags, plugins);
    this.timeline = flags.timePasses || flags.trace ? new Timeline() : undefined;
    this.recorder = flags.html === undefined ? undefined : new Recorder();
    this.options = {
      optLevel: Number(flags.optLevel) as OptLevel,
      preludes: flags.prelude,
      stdlib: flags.stdlib || undefined,
      maxFileSize: flags.maxFileSize,
      budgets: { steps: flags.maxSteps, depth: flags.maxDepth, size: flags.maxSize },
      foldBudgets: {
        steps: flags.foldSteps,
        depth: flags.foldDepth,
        size: flags.foldSize,
        result: flags.foldResult,
        total: flags.foldTotal,
      },
      trustPure: flags.trustPure,
      passes: flags.passes,
      fuel: flags.fuel,
      verifyEach: flags.verifyEach,
      remarks: flags.remarks || this.recorder !== undefined,
      plugins,
      instruments: instrumentsFor(flags, this.timeline, this.recorder),
      phase: (name, work) => this.phase(name, work),
    };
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
  compile(paths: readonly string[]): Analyzed | undefined {
    const analyzed = this.analyze(paths[0]);
    sayDiagnostics(this.record(analyzed.diagnostics));
    return this.optimize(analyzed) ? analyzed : undefined;
  }

  /** Each file is a program of its own. Optimizing changes no fact or diagnostic, so it is done only to be watched. */
  analyzeEach(files: readonly string[], show: boolean, use?: (analyzed: Analyzed) => void): void {
    const { instruments, remarks, verifyEach } = this.options;
    const watched = instruments?.length || remarks || verifyEach;
    const progress = watched ? undefined : new Progress(files.length);
    try {
      for (const path of files) {
        progress?.next(path);
        const analyzed = this.analyze(path);
        const fresh = this.record(analyzed.diagnostics);
        if (show && fresh.length > 0) progress?.clear();
        if (show) sayDiagnostics(fresh);
        use?.(analyzed);
        if (watched) this.optimize(analyzed);
      }
    } finally {
      progress?.clear();
    }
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
    const { depfile, trace, timePasses, plugin = [] } = this.flags;
    const inputs = [...this.inputs, ...plugin];
    const all = [...outputs];
    if (depfile && outputs.length > 0) all.push({ path: depfile, text: renderDepfile([outputs[0].path], inputs) });
    if (trace && this.timeline) all.push({ path: trace, text: this.timeline.trace() });
    if (timePasses && this.timeline) say(this.timeline.table());
    writeOutputs(all, inputs);
    return this.status;
  }

  private analyze(path: string): Analyzed {
    if (this.timeline) this.timeline.file = path;
    const input = readInput(path, this.flags.maxFileSize);
    tuneForCompiling(input.content.length);
    const analyzed = analyze(input, this.options);
    const { files, entry } = analyzed.sources;
    for (const file of files) if (file !== entry || path !== "-") this.inputs.add(file.path);
    return analyzed;
  }

  private optimize({ passes, diagnostics }: Analyzed): boolean {
    if (hasErrors(diagnostics)) return false;
    passes.optimize();
    if (this.flags.remarks) sayRemarks(passes.remarks);
    return true;
  }
}

export function checkFlags(flags: Flags, plugins: readonly Plugin[]): void {
  const { printBefore = [], printAfter = [], prelude = [], stdlib, depfile, output = "-" } = flags;
  const known = listPasses(plugins).map(({ name }) => name);
  const unknown = [...printBefore, ...printAfter].find((name) => name !== "all" && !known.includes(name));
  if (unknown) throw new UsageError(`there is no pass \`${unknown}\`; the passes are ${known.join(", ")}`);
  if (stdlib && !isFolder(stdlib)) throw new UsageError(`the standard library ${stdlib} is not a folder`);
  const folder = prelude.find(isFolder);
  if (folder) throw new UsageError(`the prelude ${folder} is a folder, not a file`);
  if (depfile && isStream(output)) throw new UsageError("--depfile needs -o FILE, which is the target of its rule");
}

function instrumentsFor(flags: Flags, timeline: Timeline | undefined, recorder: Recorder | undefined): Instrument[] {
  const { printBefore: before = [], printAfter: after = [], printChanged: changed = false, function: only } = flags;
  const prints = before.length + after.length > 0 || changed;
  const printer = prints ? new IrPrinter({ before, after, changed, only }, say) : undefined;
  // Each stands on both sides of those after it, so that printing and recording do not count as a pass's time.
  const nested = [printer, recorder, timeline].filter((each) => each !== undefined);
  return [
    ...nested.map((each) => ({ beforePass: each.beforePass.bind(each) })),
    ...nested.toReversed().map((each) => ({ afterPass: each.afterPass.bind(each) })),
  ];
}
