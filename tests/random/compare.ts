/** Compiles and runs one program as a plan says, and compares that with what the program means. */

import { MAIN, printModule, verifyModule } from "@shapec/ir";
import type { ManagerOptions } from "@shapec/passes";
import { withSpeculation } from "@shapec/passes";
import { type Analyzed, analyze } from "../../packages/driver/src/compile/pipeline.ts";
import { filesInMemory } from "../../packages/driver/src/files/file-system.ts";
import { Project } from "../../packages/driver/src/project/project.ts";
import { Breach } from "../soundness/check.ts";
import { BuiltModule, importInNode, interpret, interpreter, runJs, type Transcript, withTimeout } from "./engines.ts";
import { type Expectation, Reference } from "./expectation.ts";
import { flagsOf, type Plan } from "./plans.ts";
import { LOOSE, type Sources, sourcesOf } from "./sources.ts";

export interface Difference {
  readonly kind: "different";
  readonly stage: string;
  readonly flags: string;
  readonly expected: string;
  readonly actual: string;
}

export type Verdict =
  /** `undecided`: the reference could not tell, so the unoptimized module stood in. `slow`: nothing was compared. */
  { readonly kind: Expectation["ending"] } | Difference;

const UNOPTIMIZED = { budgets: { steps: 300_000, depth: 200, size: 400_000 }, inPlace: false };
/** Ends a program that a wrong rewrite has made endless. */
const OPTIMIZED = { budgets: { steps: 5_000_000, depth: 1000, size: 20_000_000 }, inPlace: true };

/** One for all programs of one file, so that the disk is searched for a manifest only once. */
const lone = new Project(filesInMemory({}));

class Mismatch {
  constructor(
    readonly expected: string,
    readonly actual: string,
  ) {}
}

function expectSame(expected: string, actual: string): void {
  if (actual !== expected) throw new Mismatch(expected, actual);
}

/** With the failure's place and chain of calls, if the engine tells them. */
function inFull({ lines, failure }: Transcript): string {
  if (!failure) return lines.join("\n");
  const { code, message, line, column, notes = [] } = failure;
  const chain = notes.map((note) => `  ${note.message} ${note.line ?? ""}:${note.column ?? ""}`);
  return [...lines, `${code} at ${line ?? ""}:${column ?? ""}: ${message}`, ...chain].join("\n");
}

/** The reference knows that a program fails, but not in which words. Where it is undecided, it knows the start. */
function expectMeaning({ lines, ending }: Expectation, actual: Transcript): void {
  const expected = [...lines, ...(ending === "failed" ? ["a failure"] : [])];
  const found = [...actual.lines, ...(actual.failure?.code === "runtime" ? ["a failure"] : [])];
  const compared = ending === "undecided" ? found.slice(0, lines.length) : found;
  if (compared.join("\n") !== expected.join("\n")) throw new Mismatch(expected.join("\n"), inFull(actual));
}

class Trial {
  stage = "the reference";
  private readonly sources: Sources;

  constructor(
    private readonly text: string,
    private readonly plan: Plan,
  ) {
    this.sources = sourcesOf(text);
  }

  run(): Verdict {
    const { plan } = this;
    const reference = this.text.startsWith(LOOSE) ? undefined : new Reference(this.text);
    const meaning = reference?.topLevel() ?? { lines: [], ending: "undecided" };
    if (meaning.ending === "slow") return { kind: "slow" };

    const analyzed = this.analyze(plan.options);
    const { module } = analyzed.passes;
    let expected: Transcript = meaning;
    const standsIn = meaning.ending !== "finished";
    if (standsIn || plan.checks === "lowered") {
      this.stage = `the module as lowered${standsIn ? ", with every update copying" : ""}`;
      const options = { ...UNOPTIMIZED, inPlace: !standsIn, lowered: analyzed.passes, marks: plan.marks };
      expected = interpret(module, options, plan.checks === "lowered");
      if (expected.failure?.code === "limit") return { kind: "slow" };
      expectMeaning(meaning, expected);
    }

    this.optimize(analyzed);
    if (plan.repeats) this.repeat(analyzed);
    this.stage = "--engine interpreter";
    const options = { ...OPTIMIZED, caching: { size: plan.cacheSize }, marks: plan.marks };
    if (plan.checks === "optimized") expectSame(inFull(expected), inFull(interpret(module, options, true)));
    this.stage = "--engine interpreter, with the back end's tests of kinds";
    withSpeculation(module, undefined, undefined, (_, fallbacks) => {
      if (fallbacks.size === 0) return;
      expectSame("valid IR", verifyModule(module)[0]?.message ?? "valid IR");
      if (plan.checks === "optimized") expectSame(inFull(expected), inFull(interpret(module, options, true)));
    });
    this.stage = `--engine ${plan.engine}`;
    if (this.sources.calls.length > 0 && (plan.inNode || plan.marks === "js")) this.callExports(analyzed);
    else if (plan.engine === "js")
      expectSame(inFull(expected), inFull(runJs(module, plan.cacheSize, plan.forcesThreads)));
    else this.runBuilt(analyzed, expected, meaning.ending === "finished" ? reference : undefined);
    return { kind: meaning.ending };
  }

