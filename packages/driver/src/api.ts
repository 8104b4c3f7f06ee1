import type { CacheStats } from "@shapec/caching";
import type { Budgets } from "@shapec/consteval";
import { type Diagnostic, hasErrors, locate, MAIN, type Module, type Span, type Value } from "@shapec/ir";
import type { Facts, ManagerOptions, OptLevel, Plugin } from "@shapec/passes";
import type { ServiceName } from "@shapec/runtime";
import { parseFile } from "@shapec/syntax";
import { type Either, left, right } from "fp-ts/es6/Either.js";
import type { Analyzed } from "./compile/pipeline.ts";
import * as stages from "./compile/pipeline.ts";
import { buildModule } from "./engines/build.ts";
import { type CacheOptions, cacheSettings } from "./engines/cache-settings.ts";
import { type Engine, execute } from "./engines/execute.ts";
import { type ThreadOptions, threadSettings } from "./engines/thread-settings.ts";
import { DEFAULT_MAX_FILE_SIZE, decodeSource } from "./files/decode.ts";
import { type FileSystem, filesInMemory } from "./files/file-system.ts";
import { observePasses, type PassRun } from "./instruments/pass-runs.ts";
import { printLine, printWarning } from "./node/console.ts";
import { disk } from "./node/disk.ts";
import { Project } from "./project/project.ts";
import { describeFacts, type FactsJson } from "./reports/facts.ts";

/** The outline of a file. The nodes hold more, which may change from release to release. */
export interface SyntaxTree extends Span {
  /** The top-level declarations and statements. */
  readonly items: readonly (Span & { readonly kind: string })[];
}

export interface OptimizeOptions {
  /** 2 by default. */
  readonly optLevel?: OptLevel;
  /** Optional passes to run, in order, instead of the level's. */
  readonly passes?: readonly string[];
  readonly plugins?: readonly Plugin[];
  /** Whether to verify the IR after each pass. */
  readonly verifyEach?: boolean;
  /** Whether to use purity claims that cannot be verified. */
  readonly trustPure?: boolean;
  /** How many rewrites the optional passes may make. */
  readonly fuel?: number;
  /** Whether the compilation is to have `remarks`. */
  readonly remarks?: boolean;
  /** Called after each run of a pass. */
  readonly onPass?: (run: PassRun) => void;
}

export interface CompileOptions extends OptimizeOptions {
  /** Names the text in diagnostics and says where its imports are looked for. One that ends in `.sir` means IR text. */
  readonly path?: string;
  /** Texts by their paths, in place of the disk: for imports, preludes, `shape.toml` and the `std::` modules alike. */
  readonly files?: Readonly<Record<string, string>>;
  /** Paths of files whose definitions are visible everywhere. */
  readonly preludes?: readonly string[];
  /** The folder of the `std::` modules. */
  readonly stdlib?: string;
  /** For each evaluation that the language requires: `metadata()` and `comptime`. */
  readonly budgets?: Partial<Budgets>;
}

