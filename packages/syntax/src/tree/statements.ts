import type { Span } from "@shapec/ir";
import type { Block, Expr, FieldInit, Name } from "./expressions.ts";
import type { Pattern } from "./patterns.ts";
import type { NamedType, TypeExpr, TypeParam } from "./types.ts";

/** An expression is a statement as it stands. Blocks hold no items but `let`, `function` and `extend`. */
export type Stmt = Item | Directive | Expr;

export type Item =
  | Let
  | FunctionDecl
  | StructDecl
  | EnumDecl
  | AliasDecl
  | TraitDecl
  | ImplDecl
  | ExtendDecl
  | AnnotationDecl
  | ModuleDecl
  | Import
  | UseDecl
  | Export;

/** `@name(args)` or `@module::name(args)`. */
export interface Annotation extends Span {
  readonly kind: "annotation";
  readonly path: readonly Name[];
  readonly args: readonly Expr[];
}

/** What named items share. The span starts at the first annotation or keyword, after the doc comment. */
export interface Declaration extends Span {
  readonly name: Name;
  /** The `///` lines without their markers, joined by newlines. */
  readonly doc: string | undefined;
  readonly annotations: readonly Annotation[];
  readonly isPublic: boolean;
}

export interface Let extends Span {
  readonly kind: "let";
  readonly doc: string | undefined;
  readonly annotations: readonly Annotation[];
  readonly isPublic: boolean;
  readonly keyword: "let" | "var" | "const";
  /** `var`, or `mut` after the keyword. */
  readonly mutable: boolean;
  readonly pattern: Pattern;
  readonly type: TypeExpr | undefined;
  /** A leading `move` or `clone` is dropped: it cannot be told apart from a copy. */
  readonly value: Expr | undefined;
}

export interface Param extends Span {
  readonly kind: "param";
  /** A `restPattern` for `...name`. */
  readonly pattern: Pattern;
  readonly type: TypeExpr | undefined;
  readonly defaultValue: Expr | undefined;
  readonly passing: "value" | "&" | "&mut" | "out";
  readonly isConst: boolean;
}

/** A function or a method. `self` is among the parameters only if it was written. */
export interface FunctionDecl extends Declaration {
  readonly kind: "function";
  readonly isAsync: boolean;
  readonly isComptime: boolean;
  readonly typeParams: readonly TypeParam[];
  readonly params: readonly Param[];
  readonly returnType: TypeExpr | undefined;
  /** The `when` condition of a method. */
  readonly guard: Expr | undefined;
  /** Absent from a trait's signatures and from external functions. */
  readonly body: Block | undefined;
  /** What provides the body instead: "builtin", or a language such as "python" or, for `extern "C"`, "C". */
  readonly external: string | undefined;
}

/** A field of a struct, variant, object type, trait or interface. */
export interface FieldDecl extends Span {
  readonly kind: "fieldDecl";
  readonly name: Name;
  readonly doc: string | undefined;
  readonly annotations: readonly Annotation[];
  readonly isComptime: boolean;
  readonly optional: boolean;
  readonly type: TypeExpr;
  readonly defaultValue: Expr | undefined;
}

export interface StructDecl extends Declaration {
  readonly kind: "struct";
  readonly typeParams: readonly TypeParam[];
  readonly fields: readonly FieldDecl[];
  /** "builtin" for `builtin type T`, the ABI for `type C T { }`. */
  readonly external: string | undefined;
}

/** At most one of `elements`, `fields` and `value` is present. */
export interface Variant extends Span {
  readonly kind: "variant";
  readonly name: Name;
  readonly doc: string | undefined;
  readonly elements: readonly TypeExpr[] | undefined;
  readonly fields: readonly FieldDecl[] | undefined;
  readonly value: Expr | undefined;
}

export interface EnumDecl extends Declaration {
  readonly kind: "enum";
  readonly typeParams: readonly TypeParam[];
  readonly variants: readonly Variant[];
}

/** `type A = B { overrides }`, and associated types. Only those of a trait have no `type`. */
export interface AliasDecl extends Declaration {
  readonly kind: "alias";
  readonly typeParams: readonly TypeParam[];
  readonly type: TypeExpr | undefined;
  readonly overrides: readonly FieldInit[];
}

/** A `trait` or an `interface`. */
export interface TraitDecl extends Declaration {
  readonly kind: "trait";
  readonly isInterface: boolean;
  readonly typeParams: readonly TypeParam[];
  readonly supertraits: readonly TypeExpr[];
  readonly types: readonly AliasDecl[];
  readonly fields: readonly FieldDecl[];
  readonly methods: readonly FunctionDecl[];
}

/** `impl Trait for Target as Name { }`. */
export interface ImplDecl extends Span {
  readonly kind: "impl";
  readonly doc: string | undefined;
  readonly trait: NamedType;
  readonly target: NamedType;
  readonly name: Name | undefined;
  readonly types: readonly AliasDecl[];
  readonly methods: readonly FunctionDecl[];
}

/** An item, or in a comptime handler a directive, where the target may be the word `target`. */
export interface ExtendDecl extends Span {
  readonly kind: "extend";
  readonly doc: string | undefined;
  readonly target: NamedType;
  readonly methods: readonly FunctionDecl[];
}

export type TargetKind = "function" | "type" | "module" | "expression" | "block" | "await_expr" | "binding";
export type HandlerPhase = "on_define" | "before" | "after" | "metadata" | "comptime pre" | "comptime post";

export interface Handler extends Span {
  readonly kind: "handler";
  readonly phase: HandlerPhase;
  /** Where the phase is written. */
  readonly name: Name;
  readonly params: readonly Param[];
  readonly returnType: TypeExpr | undefined;
  readonly body: Block;
}

export interface AnnotationDecl extends Declaration {
  readonly kind: "annotationDecl";
  readonly params: readonly Param[];
  readonly targets: readonly TargetKind[] | undefined;
  readonly handlers: readonly Handler[];
}

export interface ModuleDecl extends Declaration {
  readonly kind: "module";
  readonly items: readonly Stmt[];
}

/** `name`, `name as alias` or `@name`. */
export interface ImportedName extends Span {
  readonly kind: "importedName";
  readonly name: Name;
  readonly alias: Name | undefined;
  readonly isAnnotation: boolean;
}

/** `from a::b use { names }`. */
export interface Import extends Span {
  readonly kind: "import";
  readonly path: readonly Name[];
  readonly names: readonly ImportedName[];
}

/** `use a::b as alias`. */
export interface UseDecl extends Span {
  readonly kind: "use";
  readonly path: readonly Name[];
  readonly alias: Name | undefined;
}

/** `pub { a, b as c }`. */
export interface Export extends Span {
  readonly kind: "export";
  readonly names: readonly ImportedName[];
}

/**
 * What a comptime handler does to its target.
 *
 *   remove target
 *   set param name = value      set param name: type
 *   set return (value)          set return type
 *   replace body (value)        replace body { body }
 *   replace module (value)
 */
export interface Directive extends Span {
  readonly kind: "directive";
  readonly action: "remove target" | "set param" | "set return" | "replace body" | "replace module";
  readonly name: Name | undefined;
  readonly type: TypeExpr | undefined;
  readonly value: Expr | undefined;
  readonly body: Block | undefined;
}
