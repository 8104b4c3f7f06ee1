/** What the type checker knows of a program. Nothing runs until it is asked for. */

import type { DeclaredFunction, SourceFile } from "@shapec/ir";
import type { Lowered, Resolved } from "@shapec/lower";
import { omittedArguments } from "@shapec/lower";
import type { FunctionSymbol, Namespace } from "@shapec/resolve";
import { DeclaredTypes, Findings, type TypedForm, typecheck, WrittenTypes } from "@shapec/typecheck";

export class SourceChecks {
  readonly types: WrittenTypes;
  private declared: Map<string, DeclaredFunction> | undefined;

  constructor(private readonly resolved: Resolved) {
    this.types = new WrittenTypes(resolved.program);
  }

  /** Mistakes in `std::` modules are not the user's to mend. */
  check(isWanted: (file: SourceFile) => boolean, form?: TypedForm): Findings {
    const { program, loaded } = this.resolved;
    const findings = new Findings(program);
    const wanted = loaded.filter(({ namespace, tree }) => isWanted(tree.file) && !namespace.path.startsWith("std::"));
    const functions = new Map<Namespace, FunctionSymbol[]>(wanted.map(({ namespace }) => [namespace, []]));
    for (const symbol of program.functions) functions.get(symbol.namespace.root)?.push(symbol);
    for (const [namespace, own] of functions) typecheck(namespace, own, this.types, findings, form);
    return findings;
  }

  /** What the functions of the IR declare, by their names. */
  functionsOf({ bodies, module, loaded }: Lowered): ReadonlyMap<string, DeclaredFunction> {
    if (!this.declared) {
      const declared = new DeclaredTypes(
        this.types,
        loaded.flatMap(({ namespace }) => namespace.withDescendants()),
      );
      this.declared = new Map();
      for (const [name, symbol] of bodies) {
        if (!symbol.decl.isComptime && module.functions.has(name))
          this.declared.set(name, { ...declared.describe(symbol), omitted: () => omittedArguments(symbol) });
      }
    }
    return this.declared;
  }
}
