import type { Overload, SourceFile } from "@shapec/ir";
import type { Parsed } from "@shapec/syntax";

/** What the front end reads of a built-in's declaration. */
export interface BuiltinHint {
  readonly minArgs: number;
  readonly maxArgs: number;
  readonly overloads: readonly Overload[];
  /** The name that its result's type has at run time, if that is always the same. */
  readonly returns?: string;
  /** Whether it gives an array of its receiver's own elements, as `filter` does. */
  readonly keepsElements?: boolean;
}

export interface BuiltinMethod {
  /** The name that the receiver's type has at run time, or "any". */
  readonly receiver: string;
  readonly definition: BuiltinHint;
}

export interface NativeModule {
  readonly names: readonly string[];
  /** The part that is written in Shape. It is compiled instead of upstream's file. */
  readonly source?: string;
}

/** What resolution needs from outside: files, and the names of the built-ins. */
export interface NameHost {
  /** Whether a top-level variable that never changes is a module variable even if no function reads it, to be listed. */
  readonly listsConstants?: boolean;
  /**
   * The file of the module `a::b`; one file must always be the same object.
   * "opaque" stands for a module that exists but cannot be read, such as the standard library without `--stdlib`.
   */
  resolveImport(path: readonly string[], from: SourceFile): SourceFile | "opaque" | undefined;
  /** The folders in which `resolveImport` looked, for a message. */
  searched?(path: readonly string[]): readonly string[];
  /** A file's tree, if the host keeps trees between compilations. Nothing ever changes one. */
  parse?(file: SourceFile): Parsed;
  /** The module that a file of upstream's library is, such as `std::finance::risk`. Those are compiled leniently. */
  libraryPath?(file: SourceFile): string | undefined;
  /** Files whose definitions are visible everywhere. */
  readonly preludes: readonly SourceFile[];
  /** The functions that need no import. */
  readonly freeBuiltins: ReadonlyMap<string, BuiltinHint>;
  /** Any built-in function, by its name in the IR. */
  builtin(name: string): BuiltinHint | undefined;
  /** The built-in that stands for a function of a module such as `std::core::math`, if there is one. */
  stdFunction(modulePath: string, name: string): string | undefined;
  /** A `std::` module that is built in, and so needs no file. */
  nativeModule(path: string): NativeModule | undefined;
  /** The built-in methods of this name, in the order in which a call tries them. */
  builtinMethods(name: string): readonly BuiltinMethod[];
  allBuiltinMethods(): ReadonlyMap<string, readonly BuiltinMethod[]>;
  /** Whether the name is that of a type of the library, such as `DateTime`. */
  isNativeType?(name: string): boolean;
}

export function accepts({ minArgs, maxArgs }: BuiltinHint, count: number): boolean {
  return count >= minArgs && count <= maxArgs;
}

/** For a call that names its arguments. */
export function parameterNames({ overloads }: BuiltinHint): string[] {
  const names: string[] = [];
  for (const { params } of overloads) for (const [at, { name }] of params.entries()) names[at] ??= name;
  return names;
}
