/** A set of the bits of `Effect`. */
export type Effects = number;

/** Each bit answers its own question. What a built-in's callbacks and `dispatches` do is not included. */
export const Effect = {
  None: 0,
  MayFail: 1,
  MayDiverge: 2,
  /** Prints, writes a file or ends the program. */
  WritesWorld: 4,
  /** Reads a file, the clock or a random number. Such a call is never dropped, merged, moved or folded. */
  ReadsWorld: 8,
  /** Makes a fresh mutable thing, so two calls cannot be merged. */
  Identity: 16,
  /** Anything at all. */
  Unknown: 32,
  /**
   * Runs the closures that an operand holds, if it is a lazy iterator. That is `Unknown` in a module that uses a
   * definition which `makesIterator`, and nothing in any other.
   */
  Iterates: 64,
  /** Reads state that the program made and others may write, such as a cell. An unused read may be dropped. */
  ReadsState: 128,
  WritesState: 256,
  /** Pure, but its work cannot be counted against a budget, so the optimizer does not run it. */
  NeverFold: 2048,
} as const;

/** Whether it needs what only a running program has. */
export function touchesWorld(effects: Effects): boolean {
  return (effects & (Effect.WritesWorld | Effect.ReadsWorld | Effect.Unknown)) !== 0;
}

/** Whether the optimizer may run it on constants and put the result in its place. */
export function mayFold(effects: Effects): boolean {
  const state = Effect.ReadsState | Effect.WritesState | Effect.Identity;
  return !touchesWorld(effects) && (effects & (state | Effect.NeverFold)) === 0;
}
