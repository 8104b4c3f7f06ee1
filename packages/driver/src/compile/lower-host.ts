import { type Budgets, DEFAULT_BUDGETS, Machine } from "@shapec/consteval";
import type { LowerHost } from "@shapec/lower";
import { builtinDefinition, freeBuiltins, methodsNamed, nativeModule, registry, stdFunction } from "@shapec/stdlib";
import type { Sources } from "../project/sources.ts";

interface HostOptions
  extends Partial<Pick<LowerHost, "collectBindings" | "portable" | "alsoExport" | "listsConstants">> {
  readonly budgets?: Partial<Budgets>;
  /** Surrounds the parsing of each file, to time it. */
  readonly phase?: <T>(name: string, work: () => T) => T;
}

/** Gives lowering what it may not import: files, the built-ins, and the machine that runs `comptime` code. */
export function lowerHost(sources: Sources, options: HostOptions): LowerHost {
  const { phase, collectBindings = false } = options;
  const budgets = { ...DEFAULT_BUDGETS, ...options.budgets };
  return {
    resolveImport: (path, from) => sources.resolveImport(path, from),
    searched: (path) => sources.searched(path),
    libraryPath: (file) => sources.libraryPath(file),
    preludes: sources.preludes,
    freeBuiltins: freeBuiltins(),
    builtin: builtinDefinition,
    stdFunction,
    nativeModule,
    builtinMethods: methodsNamed,
    allBuiltinMethods: () => registry().allMethods(),
    isNativeType,
    evaluate(module, fn, args) {
      const output: string[] = [];
      const machine = new Machine(module, { budgets, print: (line) => output.push(line) });
      return { ...machine.call(fn, args), output };
    },
    collectBindings,
    parse: (file) => (phase ? phase("parse", () => sources.parse(file)) : sources.parse(file)),
    portable: options.portable,
    alsoExport: options.alsoExport,
    listsConstants: options.listsConstants,
  };
}

function isNativeType(name: string): boolean {
  return /^[A-Z]/.test(name) && registry().groups.some((group) => "receiver" in group && group.receiver === name);
}
