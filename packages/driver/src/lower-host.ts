import { type Budgets, Machine } from "@shapec/consteval";
import type { SourceFile } from "@shapec/ir";
import type { LowerHost } from "@shapec/lower";
import { builtinDefinition, freeBuiltins, methodsNamed, stdFunction } from "@shapec/runtime";
import { parseFile } from "@shapec/syntax";
import type { Sources } from "./files/sources.ts";

interface HostOptions extends Pick<LowerHost, "parse" | "portable"> {
  /** Surrounds the parsing of each file, to time it. */
  readonly phase?: <T>(name: string, work: () => T) => T;
}

/** Gives lowering what it may not import: files, the built-ins, and the machine that runs `comptime` code. */
export function lowerHost(
  sources: Sources,
  budgets: Budgets,
  collectReferences: boolean,
  options: HostOptions = {},
): LowerHost {
  const { parse = parseFile, phase } = options;
  return {
    resolveImport: (path, from) => sources.resolveImport(path, from),
    searched: (path) => sources.searched(path),
    libraryPath: (file) => libraryPath(sources, file),
    preludes: sources.preludes,
    freeBuiltins: freeBuiltins(),
    builtin: builtinDefinition,
    stdFunction,
    hasBuiltinMethod: (name) => methodsNamed(name).length > 0,
    evaluate(module, fn, args) {
      const output: string[] = [];
      const machine = new Machine(module, { budgets, print: (line) => output.push(line) });
      return { ...machine.call(fn, args), output };
    },
    collectReferences,
    parse: phase ? (file) => phase("parse", () => parse(file)) : parse,
    portable: options.portable,
  };
}

function libraryPath(sources: Sources, file: SourceFile): string | undefined {
  const name = sources.stableName(file, `${file.path}/none`);
  return name.startsWith("std/") ? name.replace(/(\/index)?\.shape$/, "").replaceAll("/", "::") : undefined;
}
