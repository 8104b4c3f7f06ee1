/** What an analysis must supply to join the soundness check: an auditor, which holds its claims against a real run. */
import type { Block, Edge, Func, Inst, Operand, Param, Value } from "@shapec/ir";
import type { Ownership } from "@shapec/ownership";
import type { Analysis, FunctionAnalysis, Kinds, PassContext } from "@shapec/passes";
import { type Cell, type Definition, describe, type Effects } from "@shapec/runtime";

/** A module, and how it is going to be run. */
export interface Subject extends Pick<PassContext, "module" | "facts" | "analyses"> {
  readonly context: PassContext;
  /** Whether it is as lowered, so that the facts and the declared types still describe its functions. */
  readonly isLowered: boolean;
  readonly kinds: Kinds;
  readonly ownership: Ownership;
}

/** A call in progress. */
export interface Activation {
  readonly fn: Func;
  /** Undefined for the top level, and for a call from outside the module. */
  readonly caller: Activation | undefined;
  /** Calls are numbered as they start. */
  readonly number: number;
  readonly block: Block;
  /** The instruction that is running, and its place in the block. */
  readonly inst: Inst | undefined;
  readonly position: number;
  /** The built-in code that the instruction runs, if any. */
  readonly definition: Definition | undefined;
  valueOf(operand: Operand): Value;
  /** For a value that no program could tell from the one that is there. */
  replace(operand: Inst, value: Value): void;
}

/** An effect that has just happened. */
export interface Deed {
  readonly effect: Effects;
  /** Completes "it ...". */
  readonly action: string;
  /** The cell that is read or written, and the number of the last call to start before it was made. */
  readonly cell?: Cell;
  readonly madeAfter?: number;
}

/** The claims about one call. A hook that finds one false calls `falseClaim` or `wrongValue`. */
export interface Audit {
  /** `edge` is undefined for the first block. */
  enter?(block: Block, edge: Edge | undefined): void;
  /** For each result, and each parameter of each block but an unused one that is given an object. */
  defined?(operand: Param | Inst, value: Value): void;
  /**
   * Test the parts of a value where it is defined, and not here. By now one may have been taken out and updated in
   * place, which no program can see, since the part is overwritten or never read again.
   */
  before?(inst: Inst): void;
  /** Done by the running instruction: by itself if `isOwn`, else by a call that it led to. */
  did?(deed: Deed, isOwn: boolean): void;
  returns?(value: Value): void;
}

export interface Auditor<A extends Audit = Audit> {
  readonly name: string;
  readonly covers: readonly (Analysis<unknown> | FunctionAnalysis<unknown>)[];
  /** Gives what opens the audit of each call, which also gets that of the caller. Nothing is claimed where it gives none. */
  start(subject: Subject): ((call: Activation, caller: A | undefined) => A | undefined) | undefined;
}

/** The check adds the analysis and the instruction. */
export class FalseClaim {
  constructor(
    readonly claimed: string,
    readonly found: string,
  ) {}
}

export function falseClaim(claimed: string, found: string): never {
  throw new FalseClaim(claimed, found);
}

export function wrongValue(claimed: string, value: Value): never {
  return falseClaim(claimed, `the value is ${describe(value).slice(0, 300)}`);
}

/** A large value is looked at only in part, or checking a loop that builds one would take quadratic time. */
export const MAX_DEPTH = 5;
const AT_EACH_END = 4;

export function everySampled<T>(parts: readonly T[], test: (part: T, index: number) => boolean): boolean {
  for (let i = 0; i < parts.length; i++) {
    if (i === AT_EACH_END) i = Math.max(i, parts.length - AT_EACH_END);
    if (!test(parts[i], i)) return false;
  }
  return true;
}
