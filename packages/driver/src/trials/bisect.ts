/**
 * Finds the rewrite that changes what a program does. The optimizer stops after any number of rewrites, its fuel, and
 * must leave a right program. So a fuel that is right and one that is wrong have a culprit between them.
 */
import { type Func, hasErrors, type Module, NO_SPAN, printFunction, printModule, type Span } from "@shapec/ir";
import { type Instrument, PassCrash } from "@shapec/passes";
import { type Analyzed, optimize, type PipelineOptions } from "../compile/pipeline.ts";
import { hunksOf } from "../instruments/printer.ts";
import type { Behaviour, Difference } from "./behaviour.ts";

/** Analyzes one program afresh, with these options besides its own. */
export type Recompile = (options: PipelineOptions) => Analyzed;

/** The program after so many rewrites of the optional passes. */
export type Attempt = { readonly rewrites: number } & ({ readonly module: Module } | { readonly crash: Behaviour });

export function attempt(recompile: Recompile, options: PipelineOptions): Attempt {
  const analyzed = recompile(options);
  const { passes } = analyzed;
  const early = passes.rewrites;
  const crashed = (message: string, pass?: string): Attempt => ({
    rewrites: passes.rewrites - early,
    crash: { output: [], ending: { kind: "crashes", message, pass } },
  });
  try {
    const reported = hasErrors(analyzed.diagnostics) ? analyzed.diagnostics : optimize(analyzed);
    const error = reported.find(({ severity }) => severity === "error");
    return error ? crashed(error.message) : { rewrites: passes.rewrites - early, module: passes.module };
  } catch (thrown) {
    if (thrown instanceof PassCrash) return crashed(thrown.message, thrown.pass);
    throw thrown;
  }
}

export interface Fault {
  /** The program is wrong with this much fuel. */
  readonly fuel: number;
  readonly difference: Difference;
}

/** Narrows a fault down to a fuel that is wrong while one less is right. `right` is a fuel that is known to be. */
export function narrow(right: number, fault: Fault, judge: (fuel: number) => Difference | undefined): Fault {
  let found = fault;
  for (let low = right; found.fuel - low > 1; ) {
    const fuel = Math.floor((low + found.fuel) / 2);
    const difference = judge(fuel);
    if (difference) found = { fuel, difference };
    else low = fuel;
  }
  return found;
}

export interface Rewrite {
  readonly pass: string;
  /** The functions that it changes. */
  readonly functions: readonly string[];
  /** The source of the first instruction that it adds, changes or removes. */
  readonly span: Span | undefined;
  readonly diff: string;
}

interface Snapshot {
  readonly text: string;
  /** By a text that tells an instruction from what it is rewritten to. */
  readonly spans: ReadonlyMap<string, Span>;
}

/** What the last rewrite of this much fuel does. */
export function rewriteAt(recompile: Recompile, fuel: number): Rewrite {
  let pass = "";
  let culprit = Infinity;
  const snapshotWith = (given: number): Map<string, Snapshot> => {
    let snapshot = new Map<string, Snapshot>();
    let runs = 0;
    let made = 0;
    let isOptimizing = false;
    let running: Module | undefined;
    const instrument: Instrument = {
      beforePass(name, module): void {
        if (!isOptimizing || runs >= culprit) return;
        running = module;
        runs++;
        pass = name;
      },
      afterPass(_name, module, _changed, rewrites): void {
        if (!running) return;
        running = undefined;
        made += rewrites;
        if (made >= fuel) culprit = runs;
        if (runs === culprit) snapshot = snapshotOf(module);
      },
    };
    const analyze: Recompile = (options) => {
      const analyzed = recompile(options);
      isOptimizing = true;
      return analyzed;
    };
    attempt(analyze, { fuel: given, instruments: [instrument] });
    if (!running) return snapshot;
    // The pass crashed, and what it left may not even print.
    culprit = runs;
    try {
      return snapshotOf(running);
    } catch {
      return snapshot;
    }
  };
  const after = snapshotWith(fuel);
  const before = snapshotWith(fuel - 1);
  const names = after.size === 0 ? [] : [...new Set([...before.keys(), ...after.keys()])];
  const changed = names.filter((name) => before.get(name)?.text !== after.get(name)?.text);
  const diffOf = (name: string): string =>
    `--- ${name} before ${pass}\n+++ ${name} after ${pass}\n${hunksOf(before.get(name)?.text ?? "", after.get(name)?.text ?? "")}`;
  const onlyIn = (one: Snapshot | undefined, other: Snapshot | undefined): Span[] =>
    [...(one?.spans ?? [])].flatMap(([key, span]) => (span === NO_SPAN || other?.spans.has(key) ? [] : span));
  const [span] = changed.flatMap((name) => [
    ...onlyIn(before.get(name), after.get(name)),
    ...onlyIn(after.get(name), before.get(name)),
  ]);
  const functions = changed.filter((name) => name !== TABLES).map((name) => name.slice(1));
  return { pass, functions, span, diff: changed.map(diffOf).join("") };
}

const TABLES = "module";

function snapshotOf(module: Module): Map<string, Snapshot> {
  const snapshot = new Map<string, Snapshot>();
  for (const fn of module.functions.values())
    snapshot.set(`@${fn.name}`, { text: printFunction(fn), spans: spansOf(fn) });
  return snapshot.set(TABLES, { text: printModule({ ...module, functions: new Map() }), spans: new Map() });
}

function spansOf({ blocks }: Func): Map<string, Span> {
  const insts = blocks.flatMap((block) => block.insts).map(({ id, op, span }) => [`%${id} ${op}`, span] as const);
  const exits = blocks.map(({ id, exit }) => [`b${id} ${exit.op} ${exit.edges[0]?.target.id}`, exit.span] as const);
  return new Map([...insts, ...exits]);
}

const MAX_DIFF_LINES = 30;
const MAX_LINE_LENGTH = 160;

/** How the program goes wrong, and the diff, in a screenful. */
export function describeFault({ expected, actual, agreed }: Difference, diff: string, subject = "it"): string {
  const lines = diff.split("\n").slice(0, -1);
  const shown = lines
    .slice(0, MAX_DIFF_LINES)
    .map((line) => (line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}...` : line));
  if (lines.length > shown.length) shown.push(`... and ${lines.length - shown.length} more lines`);
  const when = agreed === 0 ? [] : [`after ${agreed} ${agreed === 1 ? "line" : "lines"} of the same output,`];
  const story = [...when, `before: ${subject} ${expected}`, `after:  ${subject} ${actual}`].map((line) => `  ${line}`);
  return `${[...story, ...(shown.length > 0 ? ["", ...shown] : [])].join("\n")}\n`;
}
