/** The tests of one file. It is optimized once, and each test is then a program of its own: the top level, and one call. */

import {
  copyModule,
  type Diagnostic,
  ERR,
  type EvaluatedItem,
  error,
  type Func,
  fieldsOf,
  forEachClosureIn,
  forEachMention,
  hasErrors,
  help,
  isRecord,
  locate,
  MAIN,
  type Module,
  NO_SPAN,
  type Note,
  note,
  reachedFrom,
  type Span,
} from "@shapec/ir";
import type { ManagerOptions } from "@shapec/passes";
import { describe } from "@shapec/runtime";
import { type Analyzed, fork, optimize } from "../compile/pipeline.ts";
import { afterTopLevel } from "../engines/after-top-level.ts";
import { type Behaviour, describeEnding } from "../trials/behaviour.ts";
import { type TrialSettings, trial } from "../trials/trial.ts";
import { type Assertion, enforceAssertions, FAILED_ASSERTION, GIVES_FALSE } from "./assertions.ts";
import { fingerprints, type TestMemory } from "./memory.ts";

export interface TestResult {
  readonly item: EvaluatedItem;
  /** Whether it was not run, since it passed before. */
  readonly cached: boolean;
  /** Undefined if it passed. */
  readonly failure: Diagnostic | undefined;
  readonly output: readonly string[];
}

export interface SuiteSettings {
  readonly compile: ManagerOptions;
  readonly run: TrialSettings;
  readonly memory: TestMemory | undefined;
  /** All else that a remembered result depends on. */
  readonly setting: string;
  /** Takes what plugins report while the file is optimized. */
  report(diagnostics: readonly Diagnostic[]): void;
}

export function testsOf({ passes, sources }: Analyzed): EvaluatedItem[] {
  const tests = passes.facts.items.filter(
    ({ metadata, span }) => metadata.test === true && span.file === sources.entry,
  );
  return tests.sort((a, b) => a.span.start - b.span.start);
}

/** Runs each test when its result is asked for. */
export function* runTests(
  analyzed: Analyzed,
  tests: readonly EvaluatedItem[],
  settings: SuiteSettings,
): Generator<TestResult> {
  const { passes } = analyzed;
  const { memory } = settings;
  const runnable = tests.flatMap((item) =>
    faultOf(item) ? [] : (passes.module.functions.get(item.callee ?? "") ?? []),
  );
  const prints = memory ? fingerprints(passes, runnable, settings.setting) : [];
  const fingerprintOf = new Map(runnable.map(({ name }, i) => [name, prints[i]]));
  let suite: Suite | undefined;
  const compiled = (): Suite => {
    suite ??= new Suite(analyzed, runnable, settings);
    return suite;
  };
  // A fingerprint need not cover the top level, but no test passes if that fails.
  let starts: boolean | undefined =
    passes.module.functions.get(MAIN)?.blocks.every(({ insts, exit }) => insts.length === 0 && exit.op === "return") ||
    undefined;
  for (const item of tests) {
    const name = item.callee ?? "";
    if (!fingerprintOf.has(name)) {
      yield {
        item,
        cached: false,
        failure: error("test", faultOf(item) ?? "it has no code to run", item.nameSpan),
        output: [],
      };
      continue;
    }
    const fingerprint = fingerprintOf.get(name);
    if (fingerprint && memory?.hasPassed(fingerprint)) {
      starts ??= compiled().run(undefined).ending.kind === "gives";
      if (starts) {
        yield { item, cached: true, failure: undefined, output: [] };
        continue;
      }
    }
    const result = compiled().judge(item, compiled().run(name));
    if (fingerprint && !result.failure) memory?.notePassed(fingerprint);
    yield result;
  }
}

function faultOf({ kind, params }: EvaluatedItem): string | undefined {
  if (kind !== "function") return `only a function can be a test, and this is a ${kind}`;
  return params.length > 0 ? "a test cannot have parameters" : undefined;
}

class Suite {
  private readonly module: Module;
  private readonly assertions: readonly Assertion[];
  private readonly refusal: string | undefined;

  constructor(
    analyzed: Analyzed,
    tests: readonly Func[],
    private readonly settings: SuiteSettings,
  ) {
    const module = copyModule(analyzed.passes.module);
    const names = new Set(tests.map(({ name }) => name));
    for (const fn of module.functions.values()) fn.exported = names.has(fn.name);
    this.assertions = enforceAssertions(module);
    const forked = fork(analyzed, { module, facts: analyzed.passes.facts }, settings.compile);
    const reported = optimize(forked);
    settings.report(reported);
    this.module = forked.passes.module;
    this.refusal = hasErrors(reported) ? "a plugin has reported an error" : undefined;
  }

