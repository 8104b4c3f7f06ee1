/** An instrument that keeps each function as it was after every pass that changed it. */

import {
  type Exit,
  type Func,
  type Hints,
  type Inst,
  type Module,
  NO_SPAN,
  printFunction,
  type SourceFile,
  type Span,
} from "@shapec/ir";
import type { Instrument } from "@shapec/passes";
import { onlyExplains } from "@shapec/passes";
import type { Index, Row, Version } from "./data.ts";

export interface History {
  readonly fn: Func;
  readonly rows: Row[];
  readonly versions: Version[];
  /** Where each row's text was last put in `rows`. */
  readonly positions: Map<string, number>;
  hints: Hints | undefined;
}

/** A constant may be a whole table. */
const MAX_ROW_LENGTH = 2000;

export class Recorder implements Instrument {
  readonly histories: History[] = [];
  readonly runs: Index["runs"][number][] = [];
  /** The number of each file's first line. */
  readonly files = new Map<SourceFile, number>();
  private readonly live = new Map<Func, History>();
  private lineCount = 0;
  private started = 0;

  beforePass(_pass: string, module: Module): void {
    if (this.runs.length === 0) this.record(module, []);
    this.started = performance.now();
  }

  afterPass(pass: string, module: Module, changed: readonly Func[] | undefined): void {
    // It runs only for this page, so its time is no part of a compilation's.
    if (onlyExplains(pass)) return;
    this.runs.push({ pass, ms: Math.round((performance.now() - this.started) * 1000) / 1000 });
    this.record(module, changed ?? []);
  }

  /** By its name in the IR, or else by what messages call it; -1 if there never was such a function. */
  positionOf(wanted: string | undefined): number {
    const named = this.histories.findIndex(({ fn }) => fn.name === wanted);
    return named >= 0 ? named : this.histories.findIndex(({ fn }) => fn.label === wanted);
  }

  lineOf(file: SourceFile, offset: number): number {
    let first = this.files.get(file);
    if (first === undefined) {
      first = this.lineCount;
      this.files.set(file, first);
      this.lineCount += file.position(file.text.length).line;
    }
    return first + file.position(offset).line - 1;
  }

  private record(module: Module, changed: readonly Func[]): void {
    const run = this.runs.length - 1;
    const edited = new Set(changed);
    for (const fn of module.functions.values()) {
      const history = this.live.get(fn) ?? this.begin(fn);
      // Evaluating metadata sets hints, which is no rewrite.
      if (edited.has(fn) || history.hints !== fn.hints) this.addVersion(history, run);
    }
    if (this.live.size === module.functions.size) return;
    for (const [fn, history] of this.live) {
      if (module.functions.get(fn.name) === fn) continue;
      history.versions.push({ run, rows: [] });
      history.positions.clear();
      this.live.delete(fn);
    }
  }

  private begin(fn: Func): History {
    const history = { fn, rows: [], versions: [], positions: new Map(), hints: undefined };
    this.live.set(fn, history);
    this.histories.push(history);
    return history;
  }

  private addVersion(history: History, run: number): void {
    const { fn, versions } = history;
    const sites = fn.blocks.flatMap(({ insts, exit }) => [undefined, ...insts, exit]);
    // The header comes before the first label.
    const rows = printFunction(fn)
      .trimEnd()
      .split("\n")
      .map((text, line) => {
        const site = sites[line - 1];
        return intern(history, text, site ? this.linesOf(site) : []);
      });
    history.hints = fn.hints;
    const last = versions.at(-1)?.rows ?? [];
    const isSame = (row: number, i: number): boolean => history.rows[row][0] === history.rows[last[i]][0];
    if (rows.length !== last.length || !rows.every(isSame)) versions.push({ run, rows });
  }

  private linesOf({ span, inlinedAt }: Inst | Exit): number[] {
    const spans: Span[] = [span];
    for (let call = inlinedAt; call; call = call.inlinedAt) spans.push(call.span);
    return spans.filter((each) => each !== NO_SPAN).map(({ file, start }) => this.lineOf(file, start));
  }
}

function intern({ rows, positions }: History, whole: string, lines: readonly number[]): number {
  const text = whole.length > MAX_ROW_LENGTH ? `${whole.slice(0, MAX_ROW_LENGTH)}...` : whole;
  const known = positions.get(text);
  const isSame = (row: Row): boolean =>
    row.length === lines.length + 1 && lines.every((line, i) => row[i + 1] === line);
  if (known !== undefined && isSame(rows[known])) return known;
  positions.set(text, rows.length);
  return rows.push([text, ...lines]) - 1;
}
