/** The state of reading one function, or one top level, with the closures in it. */
import { appended } from "@shapec/ir";
import { type Local, type Namespace, Usage, type VariableSymbol, variableOf } from "@shapec/resolve";
import type { Expr, Name, Node, TypeExpr } from "@shapec/syntax";
import type { Findings } from "../report/findings.ts";
import { checkFits, type Expectation, warnMaybeNone } from "../report/mismatch.ts";
import { checkLost, type LocalCopy, type Variable } from "../report/updates.ts";
import type { Callee } from "../types/members.ts";
import { isOption, mayFit, present } from "../types/relations.ts";
import { NEVER, type Type } from "../types/type.ts";
import type { TypeScope, WrittenTypes } from "../types/written.ts";
import type { Checker } from "./checker.ts";
import type { Narrowings } from "./narrowing.ts";

/** What an editor asks about. */
export interface TypedForm {
  /** Of each expression, of each name that declares a variable, and for a function's name the function's. */
  readonly types: Map<Node, Type>;
  /** By the name in a call. */
  readonly callees: Map<Name, Callee>;
}

/** The function or closure that a `return` leaves. */
export interface ReturnTarget {
  readonly expected: Expectation | undefined;
  returned: Type;
}

export class Body {
  readonly namespace: Namespace;
  readonly types: WrittenTypes;
  readonly locals = new Map<Local | VariableSymbol, Variable>();
  facts: Narrowings = undefined;
  /** Fields that a callback has tested for None. What has passed such a filter is not told from what has not. */
  vetted: Set<string> | undefined = undefined;
  frame: ReturnTarget = { expected: undefined, returned: NEVER };
  /** For each loop around here: the part that runs again, and whether a `break` leaves it. */
  loops: { readonly repeated: Expr; isLeft: boolean }[] = [];
  closures = 0;
  depth = 0;
  /** How many changes have been read of variables that a closure shares. */
  sharedChanges = 0;
  /** How many callbacks have been read that test their own parameter for None. */
  noneFilters = 0;
  /** The latest product of a sized int and a plain one. */
  unwrappedProduct: Expr | undefined = undefined;
  private hasChangedCopies = false;

  constructor(
    readonly checker: Checker,
    public scope: TypeScope,
    readonly findings: Findings,
    readonly form: TypedForm | undefined,
  ) {
    this.namespace = scope.namespace;
    this.types = checker.types;
  }

  written(type: TypeExpr | undefined): Type {
    return this.types.resolve(this.scope, type);
  }

  variable(name: Name): Variable | undefined {
    const symbol = variableOf(this.namespace, name);
    return (
      symbol && (this.locals.get(symbol) ?? (symbol.kind === "variable" ? this.checker.global(symbol) : undefined))
    );
  }

  check(node: Expr, given: Type, expected: Expectation): boolean {
    return checkFits(node, given, expected, this.types, this.findings);
  }

  mayFit(given: Type, wanted: Type): boolean {
    return mayFit(given, wanted, this.types);
  }

  /** The type of a value that must be there for `use`, in which `$1` stands for `word`. */
  required(node: Expr, type: Type, use: string, word = ""): Type {
    if (!isOption(type)) return type;
    warnMaybeNone(node, type, use.replace("$1", word), this.findings);
    return present(type);
  }

  copyOf(kind: LocalCopy["kind"], scope: Expr, ownLoops = 0): LocalCopy {
    return { kind, scope, functions: this.closures, loops: this.loops.length + ownLoops, changes: [] };
  }

  noteChange({ copy, declaration }: Variable, change: Expr, mayBeLost: boolean): void {
    const isShared = (variableOf(this.namespace, declaration)?.uses ?? 0) & Usage.Shared;
    if (isShared) this.sharedChanges++;
    if (!mayBeLost || copy?.functions !== this.closures || isShared) return;
    const seenFrom = this.loops[copy.loops]?.repeated.start ?? change.end;
    copy.changes = appended(copy.changes, { change, seenFrom });
    this.hasChangedCopies = true;
  }

  /** Once all has been read. */
  checkCopies(): void {
    if (this.hasChangedCopies) for (const variable of this.locals.values()) checkLost(variable, this.findings);
  }
}
