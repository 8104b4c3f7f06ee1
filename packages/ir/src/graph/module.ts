import type { Span } from "../source/span.ts";
import type { Const, Func } from "./function.ts";

/** The function that holds the top level of every file, dependencies first. Its result is the program's value. */
export const MAIN = "module.main";

export interface Global {
  readonly name: string;
  /** An immutable variable has at most one `set_global`, in `MAIN` and outside any loop. */
  readonly mutable: boolean;
  readonly span: Span;
  /** Its value before the program starts; without one it is unset. */
  initial: Const | undefined;
}

/** A whole program: all files that it imports are lowered into one module. */
export interface Module {
  readonly functions: Map<string, Func>;
  readonly globals: Map<string, Global>;
  /**
   * What dispatches at run time: method name, then the receiver's type name, then the function, which takes the
   * receiver first. Operators look for `add sub mul div neg`, printing for `display`, scope exits for `drop`.
   */
  readonly methods: Map<string, Map<string, string>>;
  /**
   * The fields that may hold a function, going by the source. Only these can be called as methods, which lets effect
   * analysis know that `xs.len()` calls no unknown function in all other programs.
   */
  readonly fieldNames: Set<string>;
}

export function newModule(): Module {
  return { functions: new Map(), globals: new Map(), methods: new Map(), fieldNames: new Set() };
}

export function addMethod(module: Module, method: string, type: string, functionName: string): void {
  const byType = module.methods.get(method) ?? new Map<string, string>();
  module.methods.set(method, byType.set(type, functionName));
}
