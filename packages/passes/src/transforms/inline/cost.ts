/** Whether a call is worth inlining. Sizes count instructions and exits. */

import { type Inst, type Operand, resolve } from "@shapec/ir";
import { evidentFunction } from "../../analyses/behaviour.ts";
import { type CallNode, escapes } from "../../analyses/call-graph.ts";
import { type Census, nestingOf } from "../../analyses/census.ts";

/** No larger than the call that it replaces, give or take. */
const TINY = 6;
const BASE = 10;
/** A pure body can be folded and merged piece by piece. */
const PURE_BONUS = 4;
const CONSTANT_BONUS = 6;
/** Inlining turns the callee's calls of the closure into direct ones, and lets cells and records be taken apart. */
const CLOSURE_BONUS = 50;
const AGGREGATE_BONUS = 12;
const LOOP_BONUS = 20;
/** The body moves, and is not copied. */
const SINGLE_CALLER = 120;
const MAX_CALLER = 2_000;
/** Each inlined call is kept for failures' call stacks, so their nesting is bounded too. */
const MAX_NESTING = 12;

export interface Site {
  readonly call: Inst;
  readonly callee: CallNode;
  readonly body: Census;
  readonly callerSize: number;
  readonly isInLoop: boolean;
  /** How much the whole module may still grow. */
  readonly room: number;
}

interface Decision {
  readonly inline: boolean;
  readonly reason: string;
}

const yes = (reason: string): Decision => ({ inline: true, reason });
const no = (reason: string): Decision => ({ inline: false, reason });

export function decide({ call, callee, body: { size, nesting }, callerSize, isInLoop, room }: Site): Decision {
  const { hints, cacheSize } = callee.fn;
  if (hints.inline === false) return no("its metadata says `inline: false`");
  if (callee.recursive) return no("it is recursive");
  if (nesting + nestingOf(call.inlinedAt) >= MAX_NESTING) return no("inlined calls are nested too deeply here");
  if (size > room) return no("the module has grown as much as it may");
  if (hints.inline) return yes("its metadata says `inline: true`");
  if (cacheSize > 0) return no("it is cached");
  if (size <= TINY) return yes("it is tiny");
  if (callerSize + size > MAX_CALLER) return no("the caller is too large");
  if (callee.callCount === 1 && !escapes(callee) && size <= SINGLE_CALLER) return yes("this is its only call");
  let allowed = BASE + (hints.pure ? PURE_BONUS : 0) + (isInLoop ? LOOP_BONUS : 0);
  let best = 0;
  for (const arg of call.args) best = Math.max(best, bonusOf(resolve(arg)));
  allowed += best;
  return size <= allowed ? yes(`its size, ${size}, is within ${allowed}`) : no(`its size, ${size}, is over ${allowed}`);
}

function bonusOf(arg: Operand): number {
  if (evidentFunction(arg)) return CLOSURE_BONUS;
  if (arg.op === "const") return CONSTANT_BONUS;
  return arg.op === "record" || arg.op === "cell" ? AGGREGATE_BONUS : 0;
}
