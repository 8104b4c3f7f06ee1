/** One run of a program, in terms that can pass between threads. It is carried out alike in either. */
import { compileFunction } from "node:vm";
import * as runtime from "@shapec/backend-js/support";
import type { CacheReport, CacheSettings, Caches } from "@shapec/caching";
import { Machine } from "@shapec/consteval";
import { type Exit, type Inst, MAIN, type Module, parseIr, SourceFile, type StackFrame, type Value } from "@shapec/ir";
import { Native, type Services } from "@shapec/runtime";
import { makeLiteral } from "@shapec/stdlib";
import { type LinePrinter, serveLargeStack } from "@shapec/stdlib/launch";

export interface RunSettings {
  readonly services?: Omit<Services, "flush">;
  readonly caching?: CacheSettings;
  readonly threads?: runtime.ThreadSettings;
  /** Keeps even a recursive program on the caller's thread and stack, for a caller that must be able to stop it. */
  readonly staysOnThread?: boolean;
  /** In milliseconds. The program then runs in a thread, which is stopped by throwing `TimeUp`, and is timed. */
  readonly timeLimit?: number;
  /** Whether nobody will look at the program's value, which then need not be fetched from another thread. */
  readonly discardsValue?: boolean;
}

/** Generated JavaScript, or IR text for the interpreter. */
export interface RunTask {
  readonly engine: "js" | "interpreter";
  readonly text: string;
  /** For generated JavaScript that may start workers, the text of a function `runtime` for those. */
  readonly linked?: string;
  readonly settings: RunSettings;
}

/** A failure's stack, innermost first, in whatever terms the engine has for a place. */
export type RunEnding<T, Place> = { readonly caches?: CacheReport; readonly milliseconds?: number } & (
  | { readonly value: T }
  | runtime.Exited
  | { readonly code: string; readonly message: string; readonly positions: readonly Place[] }
);

/** The interpreter's places are indices into `sitesOf`. */
export type Answer = RunEnding<runtime.Parcel | undefined, runtime.Position | number>;

export const RUNTIME: runtime.Common = { classes: runtime, fixed: [] };

const FILE = "shape:program";

/** What generated code returns, given the runtime and a function that takes its caches' warnings. */
interface Loaded {
  readonly host: runtime.CompiledHost;
  readonly caches: Caches | undefined;
  topLevel(): Value;
}

export function runCode(
  { text: code, linked, settings }: Omit<RunTask, "engine">,
  printer: LinePrinter,
): RunEnding<Value, runtime.Position> {
  const script = (): string => `${linked}
const linked = runtime();
const loaded = ((runtime, $warn, $threads) => {\n${code}})(() => linked, () => {}, { classes: linked.runtimeClasses });`;
  const warnings: string[] = [];
  let loaded: Loaded | undefined;
  const caches = (): CacheReport | undefined => loaded?.caches && { stats: loaded.caches.stats(), warnings };
  const stopTracing = runtime.traceFailures();
  try {
    const load = compileFunction(code, ["runtime", "$warn", "$threads"], { filename: FILE });
    loaded = load(
      () => runtime,
      (message: string) => warnings.push(message),
      { ...settings.threads, classes: runtime, script },
    ) as Loaded;
    loaded.host.connect(printer, settings.services);
    return { value: loaded.topLevel(), caches: caches() };
  } catch (thrown) {
    return { ...runtime.endingOf(thrown, { file: FILE, shift: 0 }), caches: caches() };
  } finally {
    stopTracing();
    loaded?.host.threads?.close();
  }
}

export function runMachine(module: Module, settings: RunSettings, printer: LinePrinter): RunEnding<Value, StackFrame> {
  const services = { ...settings.services, flush: () => printer.flush() };
  const machine = new Machine(module, {
    print: (line) => printer.print(line),
    services,
    caching: settings.caching ?? {},
  });
  try {
    const outcome = machine.call(MAIN, []);
    const caches = machine.cacheReport();
    if (outcome.kind === "value") return { value: outcome.value, caches };
    return { code: outcome.code, message: outcome.message, positions: outcome.stack, caches };
  } catch (thrown) {
    if (thrown instanceof runtime.Exit) return { status: thrown.status, caches: machine.cacheReport() };
    throw thrown;
  }
}

/** Every instruction and exit with its function's label, in the order of the module's text. */
export function sitesOf(module: Module): (readonly [label: string, site: Inst | Exit])[] {
  return [...module.functions.values()].flatMap(({ label, blocks }) =>
    blocks.flatMap(({ insts, exit }) => [...insts, exit].map((site) => [label, site] as const)),
  );
}

/** The thread with the large stack does only this. */
export function serveTasks(): void {
  serveLargeStack(({ engine, text, linked, settings }: RunTask, printer): Answer => {
    const start = performance.now();
    const ran = engine === "js" ? runCode({ text, linked, settings }, printer) : runText(text, settings, printer);
    const ending = { ...ran, milliseconds: performance.now() - start };
    if (!("value" in ending)) return ending;
    return {
      ...ending,
      value: settings.discardsValue ? undefined : runtime.pack([ending.value], RUNTIME, { substitute: asData }),
    };
  });
}

/** A value is only ever read as data once its program has ended, so code can stay behind. */
function asData(part: object): unknown {
  return typeof part === "function" ? undefined : part instanceof Native ? part.data() : part;
}

function runText(text: string, settings: RunSettings, printer: LinePrinter): RunEnding<Value, number> {
  const parsed = parseIr(new SourceFile(FILE, text), undefined, makeLiteral);
  if (parsed._tag === "Left") throw new Error(`the module's text does not parse: ${parsed.left[0].message}`);
  const ending = runMachine(parsed.right, settings, printer);
  if (!("positions" in ending)) return ending;
  const indices = new Map(sitesOf(parsed.right).map(([, { span }], index) => [span, index]));
  const positions = ending.positions.flatMap(({ span }) => indices.get(span) ?? []);
  return { ...ending, positions };
}
