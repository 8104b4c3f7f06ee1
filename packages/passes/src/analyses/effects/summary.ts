/** What running some code may do. Summaries only grow while they are computed, and have finitely many values. */

import type { Span } from "@shapec/ir";
import { Effect, type Effects } from "@shapec/runtime";

/** Writes a module variable, or a cell that the code did not make. */
export const WRITES_STATE = Effect.WritesState;
export const MAKES_CELL = 1 << 16;
/** Makes a closure that may outlive the call. With `MAKES_CELL`, two calls' results may have different identities. */
export const LEAKS_CLOSURE = 1 << 17;

export const IMPURE = Effect.WritesWorld | Effect.ReadsWorld | Effect.ReadsState | WRITES_STATE;
export const MAY_NOT_RETURN = Effect.MayFail | Effect.MayDiverge;

/** Parameters from this position on have no bit in a summary, and count as the outside world. */
export const TRACKED_PARAMS = 30;

/** One step on the way from a function to an effect. */
export interface Witness {
  readonly span: Span;
  /** Completes "it ...": the effect itself, or a call. */
  readonly action: string;
  /** For a call: the function called, and the witness within it. */
  readonly callee: string | undefined;
  readonly next: Witness | undefined;
  /** The end of the chain; undefined if this is it. */
  readonly last: Witness | undefined;
}

export function effectAt(span: Span, action: string): Witness {
  return { span, action, callee: undefined, next: undefined, last: undefined };
}

export function callAt(span: Span, callee: string, next: Witness): Witness {
  return { span, action: `calls \`${callee}\``, callee, next, last: next.last ?? next };
}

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
  /** The first reason found for `IMPURE`, `Unknown`, `writesCells` and `callsParams`. */
  whyImpure: Witness | undefined = undefined;
  whyUnknown: Witness | undefined = undefined;
  whyWrites: Witness | undefined = undefined;
  whyCalls: Witness | undefined = undefined;

  /** Grows whenever the summary does. */
  get weight(): number {
    return this.bits + this.readsCells + this.writesCells + this.callsParams;
  }

  /** The effects of a call with any arguments. */
  get worstCase(): Effects {
    const reads = this.readsCells ? Effect.ReadsState : 0;
    return this.bits | reads | (this.writesCells ? WRITES_STATE : 0) | (this.callsParams ? Effect.Unknown : 0);
  }
}

/** Whether nothing is lost if the code does not run and nobody wants its result. */
export function isRemovable(effects: Effects): boolean {
  return (effects & (MAY_NOT_RETURN | Effect.WritesWorld | Effect.ReadsWorld | WRITES_STATE | Effect.Unknown)) === 0;
}

/** Whether a second run on the same operands must end as the first did, and do nothing else. */
export function isRepeatable(effects: Effects): boolean {
  const makesState = (effects & MAKES_CELL) !== 0 && (effects & LEAKS_CLOSURE) !== 0;
  return (effects & (IMPURE | Effect.Unknown | Effect.Identity)) === 0 && !makesState;
}

const DESCRIPTIONS = [
  [Effect.WritesWorld, "writes-world", "prints or changes the world outside"],
  [Effect.ReadsWorld, "reads-world", "reads the world outside"],
  [WRITES_STATE, "writes-state", "changes a variable that is not its own"],
  [Effect.Unknown, "unknown", "reaches code that is not known"],
  [Effect.Identity, "makes-state", "makes something that can change"],
] as const;

/** Completes "it ...", with the gravest of the effects. */
export function describeEffects(effects: Effects): string {
  return DESCRIPTIONS.find(([bit]) => effects & bit)?.[2] ?? "has effects";
}

/** As plugins and `metadata --all` name them. Failing and not ending are no effects here. */
export function effectNames(effects: Effects): string[] {
  return DESCRIPTIONS.filter(([bit]) => effects & bit).map(([, name]) => name);
}
