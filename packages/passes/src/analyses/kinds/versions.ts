/**
 * Gives a function a version of its own for callers that would spoil each other's facts.
 *
 *   rolling_max(prices, 20)      reads and returns unboxed numbers
 *   rolling_max(volumes, 20)     reads and returns ints
 *
 * A call waits until nothing else is left to infer, and then takes the first version that its arguments agree with. Any
 * choice is sound, since a version's facts cover all who call it. Closures, methods and exports use the first.
 */
import { appended, type Block, type Func, type Module, paramsOf, sizeOf } from "@shapec/ir";
import type { RuleContext } from "./context.ts";
import { K, type KindFact, layoutsOf, partOf } from "./fact.ts";
import type { FunctionState } from "./function-state.ts";
import type { InstPlan } from "./plan.ts";
import { NO_ITEMS } from "./plan.ts";
import type { ProgramKinds } from "./program.ts";

const MAX_VERSIONS = 4;
const MAX_SIZE = 600;
/** All further versions together may have this many instructions, besides a share of the module's. */
const FREE_GROWTH = 2000;
/** A call whose argument comes from a waiting call waits another round. After so many, calls choose at once. */
const MAX_ROUNDS = 100;
/** How far into arrays of arrays two arguments are compared. */
const DEPTH = 2;

/** How many instructions copies of code may add to a module of this size. */
export function growthAllowedIn({ functions }: Module): number {
  let size = 0;
  for (const fn of functions.values()) size += sizeOf(fn);
  return size / 4;
}

/** A direct call that has yet to choose its version. */
interface WaitingCall {
  readonly fn: Func;
  readonly caller: FunctionState;
  readonly block: Block;
  readonly position: number;
}

export class Versions {
  private readonly all = new Map<Func, FunctionState[]>();
  private readonly waiting = new Map<InstPlan, WaitingCall>();
  private rounds = 0;
  private budget: number;

  constructor(
    module: Module,
    private readonly create: (fn: Func) => FunctionState,
  ) {
    this.budget = FREE_GROWTH + growthAllowedIn(module);
  }

  of(fn: Func): readonly FunctionState[] {
    return this.all.get(fn) ?? NO_ITEMS;
  }

  first(fn: Func): FunctionState {
    return this.all.get(fn)?.[0] ?? this.add(fn);
  }

  /** Undefined if the call has to wait. */
  forCall(fn: Func, { state: caller, block, position, plan, args }: RuleContext): FunctionState | undefined {
    if (this.waiting.has(plan)) return undefined;
    if (!this.hasChoice(fn)) return this.first(fn);
    if (this.rounds > MAX_ROUNDS) return this.choose(fn, args);
    this.waiting.set(plan, { fn, caller, block, position });
    return undefined;
  }

  /** Gives whether any call was waiting. Each passes its arguments at once, so that the next is compared with them. */
  chooseForWaiting(program: ProgramKinds): boolean {
    if (this.waiting.size === 0) return false;
    this.rounds++;
    this.waiting.forEach(({ fn, caller, block, position }, plan) => {
      const args = program.context.moveTo(caller, block, position) as KindFact[];
      const callee = this.choose(fn, args);
      plan.callee = callee;
      program.pass(callee, args);
      caller.wake(block.index, block.insts[position].id);
    });
    this.waiting.clear();
    return true;
  }

  /** Whether a direct call has anything to wait for. All calls of a cached function share one cache. */
  private hasChoice(fn: Func): boolean {
    return (
      this.all.has(fn) &&
      !fn.memoized &&
      paramsOf(fn).length > 0 &&
      fn.blocks.length <= MAX_SIZE &&
      sizeOf(fn) <= MAX_SIZE
    );
  }

  private choose(fn: Func, args: readonly KindFact[]): FunctionState {
    const versions = this.of(fn);
    const fitting = versions.find((version) =>
      paramsOf(fn).every((param, i) => agree(version.of(param), args[i], DEPTH)),
    );
    if (fitting || versions.length >= MAX_VERSIONS || sizeOf(fn) > this.budget) return fitting ?? versions[0];
    this.budget -= sizeOf(fn);
    return this.add(fn);
  }

  private add(fn: Func): FunctionState {
    const state = this.create(fn);
    this.all.set(fn, appended(this.all.get(fn), state));
    return state;
  }
}

/** None, and what an int may overflow into, make no difference to the fast paths. */
function mainKinds({ kinds }: KindFact): number {
  return kinds & ~(kinds & K.Int ? K.None | K.Big | K.Float : K.None);
}

function agree(a: KindFact, b: KindFact, depth: number): boolean {
  const [first, second] = [mainKinds(a), mainKinds(b)];
  if (first === 0 || second === 0) return true;
  if (first !== second) return false;
  if (first & K.Record && firstTypeOf(a) !== firstTypeOf(b)) return false;
  return !(first & K.Array) || depth === 0 || agree(partOf(a, "items"), partOf(b, "items"), depth - 1);
}

function firstTypeOf(record: KindFact): string | undefined {
  const [layout] = layoutsOf(record) ?? [];
  return layout?.type;
}
