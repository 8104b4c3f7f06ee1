/** What checks may ask about a program once it is lowered. Nothing here changes it, and nothing runs until asked. */

import type { DeclaredFunction, Diagnostic } from "@shapec/ir";
import type { FunctionSymbol, Namespace, Program, VariableSymbol } from "@shapec/resolve";
import { signatureOf } from "@shapec/resolve";
import type { Output } from "../model/output.ts";
import { ANYTHING, DeclaredTypes } from "./declared-types.ts";
import { Findings, type MistakeHost } from "./findings.ts";
import { BodyReader } from "./reader.ts";
import { checkTypeNames } from "./type-names.ts";
import type { Local } from "./updates.ts";

export class Review {
  private readonly types: DeclaredTypes;
  private declared: Map<string, DeclaredFunction> | undefined;

  /** `namespaces` are those of all files and inline modules. */
  constructor(
    private readonly program: Program,
    private readonly output: Output,
    private readonly namespaces: readonly Namespace[],
  ) {
    this.types = new DeclaredTypes(namespaces);
  }

  /** By the name of the module's function that holds the body. */
  readonly functions = (): ReadonlyMap<string, DeclaredFunction> => {
    const { bodies, module } = this.output;
    const isRun = ([name, { decl }]: [string, FunctionSymbol]): boolean =>
      !decl.isComptime && module.functions.has(name);
    this.declared ??= new Map([...bodies].filter(isRun).map(([name, symbol]) => [name, this.describe(symbol)]));
    return this.declared;
  };

  /** The warnings about likely mistakes. Those in imported `std::` modules are not the user's to mend. */
  mistakes(host: MistakeHost): Diagnostic[] {
    const { program, types } = this;
    const findings = new Findings(program, host);
    const globals = new Map<VariableSymbol, Local>();
    const isUsers = ({ path }: Namespace): boolean => !path.startsWith("std::");
    for (const namespace of this.namespaces.filter(isUsers)) {
      for (const item of namespace.items) checkTypeNames(item, namespace, findings);
      const scope = { namespace, parameters: new Map() };
      new BodyReader(scope, types, findings, globals).readTopLevel(namespace.path === "");
    }
    for (const symbol of program.functions) {
      if (isUsers(symbol.namespace) && !symbol.decl.isComptime)
        new BodyReader(types.scopeOf(symbol), types, findings, globals).readFunction(symbol);
    }
    return findings.finish();
  }

  private describe(symbol: FunctionSymbol): DeclaredFunction {
    const { label, namespace, decl } = symbol;
    const isMethod = label.includes(".");
    let root = namespace;
    while (root.parent) root = root.parent;
    return {
      name: isMethod ? label : namespace.qualify(decl.name.name).slice(root.qualify("").length),
      kind: isMethod ? "method" : "function",
      nameSpan: decl.name,
      params: () => {
        const scope = this.types.scopeOf(symbol);
        const self = scope.parameters.get("Self") ?? ANYTHING;
        return signatureOf(symbol).params.map(({ decl: param, isCell }) => ({
          type: param ? this.types.ofParameter(scope, param) : self,
          isCell,
        }));
      },
    };
  }
}
