import { DEFAULT_BUDGETS } from "@shapec/consteval";
import { type Diagnostic, hasErrors, type Module } from "@shapec/ir";
import { lowerProgram } from "@shapec/lower";
import { type ManagerOptions, PassManager } from "@shapec/passes";
import { Sources } from "../../src/files/sources.ts";
import { lowerHost } from "../../src/lower-host.ts";

interface Compiled {
  readonly module: Module;
  readonly diagnostics: readonly Diagnostic[];
}

/** Without options, no pass runs, not even the required ones. */
export function compile(text: string, options?: ManagerOptions): Compiled {
  const sources = new Sources({ path: "random.shape", content: text }, {});
  const { module, annotated, diagnostics } = lowerProgram(sources.entry, lowerHost(sources, DEFAULT_BUDGETS, false));
  if (!options || hasErrors(diagnostics)) return { module, diagnostics };
  const manager = new PassManager(module, { ...options, annotated });
  manager.analyze();
  manager.optimize();
  return { module, diagnostics: [...diagnostics, ...manager.diagnostics] };
}
