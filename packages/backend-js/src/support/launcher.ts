/** Runs a built module's top level, and turns its failures into messages or exceptions. */
import type { Caches } from "@shapec/caching";
import type { Value } from "@shapec/ir";
import { consolePrinter, endScript, isStartedScript, scriptPrinter } from "@shapec/stdlib/code";
import {
  callSitesOf,
  type Ending,
  type Exited,
  endingOf,
  type Failed,
  lastAt,
  type Position,
  type TextPlace,
  traceFailures,
  wholeStack,
} from "./failures.ts";
import type { CompiledHost } from "./host.ts";

/** A function, or a call that was inlined. Generated code has no file. */
type Scope = readonly [label: string, file: string | null, caller?: number, callLine?: number, callColumn?: number];

/**
 * Each entry is five numbers: from so many lines below the last entry and from this column on, the text stands for this
 * scope, line and column of the source. Scopes are numbered from 1, and 0 stands for none.
 */
interface SiteTable {
  readonly scopes: readonly Scope[];
  readonly entries: readonly number[];
}

const ENTRY_SIZE = 5;

/** What the function that holds a program's text returns. Calling that function runs nothing of the program. */
export interface LoadedProgram {
  readonly host: CompiledHost;
  topLevel(): Value;
  /** Calls its argument from the line `PROBE_LINE`. */
  probe(call: () => Error): Error;
  readonly exports: Readonly<Record<string, CallableFunction>>;
  /** Present if anything of the program may need a large stack. */
  readonly deep?: DeepRunner;
  readonly caches?: Caches;
}

export interface DeepRunner {
  /** Returns undefined if the top level is to run on the caller's stack. */
  runTopLevel(host: CompiledHost, isScript: boolean): Ending<unknown> | undefined;
}

export interface BuiltModule {
  readonly url: string | undefined;
  readonly runtime: () => object;
  readonly program: (runtime: () => object, launcher: Launcher) => LoadedProgram;
  /** Of `program`'s text. If it differs, a bundler has rewritten that, and the sites are no longer true. */
  readonly length: number;
  sites(): SiteTable;
  /** Only for threads: `runtime` once more, as a string, which no bundler rewrites. */
  readonly text?: string;
  /** Likewise. Its text shows the helper, if any, by which a bundler keeps the names of functions. */
  readonly named?: () => unknown;
}

export const PROBE_LINE = 3;

/** The last line of a built module but for its source map's. */
export const MODULE_END = "// The end of the generated module.";

/** As many as `shapec run` shows of a long chain of calls. */
const INNERMOST = 10;
const OUTERMOST = 4;

/** Carries what an application's callback has thrown through the program, which must not take it for its own. */
export class CallbackError {
  constructor(readonly thrown: unknown) {}
}

export class Launcher {
  readonly loaded: LoadedProgram;

  /** `linked` is what the module's `runtime` has returned. */
  constructor(
    readonly module: BuiltModule,
    readonly linked: object,
  ) {
    this.loaded = module.program(() => linked, this);
    traceFailures();
  }

  /** Runs the top level, and returns the exports. */
  start(): LoadedProgram["exports"] {
    const { host, exports } = this.loaded;
    if (this.isScript()) {
      const printer = scriptPrinter();
      host.connect(printer);
      const ending = printer.guard(() => this.runTopLevel(true));
      if ("status" in ending) endScript(ending.status);
      if ("message" in ending) endScript(1, this.reportOf(ending));
    } else {
      host.connect(consolePrinter());
      const ending = this.runTopLevel(false);
      if (!("value" in ending || ("status" in ending && ending.status === 0))) throw this.errorOfEnding(ending);
    }
    return exports;
  }

