/** What running some code may do. Summaries only grow while they are computed, and have finitely many values. */
import { Effect, type Effects } from "@shapec/runtime";

export const MAKES_CELL = 1 << 16;
/** Makes a closure that may outlive the call. With `MAKES_CELL`, two calls' results may have different identities. */
export const LEAKS_CLOSURE = 1 << 17;
/** Calls a function that its caller supplies, and so does whatever that does. */
export const CALLS_ARGUMENT = 1 << 18;
/** Calls a method that is harmless only because the module has no other of its name. */
export const CLOSED_WORLD = 1 << 19;

export const IMPURE = Effect.WritesWorld | Effect.ReadsWorld | Effect.ReadsState | Effect.WritesState;
export const MAY_NOT_RETURN = Effect.MayFail | Effect.MayDiverge;

/** Parameters from this position on have no bit in a summary, and count as the outside world. */
export const TRACKED_PARAMS = 30;

/**
 * What a function does with a parameter is kept apart from its other effects, because it depends on the argument:
 * writing a cell is harmless to a caller that made the cell, and calling a parameter is as pure as the function given.
 */
export class Summary {
  bits: Effects = Effect.None;
  /** Sets of parameter positions. */
  readsCells = 0;
  writesCells = 0;
  callsParams = 0;

  /** Whether that added anything. */
  join({ bits, readsCells, writesCells, callsParams }: Summary): boolean {
    const added =
      (bits & ~this.bits) |
      (readsCells & ~this.readsCells) |
      (writesCells & ~this.writesCells) |
      (callsParams & ~this.callsParams);
    this.bits |= bits;
    this.readsCells |= readsCells;
    this.writesCells |= writesCells;
    this.callsParams |= callsParams;
    return added !== 0;
  }

  /** The effects of a call with any arguments. */
  get worstCase(): Effects {
    const cells = (this.readsCells ? Effect.ReadsState : 0) | (this.writesCells ? Effect.WritesState : 0);
    return this.bits | cells | (this.callsParams ? Effect.Unknown : 0);
  }
}

/** Whether nothing is lost if the code does not run and nobody wants its result. A draw moves a random sequence on. */
export function isRemovable(effects: Effects): boolean {
  return (effects & (MAY_NOT_RETURN | (IMPURE & ~Effect.ReadsState) | Effect.Unknown)) === 0;
}

/** Whether a second run on the same operands must end as the first did, and do nothing else. */
export function isRepeatable(effects: Effects): boolean {
  const makesState = (effects & MAKES_CELL) !== 0 && (effects & LEAKS_CLOSURE) !== 0;
  return (effects & (IMPURE | Effect.Unknown | Effect.Identity)) === 0 && !makesState;
}

const DESCRIPTIONS = [
  [Effect.WritesWorld, "writes-world", "prints or changes the world outside"],
  [Effect.ReadsWorld, "reads-world", "reads the world outside"],
  [Effect.WritesState, "writes-state", "changes a variable that is not its own"],
  [Effect.ReadsState, "reads-state", "reads a variable that others can change"],
  [CALLS_ARGUMENT, "calls-argument", "calls a function that it was given"],
  [Effect.Unknown, "unknown", "reaches code that is not known"],
] as const;

/** Each effect that stands in the way of a claim of purity. */
export const NAMED_EFFECTS: readonly Effects[] = DESCRIPTIONS.map(([bit]) => bit);

/** Completes "it ...", with the gravest of the effects. */
export function describeEffects(effects: Effects): string {
  return DESCRIPTIONS.find(([bit]) => effects & bit)?.[2] ?? "makes a value that has state of its own";
}

/** As plugins and `metadata --all` name them. Failing and not ending are no effects here. */
export function effectNames(effects: Effects): string[] {
  return DESCRIPTIONS.filter(([bit]) => effects & bit).map(([, name]) => name);
}
