/** The playground's compiler: answers what the page asks. It has no files but the program. */
import { type Diagnostic, hasErrors, type Module, printModule } from "@shapec/ir";
import type { Instrument } from "@shapec/passes";
import { type Analyzed, analyze, optimize, type PipelineOptions } from "../compile/pipeline.ts";
import { buildModule } from "../engines/build.ts";
import { runProgram } from "../engines/execute.ts";
import { plain, renderDiagnostic } from "../reports/diagnostics.ts";
import { describeFacts } from "../reports/facts.ts";
import { exactText } from "../trials/exact-text.ts";
import { Recorder } from "../viewer/recorder.ts";
import { fieldsOf, renderViewer } from "../viewer/render.ts";
import type { Compiled, FunctionSummary, Problem, Program, Reply, Request } from "./messages.ts";

const PATH = "main.shape";
const MAX_PROBLEMS = 100;

/** The page must stay alive under a program that prints without end. */
const MAX_LINES = 5000;
const MAX_CHARACTERS = 1_000_000;

export function answer(request: Request, reply: (reply: Reply) => void): void {
  try {
    reply(request.kind === "compile" ? compile(request) : run(request, reply));
  } catch (thrown) {
    reply({ kind: "crashed", text: `internal error: ${thrown instanceof Error ? thrown.message : thrown}` });
  }
}

function analyzeProgram({ text, level }: Program, options: PipelineOptions): Analyzed {
  return analyze({ path: PATH, content: text }, { ...options, optLevel: level });
}

function compile(request: Extract<Request, { kind: "compile" }>): Compiled {
  const { view, after } = request;
  const runs: string[] = [];
  let text: string | undefined;
  const noteRun = (name: string, module: Module): void => {
    if (runs.push(name) - 1 === after) text = printModule(module);
  };
  const lister: Instrument = {
    beforePass: (_pass, module) => runs.length === 0 && noteRun("lowering", module),
    afterPass: (pass, module, changed) => changed && noteRun(pass, module),
  };
  const recorder = new Recorder();
  const instruments = view === "ir" ? [lister] : view === "passes" ? [recorder] : [];
  const analyzed = analyzeProgram(request, { entries: "exports", instruments, remarks: view === "passes" });
  const { diagnostics, passes } = analyzed;
  const problems = diagnostics.slice(0, MAX_PROBLEMS).map(problemOf);
  const declared = view === "metadata" && passes.module.functions.size > 0 ? declarationsOf(analyzed) : [];
  if (hasErrors(diagnostics)) return { kind: "compiled", problems, declared, runs: [], text: undefined };
  if (view !== "metadata") optimize(analyzed);
  if (view === "ir") text ??= printModule(passes.module);
  if (view === "passes") text = renderViewer(recorder, analyzed, undefined);
  if (view === "javascript") text = withoutRuntime(buildModule(analyzed, passes.module, "main.mjs").code);
  return { kind: "compiled", problems, declared, runs, text: text ?? "" };
}

function withoutRuntime(code: string): string {
  const end = code.search(/^function runtime\(/m);
  return end < 0 ? code : `${code.slice(0, end)}// \`shapec build\` adds the parts of the runtime that this uses.\n`;
}

/** The annotated items, and the other functions with the effects that were inferred for them. */
function declarationsOf(analyzed: Analyzed): FunctionSummary[] {
  const { items, functions } = describeFacts(analyzed);
  const found = new Map<string, FunctionSummary>();
  for (const { name, file, line, effects } of functions)
    if (file === PATH) found.set(`${name} ${line}`, { name, line, effects, verdict: undefined, fields: [] });
  for (const { name, line, metadata, purity, calls } of items) {
    const own = new Map(fieldsOf(metadata));
    const resolved = calls.map((call) => {
      const settled = fieldsOf(call.metadata).filter(([key, value]) => own.get(key) !== value);
      return [`call, line ${call.line}`, settled.map((field) => field.join(": ")).join(", ")] as const;
    });
    const { effects } = found.get(`${name} ${line}`) ?? {};
    found.set(`${name} ${line}`, { name, line, effects, verdict: purity ?? undefined, fields: [...own, ...resolved] });
  }
  return [...found.values()].sort((a, b) => a.line - b.line);
}

function problemOf(diagnostic: Diagnostic): Problem {
  const { severity, message, file, line, column, endLine, endColumn } = diagnostic;
  const range = file === PATH ? ([line, column, endLine, endColumn] as const) : undefined;
  return { severity, message, range, text: renderDiagnostic(diagnostic, plain) };
}

function run(request: Extract<Request, { kind: "run" }>, reply: (reply: Reply) => void): Reply {
  const analyzed = analyzeProgram(request, {});
  const error = analyzed.diagnostics.find(({ severity }) => severity === "error");
  if (error) return { kind: "ended", failed: true, text: renderDiagnostic(error, plain) };
  optimize(analyzed);
  let lines = 0;
  let room = MAX_CHARACTERS;
  const print = (line: string): void => {
    if (room <= 0) return;
    reply({ kind: "printed", text: `${line.slice(0, room)}\n` });
    room = ++lines < MAX_LINES ? room - line.length : 0;
    if (room <= 0) reply({ kind: "printed", text: "[the rest of the output is not shown]\n" });
  };
  const detached = { input: new TextEncoder().encode(request.input) };
  const services = { program: PATH, args: [], terminal: false, denied: ["files", "environment"] as const, detached };
  const settings = { services, caching: {}, staysOnThread: true };
  const result = runProgram(analyzed.passes.module, request.engine, { print, flush() {} }, settings);
  if ("status" in result)
    return { kind: "ended", failed: result.status !== 0, text: `exited with status ${result.status}` };
  if ("value" in result) {
    const value = exactText(result.value).slice(0, 2000);
    return { kind: "ended", failed: false, text: /^(?:None|\(\))$/.test(value) ? "" : `= ${value}` };
  }
  const isDeep = request.engine === "js" && result.failure.message.includes("stack");
  const advice = isDeep ? "A browser's stack is small. The interpreter can recurse deeper.\n" : "";
  return { kind: "ended", failed: true, text: renderDiagnostic(result.failure, plain) + advice };
}
