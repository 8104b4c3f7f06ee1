/** The whole of the type checker. It reads a resolved program, and changes nothing in it. */
import type { Namespace, Program } from "@shapec/resolve";
import type { TypedForm } from "./infer/body.ts";
import { Checker } from "./infer/checker.ts";
import type { Findings } from "./report/findings.ts";
import type { WrittenTypes } from "./types/written.ts";

export interface Typed {
  readonly findings: Findings;
  /** Only if it was asked for. */
  readonly form: TypedForm | undefined;
}

/** `namespaces` are those of all files and inline modules, dependencies first. */
export function typecheck(
  program: Program,
  types: WrittenTypes,
  namespaces: readonly Namespace[],
  keepsForm: boolean,
): Typed {
  const form = keepsForm ? { types: new Map(), callees: new Map() } : undefined;
  const checker = new Checker(program, types, form);
  for (const namespace of namespaces) checker.checkTopLevel(namespace);
  for (const symbol of program.functions) {
    if (!symbol.decl.isComptime && !symbol.namespace.path.startsWith("std::")) checker.checkFunction(symbol);
  }
  checker.finish();
  return { findings: checker.findings, form };
}
