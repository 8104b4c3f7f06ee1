/**
 * Keeps the numbers that a loop carries out of V8's heap.
 *
 * V8 knows nothing about a value that comes from a parameter, or from the interpreter when it compiles a loop that is
 * already running. It learns the type by peeling off one turn, but cannot peel a loop with a path that has never run,
 * as most slow paths have not. It then boxes the value on every turn. Converting the value just before the loop tells
 * it the type, and a loop with no other around it is given one, so that it comes past that point again:
 *
 *   do {
 *     total = +total;
 *     turns = 256;
 *     while ((turns = turns - 1) > 0 && i < n) { ... }
 *   } while (turns === 0);
 */
import { type Block, OPS, type Operand } from "@shapec/ir";
import { type FunctionKinds, K } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { isInt32 } from "./fast/ranges.ts";
import type { Variables } from "./variables.ts";

export const TURNS = 256;
/** V8 does not compile a running loop that ends sooner. */
const BRIEF = 40_000;

/** Whether the parameter may not fit a small integer of V8's. */
export function mayBeBoxed(param: Operand, variables: Variables, kinds: FunctionKinds): boolean {
  const fact = kinds.of(param);
  if (fact.kinds & ~(K.Real | K.Big)) return false;
  return fact.unboxed || (!isInt32(fact) && (variables.isAlone(param) || variables.holds(param, doesMoreThanCount)));
}

function doesMoreThanCount(value: Operand): boolean {
  return value.op !== "param" && !isStep(value);
}

/** What only counts in such steps will not get far. */
export function isStep({ op, args }: Operand): boolean {
  const { operator, typed } = OPS[op];
  if (typed === "number" || (operator !== "add" && operator !== "sub")) return false;
  return typeof args[1].attr === "number" && Math.abs(args[1].attr) <= 2;
}

/** Whether the header's test shows that the loop ends before V8 would compile it. */
export function isBrief({ exit: { value } }: Block, kinds: FunctionKinds): boolean {
  if (value.op !== "lt" && value.op !== "le") return false;
  const [counter, bound] = value.args.map((operand) => kinds.of(operand));
  return (counter.kinds | bound.kinds) === K.Int && bound.high - counter.low < BRIEF;
}

/** The loop, which has no test yet, in one that repeats `prelude` every few turns. */
export function resuming({ body, label }: js.Statement, prelude: readonly js.Statement[]): js.Statement {
  const turns = js.variable("turns");
  const test = js.compare(js.set(turns, js.infix(turns, "-", js.literal(1))), ">", js.ZERO);
  const round = prelude.concat(js.define(turns, js.literal(TURNS)), js.loop("while", test, body, label));
  return js.loop("do", js.compare(turns, "===", js.ZERO), round);
}
