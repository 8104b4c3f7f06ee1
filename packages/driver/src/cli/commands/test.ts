import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { type Diagnostic, hasErrors, locate } from "@shapec/ir";
import { ResultFolder } from "@shapec/stdlib/launch";
import { Option } from "commander";
import { BUILD } from "../../engines/cache-settings.ts";
import type { Engine } from "../../engines/execute.ts";
import { plain, renderDiagnostic } from "../../reports/diagnostics.ts";
import { escapeControls } from "../../reports/excerpt.ts";
import { TestMemory } from "../../testing/memory.ts";
import { runTests, type SuiteSettings, type TestResult, testsOf } from "../../testing/suite.ts";
import { choiceOption, seconds } from "../flags.ts";
import { expandPaths } from "../inputs.ts";
import type { Job } from "../job.ts";
import { say, sayDiagnostics, sayError } from "../messages.ts";
import { Progress } from "../progress.ts";
import { Status, UsageError } from "../status.ts";
import { stdout } from "../stream.ts";
import type { Subcommand } from "../subcommand.ts";

interface TestFlags {
  readonly format: "text" | "json";
  readonly engine: Engine;
  readonly filter?: string;
  /** In milliseconds. */
  readonly timeout: number;
  readonly cacheDir?: string;
  readonly cache: boolean;
}

export const test: Subcommand<TestFlags> = {
  name: "test",
  operand: "PATH...",
  repeats: true,
  about: "run the functions whose metadata has `test: true`",
  options: () => [
    new Option("--filter <text>", "only the test of this name or, if there is none, those whose names hold the text"),
    new Option("--timeout <seconds>", "the time for each test").argParser(seconds).default(10_000, "10"),
    choiceOption("--format <name>", "of the results", ["text", "json"]),
    choiceOption("--engine <name>", "what runs them", ["js", "interpreter"]),
    new Option("--cache-dir <dir>", "remember passed tests here (default: in the user's cache folder)"),
    new Option("--no-cache", "also run the tests that are known to pass"),
  ],
  perform,
};

const MEMORY_MEBIBYTES = 64;
const MAX_LINES_SHOWN = 40;

function perform(job: Job, paths: readonly string[], own: TestFlags): number {
  const { filter, format } = own;
  const memory = memoryOf(job, own);
  const files = expandPaths(paths);
  const progress = new Progress();
  const report = (diagnostics: readonly Diagnostic[]): void => {
    progress.clear();
    sayDiagnostics(job.record(diagnostics));
  };
  // A file's compilation is kept only if it has tests.
  const suites = files.flatMap((path) => {
    progress.show(`reading ${path}`);
    const analyzed = job.analyze(path);
    job.keepForWatching(path, analyzed);
    report(analyzed.diagnostics);
    const tests = hasErrors(analyzed.diagnostics) ? [] : testsOf(analyzed);
    return tests.length > 0 ? [{ path, analyzed, tests }] : [];
  });
  const isNamed = suites.some(({ tests }) => tests.some(({ name }) => name === filter));
  const results: TestResult[] = [];
  for (const { path, analyzed, tests } of suites) {
    const chosen = tests.filter(({ name }) => (isNamed ? name === filter : name.includes(filter ?? "")));
    if (chosen.length === 0) continue;
    const { optLevel, passes, fuel, trustPure } = job.flags;
    const services = { program: path, args: [], terminal: false, detached: { input: new Uint8Array(0) } };
    const settings: SuiteSettings = {
      compile: job.quietOptions,
      run: { engine: own.engine, timeLimit: own.timeout, services, caching: {} },
      memory,
      setting: JSON.stringify([BUILD, process.version, resolve(path), own.engine, optLevel, passes, fuel, trustPure]),
      report,
    };
    progress.clear();
    if (format === "text") stdout.write(`${escapeControls(analyzed.sources.entry.path)}\n`);
    for (const result of runTests(analyzed, chosen, settings)) {
      results.push(result);
      if (format === "text") stdout.write(lineOf(result));
      else progress.show(`[${results.length}] ${result.item.name}`);
    }
  }
  progress.clear();
  const text = format === "json" ? `${JSON.stringify(results.map(jsonOf), null, 2)}\n` : summaryOf(results);
  const status = job.finish([{ path: "-", text }]);
  if (status !== Status.fine) return status;
  if (results.length > 0) return results.some(({ failure }) => failure) ? Status.programError : Status.fine;
  if (suites.length === 0) {
    say("There are no tests. Import `@test` from std::core::utils::testing, and put it before a function.\n");
    return Status.fine;
  }
  sayError(`no test's name holds \`${filter}\``);
  return Status.usage;
}

/** Nothing is remembered under a plugin, which may change from one run to the next, or be wrong. */
function memoryOf({ plugins }: Job, { cache, cacheDir }: TestFlags): TestMemory | undefined {
  if (cacheDir === "") throw new UsageError("--cache-dir needs the name of a folder");
  if (!cache || plugins.length > 0) return undefined;
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const path = cacheDir ?? join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "shapec");
  return new TestMemory(
    new ResultFolder(join(path, "tests"), MEMORY_MEBIBYTES, (message) => say(`warning: ${message}\n`)),
  );
}

function lineOf({ item, failure, cached }: TestResult): string {
  return `  ${failure ? "FAILED" : "passed"}  ${escapeControls(item.name)}${cached ? " (cached)" : ""}\n`;
}

function summaryOf(results: readonly TestResult[]): string {
  if (results.length === 0) return "";
  const failures = results.flatMap(({ item, failure, output }) => {
    if (!failure) return [];
    const lines = output.flatMap((line) => line.split("\n"));
    const shown = lines.slice(-MAX_LINES_SHOWN).map((line) => `  ${escapeControls(line.slice(0, 500))}\n`);
    const head = lines.length > shown.length ? `It printed ${lines.length} lines, ending with:\n` : "It printed:\n";
    return `\n---- ${escapeControls(item.name)}\n${renderDiagnostic(failure, plain)}${shown.length > 0 ? head : ""}${shown.join("")}`;
  });
  const cached = results.filter((result) => result.cached).length;
  const passed = `${results.length - failures.length} passed${cached > 0 ? ` (${cached} cached)` : ""}`;
  return `${failures.join("")}\n${passed}, ${failures.length} failed\n`;
}

function jsonOf({ item, failure, cached, output }: TestResult): object {
  const { file, line } = locate(item.nameSpan);
  const result = { name: item.name, file, line, passed: !failure, cached };
  if (!failure) return result;
  return {
    ...result,
    message: failure.message,
    at: { file: failure.file, line: failure.line, column: failure.column },
    output,
  };
}
