import { type Budgets, Machine } from "@shapec/consteval";
import type { LowerHost } from "@shapec/lower";
import { freeBuiltins, methodsNamed, stdFunction } from "@shapec/runtime";
import type { Sources } from "./files/sources.ts";

/** Gives lowering what it may not import: files, the built-ins, and the machine that runs `comptime` code. */
export function lowerHost(
  sources: Sources,
  budgets: Budgets,
  collectReferences: boolean,
  options: Pick<LowerHost, "parse" | "portable"> = {},
): LowerHost {
  return {
    resolveImport: (path, from) => sources.resolveImport(path, from),
    searched: (path) => sources.searched(path),
    preludes: sources.preludes,
    freeBuiltins: freeBuiltins(),
    stdFunction,
    hasBuiltinMethod: (name) => methodsNamed(name).length > 0,
    evaluate(module, fn, args) {
      const output: string[] = [];
      const machine = new Machine(module, { budgets, print: (line) => output.push(line) });
      return { ...machine.call(fn, args), output };
    },
    collectReferences,
    parse: options.parse,
    portable: options.portable,
  };
}
