import type { Block, Edge, Exit, Func, Inst, Operand, Span } from "@shapec/ir";

/** Share `value`: always if `within` is empty, else only if one of those collections, which contain it, is shared. */
export interface Mark {
  readonly value: Operand;
  readonly within: readonly Operand[];
}

/** Where an engine must mark values in one function. Marking more is always safe, and only costs copies. */
export interface FunctionOwnership {
  /** Values to share as soon as they are defined. */
  readonly born: ReadonlySet<Operand>;
  /** What to share, in order, just before an instruction, an edge or a return. */
  readonly before: ReadonlyMap<Inst | Edge | Exit, readonly Mark[]>;
  /** Calls through a function value that must share their result if the function turns out to lend it. */
  readonly claims: ReadonlySet<Inst>;
  /**
   * Whether the result may be unmarked and yet have another holder, as in `|x| xs.push(x)`. A built-in or a caller
   * outside the module must be given such a result marked, unless it discards it.
   */
  readonly lendsResult: boolean;
}

/** A mark on a value that goes on to be updated, and so will be copied. */
export interface Copy {
  readonly value: Operand;
  readonly block: Block;
  readonly span: Span;
  readonly reason: string;
}

export interface Ownership {
  /** How many values were analyzed. */
  readonly size: number;
  of(fn: Func): FunctionOwnership;
  copiesIn(fn: Func): Copy[];
}
