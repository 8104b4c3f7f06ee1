/** Runs one program in every way that must give the same result. */
import { type Budgets, DEFAULT_BUDGETS, failureToDiagnostic, Machine } from "@shapec/consteval";
import {
  type Diagnostic,
  hasErrors,
  literalSize,
  MAIN,
  type Module,
  printConstant,
  printModule,
  type Value,
  verifyModule,
} from "@shapec/ir";
import { lowerProgram } from "@shapec/lower";
import { type ManagerOptions, PassManager } from "@shapec/passes";
import { describe } from "@shapec/runtime";
import { runJs } from "../../src/engines/javascript.ts";
import { Sources } from "../../src/files/sources.ts";
import { lowerHost } from "../../src/lower-host.ts";

export type Verdict =
  /** `failed`: every run ended in the same run-time error. `skipped`: the program is too slow to judge. */
  | { readonly kind: "finished" | "failed" | "skipped" }
  | { readonly kind: "different"; readonly mode: string; readonly expected: string; readonly actual: string };

const REFERENCE_BUDGETS = { steps: 50_000, depth: 200, size: 200_000 };
/** Ends a program that a wrong rewrite has made endless. */
const OPTIMIZED_BUDGETS = { steps: 5_000_000, depth: 1000, size: 20_000_000 };

function showDiagnostic({ code, message, line, column, notes }: Diagnostic): string {
  const chain = notes.map((note) => `\n  ${note.message} ${note.line ?? ""}:${note.column ?? ""}`);
  return `${code} at ${line}:${column}: ${message}${chain.join("")}`;
}

/** Keeps `1` and `1.0`, `0.0` and `-0.0` apart. */
function showValue(value: Value): string {
  return `value ${literalSize(value, 10_000) < Infinity ? printConstant(value) : describe(value)}`;
}

function interpret(module: Module, options: { budgets: Budgets; inPlace: boolean }) {
  const lines: string[] = [];
  const outcome = new Machine(module, { ...options, print: (line) => lines.push(line) }).call(MAIN, []);
  lines.push(outcome.kind === "value" ? showValue(outcome.value) : showDiagnostic(failureToDiagnostic(outcome)));
  return { kind: outcome.kind, transcript: lines.join("\n") };
}

const ENGINES = {
  interpreter: (module: Module): string => interpret(module, { budgets: OPTIMIZED_BUDGETS, inPlace: true }).transcript,
  js(module: Module): string {
    const lines: string[] = [];
    const result = runJs(module, { print: (line) => lines.push(line) });
    return [...lines, result._tag === "Right" ? showValue(result.right) : showDiagnostic(result.left)].join("\n");
  },
};

const NO_FILES = { read: () => undefined, identify: (path: string) => path };

function lower(content: string) {
  const sources = new Sources({ path: "random.shape", content }, { reader: NO_FILES });
  return lowerProgram(sources.entry, lowerHost(sources, DEFAULT_BUDGETS, false));
}

/** Compares what each mode gives with what is expected, and throws the first difference. */
class Trial {
  mode = "lowering";
  private expected = "";
  private warnings: string | undefined;

  constructor(private readonly text: string) {}

  /** The reference is the program as it was lowered, interpreted with every update copying. */
  run(passes: readonly string[]): Verdict {
    const lowered = lower(this.text);
    if (hasErrors(lowered.diagnostics)) this.expect("no error", lowered.diagnostics.map(showDiagnostic).join("\n"));
    const { kind, transcript } = interpret(lowered.module, { budgets: REFERENCE_BUDGETS, inPlace: false });
    if (kind === "limit") return { kind: "skipped" };
    this.expected = transcript;
    // Before its optional passes, a module is what -O0 gives, which saves lowering it once more.
    const first = this.analyze("-O0", lowered, { optLevel: 1 });
    this.execute("-O0", first.module);
    this.optimize("-O1", first);
    const second = this.analyze("-O2", lower(this.text), { optLevel: 2 });
    this.optimize("-O2", second);
    // Passes that are watched run one after another, and the others take turns on each function.
    const watched = this.analyze("-O2 --remarks", lower(this.text), { optLevel: 2, remarks: true });
    watched.optimize();
    this.expect(printModule(second.module), printModule(watched.module));
    this.optimize("--passes", this.analyze("--passes", lower(this.text), { passes }));
    return { kind: kind === "value" ? "finished" : "failed" };
  }

  private analyze(flag: string, { module, annotated }: ReturnType<typeof lower>, options: ManagerOptions): PassManager {
    this.mode = `checking with ${flag}`;
    const manager = new PassManager(module, { ...options, annotated });
    manager.analyze();
    const shown = manager.diagnostics.map(showDiagnostic).join("\n");
    this.warnings ??= hasErrors(manager.diagnostics) ? "no error" : shown;
    this.expect(this.warnings, shown);
    return manager;
  }

  private optimize(flag: string, manager: PassManager): void {
    this.mode = `optimizing with ${flag}`;
    manager.optimize();
    this.expect("valid IR", verifyModule(manager.module)[0]?.message ?? "valid IR");
    this.execute(flag, manager.module);
  }

  private execute(flag: string, module: Module): void {
    for (const [engine, run] of Object.entries(ENGINES)) {
      this.mode = `${flag} --engine ${engine}`;
      this.expect(this.expected, run(module));
    }
  }

  private expect(expected: string, actual: string): void {
    if (actual !== expected) throw new Mismatch(expected, actual);
  }
}

class Mismatch {
  constructor(
    readonly expected: string,
    readonly actual: string,
  ) {}
}

export function compare(text: string, passes: readonly string[]): Verdict {
  const trial = new Trial(text);
  try {
    return trial.run(passes);
  } catch (error) {
    if (error instanceof Mismatch) return { kind: "different", mode: trial.mode, ...error };
    const cause = error instanceof Error && error.cause instanceof Error ? `\n${error.cause.stack}` : "";
    const actual = error instanceof Error ? `${error.stack}${cause}` : JSON.stringify(error);
    return { kind: "different", mode: `${trial.mode} (a crash)`, expected: "no crash", actual };
  }
}