  private analyze(options: ManagerOptions, content = this.sources.main): Analyzed {
    this.stage = "checking";
    const { files } = this.sources;
    const project = Object.keys(files).length > 0 ? new Project(filesInMemory(files)) : lone;
    const analyzed = analyze({ path: "random.shape", content }, { ...options, project });
    const failure = analyzed.diagnostics.find(({ severity }) => severity === "error");
    if (failure) throw new Mismatch("no error", inFull({ lines: [], failure }));
    return analyzed;
  }

  private optimize({ passes }: Analyzed): void {
    this.stage = "optimizing";
    passes.optimize();
    expectSame("valid IR", verifyModule(passes.module)[0]?.message ?? "valid IR");
  }

  /** Passes that are watched run one after another, and the others take turns on each function. */
  private repeat(first: Analyzed): void {
    const second = this.analyze({ fuel: Number.MAX_SAFE_INTEGER, ...this.plan.options, remarks: true });
    this.optimize(second);
    this.stage = "compiling again with --remarks and --fuel";
    const summary = ({ diagnostics, passes }: Analyzed): string =>
      [...diagnostics.map((failure) => inFull({ lines: [], failure })), printModule(passes.module)].join("\n");
    expectSame(summary(first), summary(second));
  }

  /** The same calls, written in Shape and made by the interpreter, say what JavaScript must get. */
  private callExports(analyzed: Analyzed): void {
    const { main, calls } = this.sources;
    const callers = calls.map(([inShape], i) => `pub fn caller${i}() { ${inShape} }\n`).join("");
    const run = interpreter(this.analyze({}, callers + main).passes.module, UNOPTIMIZED, false);
    const top = run(MAIN);
    const expected = [top.failure ? top : { lines: top.lines.slice(0, -1) }];
    if (!top.failure) for (const i of calls.keys()) expected.push(run(`caller${i}`));
    if (expected.some(({ failure }) => failure?.code === "limit")) return;
    const inBrief = (all: readonly Transcript[]): string =>
      all
        .flatMap(({ lines, failure }) => (failure ? [...lines, failure.message] : lines))
        .map((line) => `${line}\n`)
        .join("");
    const expressions = calls.map(([, inJavaScript]) => inJavaScript);
    this.stage = `calls from JavaScript${this.plan.inNode ? ", in Node" : ""}`;
    if (this.plan.inNode) {
      expectSame(inBrief(expected), importInNode(analyzed, expressions));
      return;
    }
    const built = new BuiltModule(analyzed, this.plan.cacheSize);
    const loaded = built.load();
    expectSame(
      inBrief(expected),
      inBrief([loaded, ...(loaded.failure ? [] : expressions.map((each) => built.evaluate(each)))]),
    );
  }

  /** A built module keeps no value of its top level, and its errors have their places in another form. */
  private runBuilt(analyzed: Analyzed, { lines, failure }: Transcript, reference: Reference | undefined): void {
    const built = new BuiltModule(analyzed, this.plan.cacheSize);
    const expected = failure
      ? { lines, failure: { code: failure.code, message: failure.message } }
      : { lines: lines.slice(0, -1) };
    expectSame(inFull(expected), inFull(built.load()));
    for (const call of reference?.calls() ?? []) {
      this.stage = `calling the export \`${call.name}\``;
      expectMeaning(call, built.call(call.name, call.args));
    }
  }
}

export function compare(text: string, plan: Plan): Verdict {
  const trial = new Trial(text, plan);
  try {
    return withTimeout(() => trial.run());
  } catch (error) {
    const found = { kind: "different", stage: trial.stage, flags: flagsOf(plan) } as const;
    if (error instanceof Mismatch) return { ...found, ...error };
    if (error instanceof Breach)
      return { ...found, stage: `${trial.stage} (${error.analysis})`, expected: "no breach", actual: error.message };
    const { stack = JSON.stringify(error), cause } = error as Error;
    const actual = cause instanceof Error ? `${stack}\n${cause.stack}` : stack;
    return { ...found, stage: `${trial.stage} (a crash)`, expected: "no crash", actual };
  }
}
