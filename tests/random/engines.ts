/** Runs a compiled program, and tells what came of it as lines of text. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { compileFunction, createContext, Script } from "node:vm";
import { failureToDiagnostic, Machine } from "@shapec/consteval";
import { type Diagnostic, MAIN, type Module, UNIT } from "@shapec/ir";
import { describe } from "@shapec/runtime";
import { Exit } from "@shapec/runtime/code";
import type { Analyzed } from "../../packages/driver/src/compile/pipeline.ts";
import { buildModule } from "../../packages/driver/src/engines/build.ts";
import { execute } from "../../packages/driver/src/engines/execute.ts";
import { CheckedMachine, type CheckOptions } from "../soundness/check.ts";
import { plainLine, valueLine } from "./expectation.ts";

export interface Transcript {
  /** What was printed, and then the value if there is one. */
  readonly lines: readonly string[];
  readonly failure?: Pick<Diagnostic, "code" | "message"> & Partial<Diagnostic>;
}

const FORCED_THREADS = { isForced: true, most: Math.min(availableParallelism(), 7) + 1 };
const TIMEOUT_MS = 60_000;
const timed = { script: new Script("work()"), context: createContext({}) };

/** A wrong rewrite can make a program endless, and generated code has no budget. */
export function withTimeout<T>(work: () => T): T {
  timed.context.work = work;
  return timed.script.runInContext(timed.context, { timeout: TIMEOUT_MS });
}

/** Gives what runs the module's functions, one after another. `exit` ends the call, as it does in the other engines. */
export function interpreter(
  module: Module,
  options: Omit<CheckOptions, "print">,
  isChecked: boolean,
): (name: string) => Transcript {
  let lines: string[] = [];
  const settings = { ...options, services: {}, print: (line: string) => lines.push(line) };
  const machine = new (isChecked ? CheckedMachine : Machine)(module, settings);
  return (name) => {
    lines = [];
    try {
      const outcome = machine.call(name, []);
      if (outcome.kind !== "value") return { lines, failure: failureToDiagnostic(outcome) };
      return { lines: [...lines, valueLine(describe(outcome.value))] };
    } catch (thrown) {
      if (!(thrown instanceof Exit)) throw thrown;
      return { lines: [...lines, valueLine(describe(UNIT))] };
    }
  };
}

export function interpret(module: Module, options: Omit<CheckOptions, "print">, isChecked: boolean): Transcript {
  return interpreter(module, options, isChecked)(MAIN);
}

export function runJs(module: Module, cacheSize: number, forcesThreads = false): Transcript {
  const lines: string[] = [];
  // The timeout would not stop another thread, and these programs do not recurse deeply.
  const settings = { staysOnThread: true, caching: { size: cacheSize }, threads: forcesThreads ? FORCED_THREADS : {} };
  const result = execute(module, "js", (line) => lines.push(line), settings);
  return result._tag === "Left"
    ? { lines, failure: result.left }
    : { lines: [...lines, valueLine(describe(result.right))] };
}

/**
 * A built module, loaded as a browser would: with a console and no process. Node never frees a module that it has
 * imported, so the text is run as the body of a function, with its two pieces of module syntax replaced.
 */
export class BuiltModule {
  private readonly code: string;
  private readonly exports = new Map<string, (...args: unknown[]) => unknown>();
  private lines: string[] = [];

  constructor(analyzed: Analyzed, cacheSize: number) {
    this.code = buildModule(analyzed, analyzed.passes.module, "random.mjs", { caching: { size: cacheSize } })
      .code.replaceAll("import.meta.url", '"random:module"')
      .replace(/^export \{ (\S+) as "?([^\s"]+)"? \};$/gm, '$$$$exports.set("$2", $1);');
  }

  load(): Transcript {
    const console = { log: (line: string) => this.lines.push(line) };
    const global = Object.create(globalThis, { process: { value: undefined }, console: { value: console } });
    const parameters = ["$$exports", "console", "process", "globalThis"];
    const body = compileFunction(`"use strict"; (() => { ${this.code}\n})();`, parameters, {
      filename: "random:module",
    });
    return this.observe(() => {
      body(this.exports, console, undefined, global);
    });
  }

  call(name: string, args: readonly unknown[]): Transcript {
    const exported = this.exports.get(name) ?? this.exports.get(`${name}_`);
    if (!exported) throw new Error(`the module does not export \`${name}\``);
    return this.observe(() => this.lines.push(plainLine(exported(...args))));
  }

  /** Runs JavaScript in which the exports are variables. It gives text. */
  evaluate(expression: string): Transcript {
    const run = compileFunction(`return ${expression}`, [...this.exports.keys()]);
    return this.observe(() => this.lines.push(valueLine(run(...this.exports.values()))));
  }

  private observe(work: () => void): Transcript {
    this.lines = [];
    try {
      work();
      return { lines: this.lines };
    } catch (thrown) {
      const { name, code, message } = thrown as Error & { code: string };
      if (name !== "ShapeError") throw thrown;
      return { lines: this.lines, failure: { code, message } };
    }
  }
}

/** All that a process prints which imports the built module and evaluates the expressions, with each failure's message. */
export function importInNode(analyzed: Analyzed, expressions: readonly string[]): string {
  const folder = mkdtempSync(join(tmpdir(), "shapec-random-"));
  const script = `import("./random.mjs").then((exports) => {
    for (const expression of ${JSON.stringify(expressions)}) {
      try {
        console.log("value", new Function(...Object.keys(exports), "return " + expression)(...Object.values(exports)).slice(0, 1000));
      } catch (error) { console.log(error.message); }
    }
  }, (error) => console.log(error.message));`;
  try {
    writeFileSync(join(folder, "random.mjs"), buildModule(analyzed, analyzed.passes.module, "random.mjs", {}).code);
    const { stdout, stderr } = spawnSync(process.execPath, ["-e", script], {
      cwd: folder,
      encoding: "utf8",
      timeout: TIMEOUT_MS,
    });
    return stdout + stderr;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
