/** The golden harness: one call runs a pass on a program, checks that it behaves as before, and describes the change. */
import { runModule } from "@shapec/consteval";
import { type Diagnostic, hasErrors, locate, type Module, printModule } from "@shapec/ir";
import { type Pass, type Plugin, pipeline, type Remark } from "@shapec/passes";
import { describe } from "@shapec/runtime";
import { analyze, optimize, type PipelineOptions } from "../compile/pipeline.ts";
import { disk } from "../node/disk.ts";
import { Project } from "../project/project.ts";

export interface PassTestOptions {
  /** Names the program in messages, and says where its imports are looked for. */
  readonly path?: string;
  /** Built-in passes to run first, in order. By default, those that a plugin's own `after` lists name. */
  readonly after?: readonly string[];
}

/** A miscompiled loop must fail the test, and not hang it. */
const BUDGETS = { steps: 50_000_000, depth: 10_000, size: 50_000_000 };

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
  const compile = (more: PipelineOptions): Compiled => compileOnce(program, options.path ?? "<input>", more);
  const base = compile({ passes: after });
  if (hasErrors(base.diagnostics)) throw new Error(`the program has errors:\n${linesOf(base.diagnostics).join("\n")}`);
  const before = printModule(base.module);
  const expected = observe(base.module);

  const run = (fuel: number): Compiled => {
    const result = compile({ ...setting, passes: [...after, ...own], fuel: base.rewrites + fuel });
    const actual = hasErrors(result.diagnostics) ? expected : observe(result.module);
    if (actual.join("\n") === expected.join("\n")) return result;
    const when = fuel === Infinity ? "" : `, when it is stopped after ${fuel} of its rewrites`;
    const sections = [
      ["before", before, ...expected],
      [`after ${name}`, printModule(result.module), ...actual],
    ];
    throw new Error(`\`${name}\` changes what the program does${when}\n\n${sections.map(section).join("\n")}`);
  };
  const { module, diagnostics, remarks, rewrites } = run(Infinity);
  for (let fuel = 1; fuel < Math.min(rewrites - base.rewrites, MAX_FUEL + 1); fuel++) run(fuel);

  const earlier = new Set(linesOf(base.diagnostics));
  const sections = [
    ["before", before.trimEnd()],
    [`after ${name}`, printModule(module).trimEnd()],
    ["remarks", ...remarks.filter(({ pass }) => own.includes(pass)).map(lineOfRemark)],
    ["reports", ...linesOf(diagnostics).filter((line) => !earlier.has(line))],
    ["both", ...expected],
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

interface Compiled {
  readonly module: Module;
  readonly diagnostics: readonly Diagnostic[];
  readonly remarks: readonly Remark[];
  /** Those of the optional passes. */
  readonly rewrites: number;
}

function compileOnce(content: string, path: string, options: PipelineOptions): Compiled {
  const analyzed = analyze(
    { path, content },
    { ...options, project: new Project(disk), verifyEach: true, remarks: true },
  );
  const { passes, diagnostics } = analyzed;
  const early = passes.rewrites;
  const late = hasErrors(diagnostics) ? [] : optimize(analyzed);
  const { module, remarks, rewrites } = passes;
  return { module, remarks, diagnostics: [...diagnostics, ...late], rewrites: rewrites - early };
}

/** Output, then the value or the failure with its call stack. */
function observe(module: Module): string[] {
  const lines: string[] = [];
  const print = (line: string): void => void lines.push(`prints: ${line}`);
  const result = runModule(module, { print, budgets: BUDGETS, services: undefined });
  if (result._tag === "Right") return [...lines, `gives: ${describe(result.right)}`];
  const steps = [result.left, ...result.left.notes];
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
