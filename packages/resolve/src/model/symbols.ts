/** What a name can stand for. */
import type { Layout } from "@shapec/ir";
import type {
  AliasDecl,
  AnnotationDecl,
  EnumDecl,
  FieldDecl,
  FunctionDecl,
  Name,
  NamedType,
  Param,
  StructDecl,
  TraitDecl,
  Variant,
} from "@shapec/syntax";
import type { Namespace } from "./namespace.ts";
import type { Usable } from "./usage.ts";

export type ValueSymbol = FunctionSymbol | BuiltinSymbol | OpaqueSymbol;
export type TypeSymbol = StructSymbol | EnumSymbol | AliasSymbol | TraitSymbol | OpaqueSymbol;

/** A function, or a method of one type. */
export interface FunctionSymbol {
  readonly kind: "function";
  /** Its name in the IR. */
  name: string;
  readonly label: string;
  readonly decl: FunctionDecl;
  readonly namespace: Namespace;
  /** The type of the implicit `self`, which comes before the parameters. */
  readonly receiver: Receiver | undefined;
  /** Whether it gives its changed `self` instead of its result, as `index_set` does for `a[k] = v`. */
  returnsSelf: boolean;
  /** Worked out at the first call. */
  signature: Signature | undefined;
}

/** The target of an `impl` or an `extend`. A trait's default method is written in another namespace. */
export interface Receiver {
  readonly written: NamedType;
  readonly namespace: Namespace;
}

/** What a caller must know of a function. */
export interface Signature {
  readonly label: string;
  readonly declaration: Name | undefined;
  readonly params: readonly ParamInfo[];
  /** How many arguments a call must give. */
  readonly required: number;
  /** Whether every parameter is passed by value, has no default and takes any argument. */
  readonly isPlain: boolean;
}

export interface ParamInfo {
  readonly name: string | undefined;
  /** Absent for `self`. */
  readonly decl: Param | undefined;
  /** Whether the function writes through it, and so takes a cell. */
  readonly isCell: boolean;
}

export interface BuiltinSymbol {
  readonly kind: "builtin";
  readonly name: string;
  /** The library's own function that it replaces, for the calls that only that one can take. */
  readonly replaced?: () => FunctionSymbol;
}

/** Something that exists, but that we cannot look into or run. */
export interface OpaqueSymbol {
  readonly kind: "opaque";
  readonly name: string;
}

/** A top-level variable. Declaring its name again makes no new symbol. */
export interface VariableSymbol extends Usable {
  readonly kind: "variable";
  /** Its name in the IR, if it becomes a global. */
  readonly name: string;
  readonly declaration: Name;
  /** Where its first `let` ends. */
  readonly visibleFrom: number;
  readonly namespace: Namespace;
  isRedeclared: boolean;
}

/** A parameter, or a variable of a block or a pattern. */
export interface Local extends Usable {
  readonly kind: "local";
  name: string;
  /** A method's receiver has no declaration of its own, so the method's name stands for one. */
  readonly declaration: Name;
  /** The offsets between which its name may be used, unless another hides it. */
  visibleFrom: number;
  visibleTo: number;
  /** How many closures enclose the declaration. */
  level: number;
  /** Those of the closure that it is bound to. */
  params: readonly Param[] | undefined;
  /** The local of the same name that this one hides. */
  hidden: Local | undefined;
}

export interface StructSymbol {
  readonly kind: "struct";
  readonly decl: StructDecl;
  readonly namespace: Namespace;
  /** Without the comptime fields, which no value holds. */
  readonly layout: Layout;
  readonly fields: ReadonlyMap<string, FieldDecl>;
}

export interface EnumSymbol {
  readonly kind: "enum";
  readonly name: string;
  readonly decl: EnumDecl;
  readonly namespace: Namespace;
  readonly variants: Map<string, VariantSymbol>;
}

export interface VariantSymbol {
  readonly kind: "variant";
  readonly decl: Variant;
  readonly owner: EnumSymbol;
  readonly layout: Layout;
}

export interface AliasSymbol {
  readonly kind: "alias";
  readonly decl: AliasDecl;
  readonly namespace: Namespace;
}

export interface TraitSymbol {
  readonly kind: "trait";
  readonly decl: TraitDecl;
  readonly namespace: Namespace;
}

export interface AnnotationSymbol {
  readonly kind: "annotation";
  readonly decl: AnnotationDecl;
  readonly namespace: Namespace;
}

/** A method may spell out its `self`. */
export function explicitParams({ decl, receiver }: FunctionSymbol): readonly Param[] {
  const first = decl.params[0]?.pattern;
  return receiver && first?.kind === "name" && first.name === "self" ? decl.params.slice(1) : decl.params;
}

/** What a name or a piece of code stands for once its error has been reported. */
export const BROKEN: OpaqueSymbol = { kind: "opaque", name: "code with an error" };

export const CONSTRUCTORS: ReadonlySet<string> = new Set(["Some", "Ok", "Err"]);
