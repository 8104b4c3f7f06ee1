/**
 * From a file to a module, for the API, the command line and the language server alike:
 *
 *   read -> lower (or parse IR text) -> required passes     `analyze`
 *        -> optional passes                                 `optimize`
 *        -> IR text | interpreter | JavaScript
 */

import {
  copyModule,
  type Diagnostic,
  hasErrors,
  inSourceOrder,
  type Module,
  newModule,
  parseIr,
  type SourceFile,
} from "@shapec/ir";
import { type Lowered, lowerProgram } from "@shapec/lower";
import { type ManagerOptions, PassManager } from "@shapec/passes";
import { builtinDefinition, makeLiteral } from "@shapec/stdlib";
import { withoutSilenced } from "../project/silence.ts";
import { type Input, type SourceOptions, Sources } from "../project/sources.ts";
import { lowerHost } from "./lower-host.ts";
import { SourceChecks } from "./source-checks.ts";
import { type EntryPoints, unsupportedWarnings } from "./unsupported.ts";

export interface PipelineOptions extends SourceOptions, Omit<ManagerOptions, "annotated"> {
  /** Whether to list the value of each variable that never changes, for an editor. */
  readonly collectBindings?: boolean;
  /** Whether to warn of what Shape's own compiler refuses, or reads differently. */
  readonly portable?: boolean;
  /** A top-level function of the entry to treat as `pub`. */
  readonly alsoExport?: string;
  /** Whether the facts also have the constants that only the top level reads. */
  readonly listsConstants?: boolean;
  /** Changes a module that has no errors, before any pass sees it. */
  readonly edit?: (module: Module, lowered: Lowered | undefined) => void;
  /** For a program that is going to run: warns of what it can reach from there, but shapec does not support. */
  readonly entries?: EntryPoints;
  /** Whether to warn of likely mistakes, as `check` and the editor do. By default, only if there are `entries`. */
  readonly findMistakes?: boolean;
  /** Surrounds each phase that is not a pass. */
  readonly phase?: <T>(name: string, work: () => T) => T;
}

/** There is a module and there are facts even if there are errors, but such a module must not be optimized or run. */
export interface Analyzed {
  readonly sources: Sources;
  /** Undefined for IR text. */
  readonly lowered: Lowered | undefined;
  readonly passes: PassManager;
  /** By file, dependencies first, then in source order. */
  readonly diagnostics: Diagnostic[];
}

/** IR text is known by its file name, or by its first line, which is no Shape. */
export function isIrText({ path, text }: SourceFile): boolean {
  return path.endsWith(".sir") || /^sir \d+\n/.test(text);
}

/** The same files through the built-in required passes once more, since optimizing edits the first module in place. */
function compileAgain(sources: Sources, { budgets, alsoExport }: PipelineOptions): Module {
  const { entry } = sources;
  const host = lowerHost(sources, { budgets, alsoExport });
  const parsed = isIrText(entry) ? parseIr(entry, builtinDefinition, makeLiteral) : undefined;
  const { module, annotated } =
    parsed?._tag === "Right" ? { module: parsed.right, annotated: undefined } : lowerProgram(entry, host);
  new PassManager(module, { annotated, budgets }).analyze();
  return module;
}

export function analyze(input: Input, options: PipelineOptions = {}): Analyzed {
  const { phase = (_name, work) => work() } = options;
  const sources = phase("read", () => new Sources(input, options));
  const { entry } = sources;

  let lowered: Lowered | undefined;
  let front: { readonly module: Module; readonly diagnostics: readonly Diagnostic[] };
  if (sources.diagnostics.length === 0 && isIrText(entry)) {
    const parsed = phase("parse-ir", () => parseIr(entry, builtinDefinition, makeLiteral));
    front =
      parsed._tag === "Left"
        ? { module: newModule(), diagnostics: parsed.left }
        : { module: parsed.right, diagnostics: [] };
  } else {
    front = lowered = phase("lower", () => lowerProgram(entry, lowerHost(sources, options)));
  }

  const early = [...sources.diagnostics, ...front.diagnostics];
  const broken = hasErrors(early);
  if (!broken) options.edit?.(front.module, lowered);
  const checks = lowered && new SourceChecks(lowered);
  const passes = new PassManager(front.module, {
    ...options,
    annotated: checks && lowered && { ...lowered.annotated, functions: () => checks.functionsOf(lowered) },
    verifyEach: options.verifyEach && !broken,
    again: () => compileAgain(sources, options),
  });
  if (front.module.functions.size > 0) passes.analyze();
  // Code with an error is lowered as unknown code, which is no reason to doubt its purity as well.
  const late = passes.diagnostics.filter(({ code }) => !broken || code !== "unverified-pure");
  const mistakes =
    (options.findMistakes ?? options.entries) && checks && !broken
      ? phase("typecheck", () => checks.check(() => true).diagnostics((calls) => passes.areIdle(calls)))
      : [];
  const found = [...early, ...withoutDoubles(late, mistakes)];
  const unsupported =
    options.entries && !hasErrors(found) ? unsupportedWarnings(front.module, options.entries, found) : [];
  const wanted = withoutSilenced([...found, ...unsupported], (file) => sources.allowedIn(file));
  return { sources, lowered, passes, diagnostics: inSourceOrder(wanted, lowered?.files ?? []) };
}

/** One mistake gets one warning: that it will fail, unless the type checker can name the method that was meant. */
function withoutDoubles(late: readonly Diagnostic[], mistakes: readonly Diagnostic[]): Diagnostic[] {
  const lineOf = ({ file, endLine }: Diagnostic): string => `${endLine} ${file}`;
  const linesWith = (all: readonly Diagnostic[], wanted: string): Set<string> =>
    new Set(all.filter(({ code }) => code === wanted).map(lineOf));
  const [failing, unknown] = [linesWith(late, "will-fail"), linesWith(mistakes, "unknown-method")];
  return [
    ...late.filter((each) => each.code !== "will-fail" || !unknown.has(lineOf(each))),
    ...mistakes.filter((each) => each.code !== "type-mismatch" || !failing.has(lineOf(each))),
  ];
}

/**
 * A copy of a module that has been analyzed, and perhaps optimized, ready for `optimize` under other options. Of the
 * required passes only the plugins' run, and the diagnostics are theirs.
 */
export function fork(
  { sources, lowered }: Pick<Analyzed, "sources" | "lowered">,
  { module, facts }: Pick<PassManager, "module" | "facts">,
  options: ManagerOptions,
): Analyzed {
  const passes = new PassManager(copyModule(module), { ...options, facts });
  passes.analyze();
  const diagnostics = withoutSilenced(passes.diagnostics, (file) => sources.allowedIn(file));
  return { sources, lowered, passes, diagnostics };
}

/** Runs the optional passes. Gives what plugins among them reported; after an error the module must not be used. */
export function optimize({ sources, passes }: Analyzed): Diagnostic[] {
  return withoutSilenced(passes.optimize(), (file) => sources.allowedIn(file));
}
