/** What the type checker knows of a lowered program. Nothing runs until it is asked for. */
import type { Annotated, DeclaredFunction, Diagnostic } from "@shapec/ir";
import type { Lowered } from "@shapec/lower";
import type { PassManager } from "@shapec/passes";
import { DeclaredTypes, type Typed, typecheck, WrittenTypes } from "@shapec/typecheck";

export class SourceChecks {
  readonly types: WrittenTypes;
  readonly annotated: Annotated;
  private checked: Typed | undefined;
  private declared: Map<string, DeclaredFunction> | undefined;

  /** If `keepsForm`, the type of each expression is kept, for an editor. */
  constructor(
    private readonly lowered: Lowered,
    private readonly keepsForm: boolean,
  ) {
    this.types = new WrittenTypes(lowered.program);
    this.annotated = { ...lowered.annotated, functions: () => this.functions() };
  }

  get typed(): Typed {
    this.checked ??= typecheck(this.lowered.program, this.types, this.lowered.namespaces, this.keepsForm);
    return this.checked;
  }

  mistakes(passes: PassManager): Diagnostic[] {
    return this.typed.findings.diagnostics((calls) => passes.areIdle(calls));
  }

  private functions(): ReadonlyMap<string, DeclaredFunction> {
    if (!this.declared) {
      const { bodies, module, namespaces } = this.lowered;
      const declared = new DeclaredTypes(this.types, namespaces);
      this.declared = new Map();
      for (const [name, symbol] of bodies) {
        if (!symbol.decl.isComptime && module.functions.has(name)) this.declared.set(name, declared.describe(symbol));
      }
    }
    return this.declared;
  }
}
