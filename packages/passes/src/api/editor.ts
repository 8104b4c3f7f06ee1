/** How a pass changes the IR. */
import type {
  Block,
  Clone,
  CloneOptions,
  Const,
  Exit,
  Func,
  Inst,
  Layout,
  LayoutOp,
  NamedOp,
  Operand,
  Param,
  PlainOp,
  Span,
  Value,
  Variable,
} from "@shapec/ir";

/**
 * Every change is one rewrite, which `--fuel` may refuse: then the method gives false, and the function must stay
 * as it is. Edits are swept up when the pass leaves the function; until then, `resolve` sees through replacements.
 */
export interface Editor {
  /** Deletes an instruction or block parameter, and points its uses at `replacement`. */
  replace(value: Operand, replacement: Operand): boolean;
  /** Keeps the value, but points its uses at `replacement`, except those in what this rewrite has inserted so far. */
  replaceUses(value: Operand, replacement: Operand): boolean;
  /** Deletes an instruction or block parameter that has no uses. */
  remove(value: Operand): boolean;
  /** Blocks that can no longer be reached go. The new exit is at the old one's place, unless it has its own. */
  setExit(block: Block, exit: Pick<Exit, "op"> & Partial<Exit>): boolean;
  /** Nothing that stays may mention it. */
  removeFunction(fn: Func): boolean;
  /** Says whether the function being edited remembers its results. Only one whose calls are repeatable may. */
  setCache(memoized: boolean): boolean;
  /**
   * Changes the parameters of functions that are only ever called directly, and all their calls. Each function is one
   * rewrite; gives those that were changed. It looks at every call in the module, so ask for all at once.
   */
  changeParams(changes: ReadonlyMap<Func, ParamChange>): Func[];

  /** Counts one direct change to the function or the module, which the pass makes if this gives true. */
  rewrite(): boolean;
  /** Makes all of `change` as one rewrite, or none of it. Within it no edit is refused, and the IR may be added to. */
  rewrite(change: () => void): boolean;
  /** The same, for a change that gives no other pass anything new to do, so that none looks again. */
  tidy(change: () => void): boolean;

  /** What is inserted has the instruction's place in the source and in call stacks, and appears at the next sweep. */
  before(inst: Inst): Inserter;
  /** What is inserted goes at once after the block's instructions, with the place of `origin`. */
  atEnd(block: Block, origin: Operand | Exit): Inserter;
  /** Give it an exit, and an edge that leads to it. */
  addBlock(): Block;
  /** Every edge to the block must gain an argument. */
  addParam(block: Block, span: Span, name?: string): Param;
  /** Copies blocks of any function into this one. They are in reverse postorder, and entered only at the first. */
  cloneBlocks(blocks: readonly Block[], options: CloneOptions): Clone;
  /**
   * The SSA updater: a variable that holds the given value at the end of each of these blocks, and can be read in any.
   * If edges have changed, `sweep` first. New parameters get the span and name of `origin`.
   */
  variable(origin: Pick<Operand, "span" | "name">, definitions: ReadonlyMap<Block, Operand>): Variable;
  /** A private function with one empty block, to fill in `context.edit`. Its name is made unique. */
  addFunction(name: string, label: string, span: Span): Func;

  /** Applies the edits so far, so that blocks and the function's analyses describe it again. */
  sweep(): void;
  /** A JavaScript number is an int. */
  constant(value: Value): Const;
  /** A constant of Shape's `number`. */
  number(value: number): Const;
}

export interface Inserter {
  insert(op: PlainOp, args: readonly Operand[]): Inst;
  insert(op: NamedOp, name: string, args: readonly Operand[]): Inst;
  insert(op: LayoutOp, layout: Layout, args: readonly Operand[]): Inst;
}

export interface ParamChange {
  /** They must have no uses, except as arguments that go too. */
  readonly remove?: readonly Param[];
  /** They come after those that stay. `argument` runs in each caller, and may insert before the call. */
  readonly add?: readonly { readonly name?: string; argument(call: Inst, caller: Func): Operand }[];
}
