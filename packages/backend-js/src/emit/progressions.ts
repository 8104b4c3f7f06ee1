/**
 * A `range(a, b)` that is only looped over is never made into an array.
 *
 *   %2 = builtin range(%0, %1)        const $2 = progressionOf(a, b);
 *   %3 = count %2                     const $3 = $2.length;
 *   %5 = item %2, %4                  const x = $2.at($4);
 *
 * Sound because `range` makes its own elements by the same code, and fails by it too, and no other use sees the value.
 */
import type { Func, Inst, Operand } from "@shapec/ir";
import { type FunctionKinds, partOf } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { int, type Operation, taken } from "./operation.ts";
import { boxed } from "./values.ts";

/** Those calls of `range`, and all the instructions that use them. */
export function progressionsIn(fn: Func, kinds: FunctionKinds): ReadonlySet<Operand> | undefined {
  if (!fn.blocks.some(({ insts }) => insts.some(isRange))) return undefined;
  const escaping = new Set<Inst | undefined>();
  const found = new Set<Operand>();
  for (const [user, call] of usersIn(fn, kinds, escaping)) if (!escaping.has(call)) found.add(user).add(call);
  return found;
}

/** The call that each instruction only goes through. A call that has any other use is added to `escaping`. */
function usersIn(fn: Func, kinds: FunctionKinds, escaping: Set<Inst | undefined>): Map<Inst, Inst> {
  /** For each such call, and for the `items` of one, the call. */
  const calls = new Map<Operand, Inst>();
  const users = new Map<Inst, Inst>();
  for (const { insts, exit } of fn.blocks) {
    for (const inst of insts) {
      if (isRange(inst)) calls.set(inst, inst);
      if (calls.size === 0) continue;
      for (const [position, arg] of inst.args.entries()) {
        const call = calls.get(arg);
        if (!call) continue;
        if (position > 0 || !onlyGoesThrough(inst, kinds)) escaping.add(call);
        else users.set(inst, call);
        if (inst.op === "items") calls.set(inst, call);
      }
    }
    if (calls.size === 0) continue;
    escaping.add(calls.get(exit.value));
    for (const { args } of exit.edges) for (const arg of args) escaping.add(calls.get(arg));
  }
  return users;
}

function isRange({ op, attr, args }: Inst): boolean {
  return op === "builtin" && attr === "range" && args.length > 0 && args.length <= 3;
}

function onlyGoesThrough(inst: Inst, kinds: FunctionKinds): boolean {
  return inst.op === "items" || inst.op === "count" || (inst.op === "item" && (kinds.planOf(inst)?.inBounds ?? true));
}

/** The expression for one of those instructions. */
export function onProgression(op: Operation): js.Expression {
  const { unit, inst, args } = op;
  if (inst.op === "builtin") return unit.invoke("progressionOf", js.list(args.map((arg) => boxed(unit, arg))));
  const [{ value, fact }, position] = args;
  if (inst.op !== "item") return inst.op === "count" ? js.fixedMember(value, "length") : value;
  return taken(op, js.method(value, "at", js.Does.Nothing, int(position)), partOf(fact, "items"));
}
