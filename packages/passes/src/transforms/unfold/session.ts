/** What the functions that one act of unfolding writes have in common. */
import {
  type Evaluator,
  effects,
  evaluator,
  type Func,
  type Inst,
  type Operand,
  type PassContext,
  type Sketch,
  type Span,
} from "../../plugin-interface.ts";
import { hasBit, isPartlyKnown, type Steering } from "./steering.ts";
import { Trials } from "./trials.ts";

/** A function for one pattern of arguments. It joins the module only if the whole act succeeds. */
export interface Copy {
  readonly key: string;
  readonly callee: Func;
  readonly sketch: Sketch;
  /** The calls of it in this act's sketches, which have no name until it has one. */
  readonly calls: Inst[];
}

/** A call's arguments, apart into what a copy is made for and what it is passed. */
export interface Pattern {
  readonly key: string;
  readonly mask: number;
  readonly passed: readonly Operand[];
}

/** The parts of values that are built in place count up to here. Deeper ones are passed whole. */
const MAX_NESTING = 6;

export class Session {
  readonly context: PassContext;
  readonly evaluator: Evaluator;
  readonly trials: Trials;
  readonly copies: Copy[] = [];
  /** The keys of the calls that are being unfolded, and of those that came out too large to repeat. */
  readonly unrepeatable = new Set<string>();
  /** By key: why a call was left as it is. */
  readonly refused = new Map<string, string | undefined>();
  /** The outermost loops that were tried, and why each stays, if it does. */
  readonly verdicts: { readonly span: Span; readonly isUnfolded: boolean; readonly reason?: string }[] = [];
  hasCycles = false;

  constructor(
    readonly steering: Steering,
    /** By key: the copies that are in the module already. */
    readonly made: ReadonlyMap<string, Func>,
    room: number,
    /** Whether a loop may come back to a state that it has had. That can give a loop with two entries. */
    readonly allowsCycles: boolean,
  ) {
    this.context = steering.context;
    this.evaluator = this.context.analyses.get(evaluator);
    this.trials = new Trials(this.evaluator.codeBudget, room);
  }

  /** Undefined if no known argument steers the callee. */
  patternOf(callee: Func, args: readonly Operand[]): Pattern | undefined {
    const mask = this.steering.ofCall(callee, args);
    if (mask === 0) return undefined;
    const passed: Operand[] = [];
    const text = mapKnown(
      args,
      mask,
      (value) => {
        passed.push(value);
        return "_";
      },
      (value, parts) => {
        if (value.op === "const") return this.evaluator.keyOf(value);
        return `${value.op}${JSON.stringify(value.attr) ?? ""}(${parts})`;
      },
    );
    return { key: `${JSON.stringify(callee.name)}(${text})`, mask, passed };
  }
}

/** Walks the known parts of the arguments that the mask names, in order, and the unknown values at their rim. */
export function mapKnown<T>(
  args: readonly Operand[],
  mask: number,
  unknown: (value: Operand) => T,
  known: (value: Operand, parts: T[]) => T,
): T[] {
  const visit = (value: Operand, depth: number): T =>
    value.op === "const" || (depth < MAX_NESTING && isPartlyKnown(value))
      ? known(
          value,
          value.args.map((part) => visit(part, depth + 1)),
        )
      : unknown(value);
  return args.map((arg, position) => (hasBit(mask, position) ? visit(arg, 0) : unknown(arg)));
}

/** Why the calls of a function must stay calls of it. */
export function whyKept({ hints, memoized }: Func): string | undefined {
  if (hints.specialize === false) return "its metadata says `specialize: false`";
  return memoized || hints.cacheable ? "it is cached" : undefined;
}

/** A call without effects on constants alone is for `sccp` to run. If that cannot, unfolding would come to nothing too. */
export function isForSccp(call: Inst, args: readonly Operand[], { analyses }: PassContext): boolean {
  return args.every(({ op }) => op === "const") && analyses.get(effects).isRepeatable(call);
}
