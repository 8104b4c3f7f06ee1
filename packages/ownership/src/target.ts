/** What a call may run. */
import { type Func, filled, GraphNode } from "@shapec/ir";
import { type ArgumentUse, type Behaviour, isScalarKind, useOf } from "@shapec/runtime";

/** `appended` never adds to an empty list. */
export const NONE: never[] = [];

/** A function, or a group of them that one call chooses from at run time. */
export class Target extends GraphNode {
  /** For a group. */
  members: Callee[] = NONE;
  /** For a function, by instruction id. Empty if none of its values can hold a collection. */
  invocations: Invocation[] = NONE;
  /** That of a direct call. */
  called: Invocation | undefined = undefined;
  /** The node of its result among the demands, which those of its values follow. Zero until it has one. */
  result = 0;
  /** Whether a built-in or a call through a value may run it. */
  indirect = false;
  /** Whether the program may outlive a failure of it: inside a `drop`, or in a call from outside. */
  recoverable = false;
  /** Tells the last edge to it from others, so that a function has few that are the same. */
  lastEdge = -1;

  constructor(
    readonly id: number,
    fn: Func | undefined,
  ) {
    super(fn);
  }
}

/** Operand `i` becomes parameter `i + shift`, from operand `first` on. */
export interface Callee {
  readonly target: Target;
  readonly first: number;
  readonly shift: number;
}

export const Use = { reads: 0, lends: 1, retains: 2, updates: 4 } as const satisfies Record<ArgumentUse, number>;

/** Most are shared by all instructions of one kind. */
export class Invocation {
  readonly gives: "scalar" | "array" | undefined = undefined;
  /** By position, what any of the definitions does with the operand. The last stands for all later ones. */
  private readonly uses: number[] = NONE;

  constructor(
    /** The definitions that may receive the operands. */
    readonly builtins: readonly Behaviour[],
    /** The functions that may receive the operands and give the result. */
    readonly callees: readonly Callee[],
    /** Every function that may run: the callees, and then those that the definitions call. */
    readonly runs: readonly Target[],
    /** How many leading operands are marked whatever else happens to them. They count as read. */
    readonly marks = 0,
  ) {
    if (builtins.length === 0) return;
    let count = 1;
    for (const { uses } of builtins) count = Math.max(count, uses.length);
    this.uses = filled(count, 0);
    for (const builtin of builtins) for (let at = 0; at < count; at++) this.uses[at] |= Use[useOf(builtin, at)];
    if (callees.length > 0) return;
    if (builtins.every(({ returns }) => isScalarKind(returns))) this.gives = "scalar";
    else if (builtins.every(({ returns }) => returns === "array")) this.gives = "array";
  }

  /** Whether the operand has any of these uses. */
  has(position: number, use: number): boolean {
    const { uses } = this;
    return uses.length > 0 && (uses[position < uses.length ? position : uses.length - 1] & use) !== 0;
  }
}

export const NOTHING: Invocation = new Invocation(NONE, NONE, NONE);
/** Of an instruction whose operands need not be live. */
export const INERT: Invocation = new Invocation(NONE, NONE, NONE);
