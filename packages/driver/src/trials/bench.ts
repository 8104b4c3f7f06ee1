/** What each pass costs and earns, and how fast the program is at each level. */

import { type Module, sizeOf } from "@shapec/ir";
import type { Instrument, OptLevel } from "@shapec/passes";
import { onlyExplains } from "@shapec/passes";
import { optimize, type PipelineOptions } from "../compile/pipeline.ts";
import type { Recompile } from "./bisect.ts";

export interface PassFigures {
  readonly name: string;
  /** The median of the samples, each of which is all of the pass's runs in one compilation. */
  readonly milliseconds: number;
  /** The least and the most. */
  readonly spread: readonly [number, number];
  readonly rewrites: number;
  /** In instructions. */
  readonly sizeChange: number;
}

export interface LevelFigures {
  readonly level: OptLevel;
  readonly instructions: number;
  readonly compileMilliseconds: number;
  readonly compileSpread: readonly [number, number];
  readonly runMilliseconds: number;
  readonly runSpread: readonly [number, number];
}

export interface Figures {
  readonly passes: readonly PassFigures[];
  readonly levels: readonly LevelFigures[];
  /** The chosen level once more, if there are plugins. */
  readonly withoutPlugins?: LevelFigures;
}

export interface Benchmark {
  readonly recompile: Recompile;
  /** The level whose passes are listed. It alone takes `--passes` and `--fuel`. */
  readonly level: OptLevel;
  readonly hasPlugins: boolean;
  readonly runs: number;
  /** Gives the milliseconds that the program took. */
  time(module: Module, variant: string): number;
  onStep(done: number, total: number): void;
}

export function measure({ recompile, level: chosen, hasPlugins, runs, time, onStep }: Benchmark): Figures {
  const variant = (level: OptLevel, suffix = "", more: PipelineOptions = {}): Variant => {
    const own = level === chosen ? {} : { passes: undefined, fuel: undefined };
    const options = { optLevel: level, ...own, ...more };
    return { level, name: `-O${level}${suffix}`, options, instructions: 0, compiling: [], running: [] };
  };
  const variants = [variant(0), variant(1), variant(2)];
  if (hasPlugins) variants.push(variant(chosen, " without plugins", { plugins: [], passes: undefined }));
  const tallies: Map<string, Tally>[] = [];
  // The variants take turns, so that a busy moment of the machine falls on all of them. Round 0 only warms up.
  for (let round = 0; round <= runs; round++) {
    for (const [i, each] of variants.entries()) {
      onStep(round * variants.length + i, (runs + 1) * variants.length);
      const start = performance.now();
      const analyzed = recompile(each.options);
      optimize(analyzed);
      const compiling = performance.now() - start;
      const running = time(analyzed.passes.module, each.name);
      each.instructions = sizeOfModule(analyzed.passes.module);
      if (round === 0) continue;
      each.compiling.push(compiling);
      each.running.push(running);
    }
    // Passes that are watched run one after another, which is slower, so this compilation is not one of those timed.
    const tally = new Map<string, Tally>();
    optimize(recompile({ instruments: [counting(tally)] }));
    if (round > 0) tallies.push(tally);
  }
  const passes = Array.from(tallies[0], ([name, { rewrites, sizeChange }]): PassFigures => {
    const [milliseconds, spread] = summarize(tallies.map((tally) => tally.get(name)?.milliseconds ?? 0));
    return { name, milliseconds, spread, rewrites, sizeChange };
  });
  const rows = variants.map(({ level, instructions, compiling, running }): LevelFigures => {
    const [compileMilliseconds, compileSpread] = summarize(compiling);
    const [runMilliseconds, runSpread] = summarize(running);
    return { level, instructions, compileMilliseconds, compileSpread, runMilliseconds, runSpread };
  });
  return { passes, levels: rows.slice(0, 3), withoutPlugins: rows.at(3) };
}

interface Variant {
  readonly level: OptLevel;
  readonly name: string;
  readonly options: PipelineOptions;
  readonly compiling: number[];
  readonly running: number[];
  instructions: number;
}

interface Tally {
  milliseconds: number;
  rewrites: number;
  sizeChange: number;
}

function counting(tallies: Map<string, Tally>): Instrument {
  let size: number | undefined;
  let start = 0;
  return {
    beforePass(_name, module): void {
      size ??= sizeOfModule(module);
      start = performance.now();
    },
    afterPass(name, module, changed, rewrites): void {
      if (onlyExplains(name)) return;
      const tally = tallies.get(name) ?? { milliseconds: 0, rewrites: 0, sizeChange: 0 };
      tally.milliseconds += performance.now() - start;
      tally.rewrites += rewrites;
      tallies.set(name, tally);
      if (!changed) return;
      const before = size ?? 0;
      size = sizeOfModule(module);
      tally.sizeChange += size - before;
    },
  };
}

function sizeOfModule({ functions }: Module): number {
  return [...functions.values()].reduce((sum, fn) => sum + sizeOf(fn), 0);
}

function summarize(samples: readonly number[]): [median: number, spread: [number, number]] {
  const sorted = samples.toSorted((a, b) => a - b);
  const last = sorted.length - 1;
  const rounded = (value: number): number => Number(value.toFixed(3));
  const median = (sorted[Math.floor(last / 2)] + sorted[Math.ceil(last / 2)]) / 2;
  return [rounded(median), [rounded(sorted[0]), rounded(sorted[last])]];
}

export function renderFigures({ passes, levels, withoutPlugins }: Figures, own: ReadonlySet<string>): string {
  const ms = (value: number): string => value.toFixed(2);
  const range = ([least, most]: readonly [number, number]): string => `${ms(least)}..${ms(most)}`;
  const signed = (value: number, text = String(value)): string => (value > 0 ? `+${text}` : text);
  const passRows = passes.map((pass) => [
    own.has(pass.name) ? `${pass.name} (plugin)` : pass.name,
    ms(pass.milliseconds),
    range(pass.spread),
    String(pass.rewrites),
    signed(pass.sizeChange),
  ]);
  const levelRows = [...levels, ...(withoutPlugins ? [withoutPlugins] : [])].map((row) => [
    `-O${row.level}${row === withoutPlugins ? " without plugins" : ""}`,
    String(row.instructions),
    ms(row.compileMilliseconds),
    range(row.compileSpread),
    ms(row.runMilliseconds),
    range(row.runSpread),
  ]);
  const parts = [
    table([["pass", "ms", "spread", "rewrites", "size"], ...passRows]),
    table([["level", "instructions", "compile ms", "spread", "run ms", "spread"], ...levelRows]),
  ];
  if (withoutPlugins) {
    const within = levels[withoutPlugins.level];
    const cost = passes.reduce((sum, pass) => sum + (own.has(pass.name) ? pass.milliseconds : 0), 0);
    const size = signed(within.instructions - withoutPlugins.instructions);
    const gain = within.runMilliseconds - withoutPlugins.runMilliseconds;
    const [a, b] = [within.runSpread, withoutPlugins.runSpread];
    const doubt = a[0] <= b[1] && b[0] <= a[1] ? ", which is within the spread" : "";
    parts.push(
      `The plugins' passes take ${ms(cost)} ms.\n` +
        `They change the size by ${size} instructions, and the run time by ${signed(gain, ms(gain))} ms${doubt}.\n`,
    );
  }
  return parts.join("\n");
}

/** The first column is of names, and the others of numbers. */
function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const cell = (text: string, column: number): string => text[column === 0 ? "padEnd" : "padStart"](widths[column]);
  return rows.map((row) => `${row.map(cell).join("  ")}\n`).join("");
}
