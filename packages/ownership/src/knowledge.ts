/** What an engine may know about a module beyond its text. All of it only spares marks. */
import type { Func, Inst, Operand } from "@shapec/ir";
import type { Behaviour } from "@shapec/runtime";

export interface Knowledge {
  /** Sets to 1, by id, each value that may be a collection or hold one. */
  findHolders(fn: Func, holders: Int32Array): void;
  mayBeArray(fn: Func, value: Operand): boolean;
  /**
   * The only definitions that a method, operator or built-in may run, unless it may run a method or a field of the
   * module's. None means that it does not touch its operands.
   */
  definitionsOf(fn: Func, inst: Inst): readonly Behaviour[] | undefined;
  /** Whether the engine may call an overload of this operator itself, and so pass it operands that are not marked. */
  mayOverload(fn: Func, inst: Inst): boolean;
}

export interface OwnershipOptions {
  /** The functions that are called from outside while the module's variables live on, also after a failure. */
  readonly entries?: Iterable<Func>;
  readonly knowledge?: Knowledge;
}