  /** Code for a thread, which loads the program again and calls it `loaded`. */
  script(): string {
    const { text, length, program, named } = this.module;
    // The program has no classes, so that helper is the only one that a bundler makes it need.
    const helper = /([\w$]+)\(\s*\(\)\s*=>/.exec(String(named))?.[1] ?? "";
    return `${text}
const linked = runtime();
const [program, named] = ((${helper}) => [${program}, ${named}])((value) => value);
const { loaded } = new linked.Launcher({ program, named, length: ${length}, text: ${JSON.stringify(text)} }, linked);`;
  }

  /** What the caller of an export is thrown. */
  errorOf(thrown: unknown): unknown {
    return thrown instanceof CallbackError ? thrown.thrown : this.errorOfEnding(this.endingOf(thrown));
  }

  errorOfEnding(ending: Failed | Exited): Error {
    const { code, message, positions } =
      "status" in ending
        ? { code: "exit", message: `the program exited with status ${ending.status}`, positions: [] }
        : ending;
    const shapeStack = this.linesOf(positions);
    const error = Object.assign(new Error(message), { name: "ShapeError", code, shapeStack });
    error.stack = [`ShapeError: ${message}`, `at ${shapeStack[0]}`, ...shapeStack.slice(1)].join("\n    ");
    return "status" in ending ? Object.assign(error, ending) : error;
  }

  endingOf(thrown: unknown): Failed | Exited {
    this.loaded.caches?.abandonCalls();
    return endingOf(thrown, this.textPlace());
  }

  private runTopLevel(isScript: boolean): Ending<unknown> {
    const { host, deep, topLevel } = this.loaded;
    try {
      return deep?.runTopLevel(host, isScript) ?? { value: topLevel() };
    } catch (thrown) {
      return this.endingOf(thrown);
    }
  }

  /** Whether the module is the whole of the process. A bundle that holds it is an application. */
  private isScript(): boolean {
    return isStartedScript(this.module.url, (text) => {
      const end = text.lastIndexOf(`\n${MODULE_END}`);
      return end >= 0 && /^\s*(\/\/.*\s*)*$/.test(text.slice(end));
    });
  }

  private textPlace(): TextPlace | undefined {
    if (String(this.module.program).length !== this.module.length) return undefined;
    const [, probe] = callSitesOf(this.loaded.probe(wholeStack));
    return probe && { file: probe.getFileName() as string, shift: (probe.getLineNumber() ?? 0) - PROBE_LINE };
  }

  private reportOf({ code, message, positions }: Failed): string {
    const [where, ...calls] = this.linesOf(positions);
    return [`error[${code}]: ${message}`, ` --> ${where}`, ...calls.map((call) => `note: ${call}`), ""].join("\n");
  }

  /** Where it failed, and then each call that led there. */
  private linesOf(positions: readonly Position[]): string[] {
    const frames = framesIn(this.module.sites(), positions);
    const calls = frames.slice(1).map(([, place], i) => `in \`${frames[i][0]}\`, called from ${place}`);
    const hidden = calls.length - INNERMOST - OUTERMOST;
    if (hidden > 1) calls.splice(INNERMOST, hidden, `... ${hidden} more calls`);
    return [frames[0]?.[1] ?? "an unknown place", ...calls];
  }
}

/** The frames that these positions of the text stand for, innermost first. A place is `file:line:column`. */
function framesIn({ scopes, entries }: SiteTable, positions: readonly Position[]): [label: string, place: string][] {
  const lines: number[] = [];
  const columns: number[] = [];
  for (let at = 0; at < entries.length; at += ENTRY_SIZE) {
    lines.push((lines.at(-1) ?? 0) + entries[at]);
    columns.push(entries[at + 1]);
  }
  const frames: [string, string][] = [];
  for (const position of positions) {
    const at = lastAt(lines, columns, position) * ENTRY_SIZE;
    let [scope, line, column]: (number | undefined)[] = at < 0 ? [] : entries.slice(at + 2, at + ENTRY_SIZE);
    while (scope) {
      const [label, file, ...call]: Scope = scopes[scope - 1];
      frames.push([label, file === null ? "generated code" : `${file}:${line}:${column}`]);
      [scope, line, column] = call;
    }
  }
  return frames;
}