/** What a pass did at a place, or why it did nothing there. */
export interface Remark {
  readonly pass: string;
  readonly kind: "applied" | "missed";
  readonly message: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Compilation {
  /** The optimized IR of the text and all that it imports. */
  readonly module: Module;
  /** Evaluated metadata, purity verdicts and module constants. */
  readonly facts: Facts;
  readonly warnings: readonly Diagnostic[];
  /** In source order, if they were asked for. */
  readonly remarks?: readonly Remark[];
}

export interface EmitOptions extends CacheOptions, ThreadOptions {
  /** As `build --rich-results`. */
  readonly richResults?: boolean;
  /** Where the module will be, which the source map's paths start from. By default beside the source, as `NAME.mjs`. */
  readonly path?: string;
}

/** The three files that `shapec build` writes. */
export interface Emitted {
  readonly code: string;
  readonly map: string;
  readonly declarations: string;
  readonly warnings: readonly Diagnostic[];
}

export interface RunOptions extends CacheOptions, ThreadOptions {
  /** "js" by default. */
  readonly engine?: Engine;
  /** Takes what each `print` shows, without the final newline. By default that goes to `console.log`. */
  readonly print?: (line: string) => void;
  /** The program's arguments. None by default. */
  readonly args?: readonly string[];
  /** Whether `print` leads to a terminal, which gets colour. By default a `print` of your own does not. */
  readonly terminal?: boolean;
  /** The services that the program may not use, or "all". Using one is a run-time error. */
  readonly deny?: readonly ServiceName[] | "all";
  /** Takes the counts of each cache when the program has ended. */
  readonly onCacheStats?: (stats: readonly CacheStats[]) => void;
  /** Takes what went wrong with `cacheDir`, which never stops a program. By default that goes to `console.warn`. */
  readonly onCacheWarning?: (message: string) => void;
}

/** What the later stages need of a compilation's beginning. */
interface Origin extends Pick<Analyzed, "sources" | "lowered"> {
  readonly trustPure: boolean | undefined;
  /** Analyzes it again. Passes edit a module in place, and most callers never ask what it was. */
  asWritten(): Analyzed;
}

/** By the facts, which a caller's copy of a compilation still has. */
const origins = new WeakMap<Facts, Origin>();

const UNNAMED = "<input>";

const SERVICES = Object.keys({
  files: true,
  environment: true,
  clock: true,
  random: true,
  input: true,
  arguments: true,
  exit: true,
  terminal: true,
} satisfies Record<ServiceName, true>) as ServiceName[];

export function parse(text: string): Either<Diagnostic[], SyntaxTree> {
  const { file, fault } = decodeSource(UNNAMED, text, DEFAULT_MAX_FILE_SIZE);
  if (fault) return left([fault]);
  const { tree, diagnostics } = parseFile(file);
  return hasErrors(diagnostics) ? left([...diagnostics]) : right(tree);
}

/** If there is any error, the left side holds the errors and the warnings, in source order. */
export function compile(text: string, options: CompileOptions = {}): Either<Diagnostic[], Compilation> {
  const { path = UNNAMED, trustPure } = options;
  const input = { path, content: text };
  const front = { ...options, project: new Project(fileSystemOf(options)) };
  const analyzed = stages.analyze(input, { ...front, ...managerOptionsOf(options) });
  const { sources, lowered } = analyzed;
  // The project has kept the texts, so this does not see the disk change.
  const asWritten = (): Analyzed => stages.analyze(input, { ...front, plugins: [], passes: [], listsConstants: true });
  return finish(analyzed, [], options, { sources, lowered, trustPure, asWritten });
}

/** Runs optional passes on a copy, so the compilation stays as it was. Its warnings carry over, and its remarks do not. */
export function optimize(compilation: Compilation, options: OptimizeOptions = {}): Either<Diagnostic[], Compilation> {
  const origin = originOf(compilation, "optimize");
  const { trustPure = origin.trustPure } = options;
  const forked = stages.fork(origin, compilation, { ...managerOptionsOf(options), trustPure });
  return finish(forked, compilation.warnings, options, origin);
}

/** The compilation as an ES module. Nothing is written. */
export function emit(compilation: Compilation, options: EmitOptions = {}): Either<Diagnostic[], Emitted> {
  const origin = originOf(compilation, "emit");
  const source = origin.sources.entry.path;
  const { path = `${source === UNNAMED ? "out" : source.replace(/\.(shape|sir)$/, "")}.mjs` } = options;
  const built = buildModule(origin, compilation.module, path, {
    caching: cacheSettings(options),
    threads: threadSettings(options),
    richResults: options.richResults,
  });
  const { code, map, declarations, warnings } = built;
  return hasErrors(warnings) ? left(warnings) : right({ code, map, declarations, warnings });
}

/** What is known of the program as it was written, as plain data to store. */
export function factsToJson(compilation: Compilation): FactsJson {
  return describeFacts(originOf(compilation, "factsToJson").asWritten());
}

/** Gives the value of the program's last expression, or its run-time error. Each run starts afresh. */
export function run({ module }: Compilation, options: RunOptions = {}): Either<Diagnostic, Value> {
  const { engine = "js", print, args = [], deny = [], terminal = print && false } = options;
  const denied = deny === "all" ? SERVICES : [...deny];
  // A misspelled name must not leave a service open.
  const unknown = denied.find((name) => !SERVICES.includes(name));
  if (unknown !== undefined)
    throw new TypeError(`there is no service ${JSON.stringify(unknown)}; the services are ${SERVICES.join(", ")}`);
  const program = module.functions.get(MAIN)?.span.file.path;
  const services = { program, args, denied, terminal };
  const settings = { services, caching: cacheSettings(options), threads: threadSettings(options) };
  return execute(module, engine, print ?? printLine, settings, ({ stats, warnings }) => {
    for (const message of warnings) (options.onCacheWarning ?? printWarning)(message);
    options.onCacheStats?.(stats);
  });
}

function finish(
  analyzed: Analyzed,
  earlier: readonly Diagnostic[],
  { remarks }: OptimizeOptions,
  origin: Origin,
): Either<Diagnostic[], Compilation> {
  const { passes, diagnostics } = analyzed;
  const found = hasErrors(diagnostics) ? diagnostics : [...diagnostics, ...stages.optimize(analyzed)];
  // A plugin that takes part in two stages says the same in both.
  const keyOf = ({ file, line, column, code, message }: Diagnostic): string =>
    `${file}:${line}:${column} ${code} ${message}`;
  const said = new Set(earlier.map(keyOf));
  const warnings = [...earlier, ...found.filter((each) => !said.has(keyOf(each)))];
  if (hasErrors(warnings)) return left(warnings);
  const compilation = { module: passes.module, facts: passes.facts, warnings };
  origins.set(passes.facts, origin);
  if (!remarks) return right(compilation);
  const located = passes.remarks.map(({ pass, kind, message, span }): Remark => {
    const { file, line, column } = locate(span);
    return { pass, kind, message, file, line, column };
  });
  return right({ ...compilation, remarks: located });
}

function originOf(compilation: Compilation, stage: string): Origin {
  const origin = origins.get(compilation?.facts);
  if (!origin)
    throw new TypeError(`\`${stage}\` takes a compilation: the \`right\` of what \`compile\` or \`optimize\` gives`);
  return origin;
}

function fileSystemOf({ files }: CompileOptions): FileSystem {
  if (files === undefined) return disk;
  const isRecord = typeof files === "object" && files !== null && !(Symbol.iterator in files);
  if (!isRecord || Object.values(files).some((text) => typeof text !== "string"))
    throw new TypeError('`files` must be an object of texts by their paths, as in { "rates.shape": "..." }');
  return filesInMemory(files);
}

function managerOptionsOf(options: OptimizeOptions): ManagerOptions {
  const { fuel, onPass } = options;
  if (fuel !== undefined && !(fuel === Infinity || (Number.isInteger(fuel) && fuel >= 0)))
    throw new TypeError("`fuel` must be a whole number, 0 or more");
  return onPass ? { ...options, instruments: [observePasses(onPass)] } : options;
}
