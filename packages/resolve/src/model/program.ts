import { type Diagnostic, error, MAIN, type Note, type Span, truncate } from "@shapec/ir";
import type { AliasDecl, EnumDecl, ExtendDecl, StructDecl } from "@shapec/syntax";
import type { NameHost } from "./host.ts";
import type { Namespace } from "./namespace.ts";
import type { EnumSymbol, FunctionSymbol } from "./symbols.ts";
import type { Usable } from "./usage.ts";

/**
 * The one table that all modules of a program share. An importer can add methods and callable fields that the code of
 * an imported module sees, so those cannot belong to a module.
 */
export class Program {
  readonly diagnostics: Diagnostic[] = [];
  /** The modules that have been reported as missing. */
  readonly missingModules = new Set<string>();
  readonly preludes: Namespace[] = [];
  /** Every function and method whose body is to be lowered. */
  readonly functions: FunctionSymbol[] = [];
  /** By method name, then by the receiver's run-time type name. */
  readonly methods = new Map<string, Map<string, FunctionSymbol>>();
  /** For each method name and position: a stand-in for all reference parameters that methods have there. */
  readonly referenceParams = new Map<string, (Usable | undefined)[]>();
  /** The fields that the source, anywhere, gives something that may be a function. Complete before any body is lowered. */
  readonly callableFields = new Set<string>();
  /** Whether the source, anywhere, calls `iter`. Complete before any body is lowered. */
  makesIterators = false;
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
  /** How often each IR name has been asked for. */
  private readonly taken = new Map<string, number>([[MAIN, 1]]);

  private readonly paths = new Map<string, number>();

  constructor(readonly host: NameHost) {}

  error(code: string, message: string, span: Span, notes: readonly Note[] = []): void {
    this.diagnostics.push(error(code, message, span, notes));
  }

  /** Asks about a name whose faults, if it has any, have been reported already. */
  quietly<T>(ask: () => T): T {
    const reported = this.diagnostics.length;
    const answer = ask();
    truncate(this.diagnostics, reported);
    return answer;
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
}
