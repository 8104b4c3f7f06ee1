import type { CacheStats } from "@shapec/caching";
import type { Budgets } from "@shapec/consteval";
import { type Diagnostic, hasErrors, MAIN, type Module, type Span, type Value } from "@shapec/ir";
import type { Facts, OptLevel, Plugin } from "@shapec/passes";
import type { ServiceName } from "@shapec/runtime";
import { parseFile } from "@shapec/syntax";
import { type Either, left, right } from "fp-ts/es6/Either.js";
import { analyze, optimize } from "./compile/pipeline.ts";
import { type CacheOptions, cacheSettings } from "./engines/cache-settings.ts";
import { type Engine, execute } from "./engines/execute.ts";
import { DEFAULT_MAX_FILE_SIZE, decodeSource } from "./files/decode.ts";

/** The outline of a file. The nodes hold more, which may change from release to release. */
export interface SyntaxTree extends Span {
  /** The top-level declarations and statements. */
  readonly items: readonly (Span & { readonly kind: string })[];
}

export interface CompileOptions {
  /** Names the text in diagnostics and says where its imports are looked for. One that ends in `.sir` means IR text. */
  readonly path?: string;
  /** 2 by default. */
  readonly optLevel?: OptLevel;
  /** Optional passes to run, in order, instead of the level's. */
  readonly passes?: readonly string[];
  readonly plugins?: readonly Plugin[];
  /** Whether to verify the IR after each pass. */
  readonly verifyEach?: boolean;
  /** Whether to use purity claims that cannot be verified. */
  readonly trustPure?: boolean;
  /** Paths of files whose definitions are visible everywhere. */
  readonly preludes?: readonly string[];
  /** The folder of the `std::` modules. */
  readonly stdlib?: string;
  /** For each evaluation that the language requires: `metadata()` and `comptime`. */
  readonly budgets?: Partial<Budgets>;
}

export interface Compilation {
  /** The optimized IR of the text and all that it imports. */
  readonly module: Module;
  /** Evaluated metadata, purity verdicts and module constants. */
  readonly facts: Facts;
  readonly warnings: readonly Diagnostic[];
}

export interface RunOptions extends CacheOptions {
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
  const analyzed = analyze({ path: options.path ?? UNNAMED, content: text }, options);
  const { passes, diagnostics } = analyzed;
  if (hasErrors(diagnostics)) return left(diagnostics);
  const all = [...diagnostics, ...optimize(analyzed)];
  if (hasErrors(all)) return left(all);
  return right({ module: passes.module, facts: passes.facts, warnings: all });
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
  const settings = { services, caching: cacheSettings(options) };
  return execute(module, engine, print ?? ((line) => console.log(line)), settings, ({ stats, warnings }) => {
    for (const message of warnings) (options.onCacheWarning ?? console.warn)(message);
    options.onCacheStats?.(stats);
  });
}
