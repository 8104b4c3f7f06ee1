import {
  type Diagnostic,
  error,
  type Func,
  type Inst,
  MAIN,
  type Module,
  type Note,
  newModule,
  type Operand,
  type Span,
} from "@shapec/ir";
import type { AliasDecl, EnumDecl, Expr, ExtendDecl, Name, Param, StructDecl } from "@shapec/syntax";
import type { LowerHost } from "./host.ts";
import type { Namespace } from "./namespace.ts";
import type { Type } from "./static-type.ts";
import type { EnumSymbol, FunctionSymbol } from "./symbols.ts";
import { UsageTable } from "./usage.ts";

/** A use of a name, for an editor. */
export interface NameReference {
  readonly span: Span;
  readonly definition: Span;
  /** The IR function, if the name is a function's. */
  readonly functionName?: string;
}

/** A variable that never changes, for an editor. Code that is lowered more than once has one for each time. */
export interface Binding {
  readonly declaration: Span;
  readonly fn: Func;
  readonly value: Operand;
}

/** What lowering found out on its way, kept only for checks that read the tree afterwards. */
export interface Observations {
  readonly types: Map<Expr, Type>;
  /** The declaration of the variable that each name means. */
  readonly declarations: Map<Name, Name>;
}

/** What all files of one compilation share while they are lowered. */
export class Program {
  /** Where functions go. While code that is no part of the program is lowered, it is another module. */
  module: Module = newModule();
  readonly diagnostics: Diagnostic[] = [];
  readonly references: NameReference[] = [];
  readonly bindings: Binding[] = [];
  /** The direct calls in code that nothing leads to. Deferred metadata must hold even for those. */
  readonly deadCalls: Inst[] = [];
  /** The functions that read by index. */
  readonly indexing = new Set<Func>();
  /** For each direct call of a function whose metadata may be deferred: which arguments are written as constants. */
  readonly writtenArguments = new Map<Inst, readonly boolean[]>();
  /** Each declared function, method and copy, by the IR name of the function that holds its body. */
  readonly bodies = new Map<string, FunctionSymbol>();
  /** The modules that have been reported as missing. */
  readonly missingModules = new Set<string>();
  readonly preludes: Namespace[] = [];
  readonly usage = new UsageTable();
  /** Every function and method whose body is to be lowered. */
  readonly functions: FunctionSymbol[] = [];
  /** By method name, then by the receiver's run-time type name. */
  readonly methods = new Map<string, Map<string, FunctionSymbol>>();
  /** For each method name and position: a stand-in for all reference parameters that methods have there. */
  readonly referenceParams = new Map<string, (Param | undefined)[]>();
  /** The fields that the source, anywhere, gives something that may be a function. Complete before any body is lowered. */
  readonly callableFields = new Set<string>();
  /** The methods of each `extend` that stands inside a block. */
  readonly localExtensions = new Map<ExtendDecl, FunctionSymbol[]>();
  /** Whether `methods` lists any `operator`. */
  overloadsOperators = false;
  /** A trait and a type, joined by a space, for each `impl`. */
  readonly implemented = new Set<string>();
  /** The types that implement `Drop`. */
  readonly droppable = new Set<string>();
  /** Declarations by the name that their records carry. */
  readonly types = new Map<string, StructDecl | EnumDecl | AliasDecl>();
  /** The enums that have a variant of each name. */
  readonly variantOwners = new Map<string, EnumSymbol[]>();
  /** Functions made on demand so that something can be called through a value, by what they stand for. */
  adapters = new Map<FunctionSymbol, string>();
  /** How often each IR name has been asked for. */
  private readonly taken = new Map<string, number>([[MAIN, 1]]);

  private readonly paths = new Map<string, number>();

  readonly observations: Observations | undefined;

  constructor(readonly host: LowerHost) {
    this.observations = host.portable ? { types: new Map(), declarations: new Map() } : undefined;
  }

  error(code: string, message: string, span: Span, notes: readonly Note[] = []): void {
    this.diagnostics.push(error(code, message, span, notes));
  }

  /** No word of Shape starts with a digit, so a numbered name cannot clash with one that is asked for later. */
  uniqueName(wanted: string): string {
    const count = (this.taken.get(wanted) ?? 0) + 1;
    this.taken.set(wanted, count);
    return count === 1 ? wanted : `${wanted}.${count}`;
  }

  /** Two files, or a file and an inline module, can go by one path; their types and variables must not. */
  uniquePath(path: string): string {
    const count = (this.paths.get(path) ?? 0) + 1;
    this.paths.set(path, count);
    return count === 1 ? path : `${path}#${count}`;
  }

  refer(span: Span, definition: Span, functionName?: string): void {
    if (this.host.collectReferences) this.references.push({ span, definition, functionName });
  }
}
