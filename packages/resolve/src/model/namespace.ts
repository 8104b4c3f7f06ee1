import type { Span } from "@shapec/ir";
import type { ModuleDecl, Name, Stmt } from "@shapec/syntax";
import type { Bodies } from "./bodies.ts";
import { isDeclaration } from "./nodes.ts";
import type { Program } from "./program.ts";
import type { AnnotationSymbol, OpaqueSymbol, TypeSymbol, ValueSymbol, VariableSymbol } from "./symbols.ts";

/** The kinds of name that do not hide one another. */
export interface Spaces {
  values: ValueSymbol;
  variables: VariableSymbol;
  types: TypeSymbol;
  modules: Namespace | OpaqueSymbol;
  annotations: AnnotationSymbol | OpaqueSymbol;
}

export type Space = keyof Spaces;

export const SPACES: readonly Space[] = ["values", "variables", "types", "modules", "annotations"];

export interface Member<T> {
  readonly symbol: T;
  /** Where it is declared or imported. */
  readonly span: Span;
  isPublic: boolean;
}

/** The names of a file or of an inline module. */
export class Namespace {
  readonly kind = "namespace";
  readonly members: { readonly [S in Space]: Map<string, Member<Spaces[S]>> } = {
    values: new Map(),
    variables: new Map(),
    types: new Map(),
    modules: new Map(),
    annotations: new Map(),
  };
  readonly children = new Map<ModuleDecl, Namespace>();

  items: readonly Stmt[] = [];
  /** The items that are not expressions. A long script has few, and most phases look at nothing else. */
  declarations: readonly Stmt[] = [];

  /** Whether anything in it is `pub`. */
  marksExports = false;

  constructor(
    readonly program: Program,
    /** Such as `geometry::shapes`; empty for the entry file. */
    readonly path: string,
    /** What encloses an inline module. */
    readonly parent: Namespace | undefined,
    items: readonly Stmt[],
    /** Its file's path in upstream's library, which predates the rules of its own language. */
    readonly library: string | undefined,
    readonly bodies: Bodies,
  ) {
    this.setItems(items);
  }

  setItems(items: readonly Stmt[]): void {
    this.items = items;
    this.declarations = items.filter(isDeclaration);
  }

  /** The file that it is, or is in. */
  get root(): Namespace {
    return this.parent?.root ?? this;
  }

  get isFinanceLibrary(): boolean {
    return this.library?.startsWith("std::finance::") ?? false;
  }

  qualify(name: string): string {
    return this.path === "" ? name : `${this.path}::${name}`;
  }

  /** The name with the inline modules around it, but without the file's own path. */
  qualifyInFile(name: string): string {
    return this.parent ? this.qualify(name).slice(this.root.qualify("").length) : name;
  }

  define<S extends Space>(space: S, name: Name, symbol: Spaces[S], isPublic: boolean): void {
    this.marksExports ||= isPublic;
    this.members[space].set(name.name, { symbol, span: name, isPublic });
  }

  /** Looks here, in the enclosing modules, and then in the preludes, of which the last wins. */
  find<S extends Space>(space: S, name: string): Spaces[S] | undefined {
    for (let scope: Namespace | undefined = this; scope; scope = scope.parent) {
      const member = scope.members[space].get(name);
      if (member) return member.symbol;
    }
    const { preludes } = this.program;
    for (let i = preludes.length - 1; i >= 0; i--) {
      const member = preludes[i].members[space].get(name);
      if (member) return member.symbol;
    }
    return undefined;
  }

  /** `find` for the two commonest questions. Each reads one table by its name, which V8 does much faster. */
  findVariable(name: string): VariableSymbol | undefined {
    return this.members.variables.get(name)?.symbol ?? (this.isAlone ? undefined : this.find("variables", name));
  }

  findValue(name: string): ValueSymbol | undefined {
    return this.members.values.get(name)?.symbol ?? (this.isAlone ? undefined : this.find("values", name));
  }

  private get isAlone(): boolean {
    return this.parent === undefined && this.program.preludes.length === 0;
  }

  /** Looks up `a::b::c`, private or not. All that is inside an opaque module is opaque. */
  findPath<S extends Space>(space: S, path: readonly string[]): Spaces[S] | OpaqueSymbol | undefined {
    const last = path[path.length - 1];
    if (path.length === 1) return this.find(space, last);
    let module = this.find("modules", path[0]);
    for (let i = 1; i < path.length - 1 && module?.kind === "namespace"; i++) {
      module = module.members.modules.get(path[i])?.symbol;
    }
    if (module?.kind === "opaque") return { kind: "opaque", name: `${module.name}::${last}` };
    return module?.members[space].get(last)?.symbol;
  }

  resolveAnnotation(path: readonly Name[]): AnnotationSymbol | OpaqueSymbol | undefined {
    return path.length === 1 ? this.find("annotations", path[0].name) : this.findPath("annotations", wordsOf(path));
  }

  isWithin(other: Namespace): boolean {
    return this === other || (this.parent?.isWithin(other) ?? false);
  }

  *visibleNames(space: Space): Iterable<string> {
    for (let scope: Namespace | undefined = this; scope; scope = scope.parent) yield* scope.members[space].keys();
    for (const prelude of this.program.preludes) yield* prelude.members[space].keys();
  }

  /** This one and the inline modules in it, outermost first. */
  withDescendants(): Namespace[] {
    const all: Namespace[] = [this];
    for (const namespace of all) for (const child of namespace.children.values()) all.push(child);
    return all;
  }
}

export function wordsOf(path: readonly Name[]): string[] {
  return path.map((segment) => segment.name);
}