  /** Without a name, just the top level. */
  run(name: string | undefined): Behaviour {
    if (this.refusal) return { output: [], ending: { kind: "crashes", message: this.refusal, pass: undefined } };
    return trial(programOf(this.module, name), this.settings.run);
  }

  judge(item: EvaluatedItem, { output: lines, ending }: Behaviour): TestResult {
    const output: string[] = [];
    const failed: Failed[] = [];
    for (let i = 0; i < lines.length; i++) {
      const number = lines[i].startsWith(FAILED_ASSERTION) ? Number(lines[i].slice(FAILED_ASSERTION.length)) : -1;
      const assertion: Assertion | undefined = this.assertions[number];
      if (!assertion) {
        output.push(lines[i]);
        continue;
      }
      const [message = "", ...sides] = lines.slice(i + 1, i + (assertion.compares ? 4 : 2));
      failed.push({ span: assertion.span, message, notes: notesOn(message, sides) });
      i += 1 + sides.length;
    }
    // Others may have failed as the test meant them to.
    const assertionOf = (message: string): Failed | undefined =>
      failed.findLast((each) => each.message !== "" && message.includes(each.message));
    let failure: Diagnostic | undefined;
    if (ending.kind === "fails") {
      const { message, notes, file, line, column } = ending.failure;
      const { span, notes: values = [] } = assertionOf(message) ?? {};
      // The last call is the runner's own.
      const calls = notes.filter((each) => each.line !== undefined || !each.message.startsWith("in `"));
      const place = span && locate(span);
      const isThere = place?.file === file && place.line === line && place.column === column;
      const via = span && !isThere ? [note("this assertion failed", span)] : [];
      failure = Object.assign(ending.failure, {
        code: span ? "test" : ending.failure.code,
        notes: [...values, ...via, ...calls],
      });
    } else if (ending.kind === "overruns") {
      failure = error("test", `the test ${describeEnding(ending)}`, item.nameSpan, [help("--timeout gives it longer")]);
    } else if (ending.kind !== "gives") {
      failure = error("test", `the test ${describeEnding(ending)}`, item.nameSpan);
    } else if (ending.value === false) {
      const assertion = assertionOf(GIVES_FALSE);
      failure = error("test", GIVES_FALSE, assertion?.span ?? item.nameSpan, assertion?.notes);
    } else if (isRecord(ending.value) && ending.value.layout === ERR) {
      const message = describe(fieldsOf(ending.value)[0]);
      const assertion = assertionOf(message);
      failure = assertion
        ? error("test", message, assertion.span, assertion.notes)
        : error("test", `the test gives Err(${message})`, item.nameSpan);
    }
    return { item, cached: false, failure, output };
  }
}

interface Failed {
  readonly span: Span;
  readonly message: string;
  readonly notes: readonly Note[];
}

function notesOn(message: string, [left, right]: readonly string[]): Note[] {
  const notes = right === undefined ? [] : [note(` left: ${left}`), note(`right: ${right}`)];
  const halves = message.length < 1000 ? /expected (.*), got \1$/.test(message) : false;
  return halves ? [note("the two print alike, but are not equal: their types may differ")] : notes;
}

/** The top level, which then gives the test's result, and only the functions that this can reach. */
function programOf(module: Module, test: string | undefined): Module {
  const { functions } = module;
  const alone = copyModule({ ...module, functions: new Map([[MAIN, functions.get(MAIN) as Func]]) });
  const main = alone.functions.get(MAIN) as Func;
  const called = functions.get(test ?? "");
  if (called) {
    const b = afterTopLevel(main);
    b.return(b.named("call", called.name, [], NO_SPAN), NO_SPAN);
    b.finish();
  }
  const named = (name: string): Func => (name === MAIN ? main : (functions.get(name) as Func));
  const roots = [MAIN, ...[...module.methods.values()].flatMap((byType) => [...byType.values()])];
  for (const { initial } of module.globals.values())
    if (initial) forEachClosureIn(initial.attr, ({ name }) => roots.push(name));
  const reached = reachedFrom(roots, (name) => mentionsOf(named(name)));
  return { ...alone, functions: new Map(Array.from(reached, (name) => [name, named(name)])) };
}

function mentionsOf(fn: Func): string[] {
  const names: string[] = [];
  forEachMention(fn, (name) => names.push(name));
  return names;
}
