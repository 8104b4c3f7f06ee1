/** The golden harness: one call runs a pass on a program, checks that it behaves as before, and describes the change. */

import { type Diagnostic, hasErrors, locate, type Module, printModule } from "@shapec/ir";
import { type Pass, type Plugin, pipeline, type Remark } from "@shapec/passes";
import { describe } from "@shapec/runtime";
import { type Analyzed, analyze, optimize, type PipelineOptions } from "../compile/pipeline.ts";
import { disk } from "../node/disk.ts";
import { Project } from "../project/project.ts";
import type { Behaviour } from "../trials/behaviour.ts";
import { describeFault, narrow, type Recompile, rewriteAt } from "../trials/bisect.ts";
import { type Mismatch, Probe } from "./probe.ts";

export interface PassTestOptions {
  /** Names the program in messages, and says where its imports are looked for. */
  readonly path?: string;
  /** Built-in passes to run first, in order. By default, those that a plugin's own `after` lists name. */
  readonly after?: readonly string[];
  /** How many times to call each `pub` function with made-up arguments, edge values first. 0 by default. */
  readonly inputs?: number;
}

/** The pass is also stopped after each of its first so many rewrites. */
const MAX_FUEL = 16;

/**
 * Gives the IR before and after the pass, its remarks and diagnostics, and what the program does, as text for a snapshot.
 * It throws if the pass leaves invalid IR, or changes what the program prints, gives or fails with.
 *
 * @param subject A pass, a plugin with all its passes, or the name of a built-in pass.
 * @param program Shape source or IR text. It is run several times, and has no files, clock or other services.
 */
export function testPass(subject: Pass | Plugin | string, program: string, options: PassTestOptions = {}): string {
  const name = typeof subject === "string" ? subject : subject?.name;
  const { own, needs, ...setting } = settingFor(subject);
  const after = options.after ?? needs;
  const { path = "<input>", inputs = 0 } = options;
  if (!Number.isInteger(inputs) || inputs < 0) throw new TypeError("`inputs` must be a whole number, 0 or more");
  const shared = { project: new Project(disk), verifyEach: true, remarks: true };
  const analyzeWith: Recompile = (more) => analyze({ path, content: program }, { ...shared, ...more });
  const recompile: Recompile = (more) => analyzeWith({ ...setting, passes: [...after, ...own], ...more });
  const base = finish(analyzeWith({ passes: after }));
  if (hasErrors(base.diagnostics)) throw new Error(`the program has errors:\n${linesOf(base.diagnostics).join("\n")}`);
  const before = printModule(base.module);
  const probe = new Probe(base.module, base.lowered, inputs);

  const mismatchOf = (result: Compiled): Mismatch | undefined =>
    hasErrors(result.diagnostics) ? undefined : probe.mismatchIn(result.module);
  const mismatchAt = (fuel: number): Mismatch | undefined => mismatchOf(finish(recompile({ fuel })));
  const whole = finish(recompile({}));
  const { module, diagnostics, remarks, rewrites } = whole;
  const fail = (fuel: number, when: string): never => {
    const { difference } = mismatchAt(fuel) as Mismatch;
    const first = narrow(base.rewrites, { fuel, difference }, (each) => mismatchAt(each)?.difference).fuel;
    const found = mismatchAt(first) as Mismatch;
    const isCounted = first > base.rewrites;
    const culprit = isCounted ? `\nThe first wrong rewrite is number ${first - base.rewrites}.` : "";
    const story = describeFault(found.difference, isCounted ? rewriteAt(recompile, first).diff : "", found.subject);
    throw new Error(`\`${name}\` changes what the program does${when}${culprit}\n\n${story}`);
  };
  if (mismatchOf(whole)) fail(rewrites, "");
  for (let made = 1; made < Math.min(rewrites - base.rewrites, MAX_FUEL + 1); made++) {
    if (mismatchAt(base.rewrites + made))
      fail(base.rewrites + made, `, when it is stopped after ${made} of its rewrites`);
  }

  const earlier = new Set(linesOf(base.diagnostics));
  const sections = [
    ["before", before.trimEnd()],
    [`after ${name}`, printModule(module).trimEnd()],
    ["remarks", ...remarks.filter(({ pass }) => own.includes(pass)).map(lineOfRemark)],
    ["reports", ...linesOf(diagnostics).filter((line) => !earlier.has(line))],
    ["both", ...linesOfRun(probe.topLevel)],
  ];
  return sections
    .filter((lines) => lines.length > 1)
    .map(section)
    .join("\n");
}

interface Setting extends Pick<PipelineOptions, "pipeline" | "plugins"> {
  /** The names of the passes under test, and of the built-in ones that they must follow. */
  readonly own: readonly string[];
  readonly needs: readonly string[];
}

function settingFor(subject: Pass | Plugin | string): Setting {
  if (typeof subject === "string") return { own: [subject], needs: [] };
  if (typeof subject !== "object" || subject === null)
    throw new TypeError("testPass takes a pass, a plugin or a pass's name");
  const plugin: Plugin =
    "passes" in subject ? subject : { name: subject.name, passes: [{ at: "late", pass: subject }] };
  const own = plugin.passes.map(({ pass }) => pass?.name);
  const needs = new Set(plugin.passes.flatMap(({ after = [] }) => after).filter((each) => !own.includes(each)));
  // A copy of a built-in pass may keep its name here, so that it can be held to the same goldens.
  const rows = pipeline
    .filter((row) => typeof row === "string" || row.level === 0 || !own.includes(row.pass.name))
    .map((row) => (typeof row === "string" ? row : { ...row, after: [] }));
  return { own, needs: [...needs], plugins: [plugin], pipeline: rows };
}

interface Compiled extends Pick<Analyzed, "lowered"> {
  readonly module: Module;
  readonly diagnostics: readonly Diagnostic[];
  readonly remarks: readonly Remark[];
  /** Those of the optional passes. */
  readonly rewrites: number;
}

function finish(analyzed: Analyzed): Compiled {
  const { passes, diagnostics, lowered } = analyzed;
  const early = passes.rewrites;
  const late = hasErrors(diagnostics) ? [] : optimize(analyzed);
  const { module, remarks, rewrites } = passes;
  return { module, lowered, remarks, diagnostics: [...diagnostics, ...late], rewrites: rewrites - early };
}

/** Output, then the value or the failure with its call stack. */
function linesOfRun({ output, ending }: Behaviour): string[] {
  const lines = output.map((line) => `prints: ${line}`);
  if (ending.kind === "gives") return [...lines, `gives: ${describe(ending.value)}`];
  const steps = ending.kind === "fails" ? [ending.failure, ...ending.failure.notes] : [];
  return [...lines, ...steps.map(({ line, message }) => `fails${line ? `, line ${line}` : ""}: ${message}`)];
}

function section([title, ...lines]: readonly string[]): string {
  return `// ${title}\n${lines.join("\n")}\n`;
}

function lineOfRemark({ kind, span, message }: Remark): string {
  return `${kind}, line ${locate(span).line}: ${message}`;
}

function linesOf(diagnostics: readonly Diagnostic[]): string[] {
  return diagnostics.map(({ severity, code, line, message }) => `${severity}[${code}], line ${line}: ${message}`);
}
