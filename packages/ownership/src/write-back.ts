/**
 * The value of `o.xs = v` is `v`, and that of `add(&o.xs)` may be the same array. A function that ends in either
 * returns something that borrows, and is live while `o` is written back. Marking it would make every such call copy.
 * But writing back changes only the collections around the new part, which that value cannot be.
 */
import type { Inst, Operand } from "@shapec/ir";
import type { Loans } from "./loans.ts";
import { MAX_PATH } from "./take.ts";
import { assignedBy, isLoad, storedBy } from "./uses.ts";

/** The index, in the value's own block, up to which nothing can change a value that borrows. */
export function safeUntil(loans: Loans, value: Operand): number {
  const assignment = loans.handOverOf(value);
  if (assignment) return endOfWriteBack(loans, assignment, () => true);
  const index = loans.liveness.indexOf[value.id];
  if (value.op !== "call") return index;
  const copyOut = loans.liveness.blockOf[value.id].insts[index + 1];
  if (!copyOut || !loans.empties(copyOut) || !value.args.every((arg, i) => givesNoAccess(loans, value, arg, i)))
    return index;
  return endOfWriteBack(loans, copyOut, (whole) => isOutOfReach(loans, whole, value));
}

/** Follows `part` as it is assigned into one collection after another, with only reads in between. */
function endOfWriteBack(loans: Loans, first: Inst, isApart: (whole: Operand) => boolean): number {
  const { insts } = loans.liveness.blockOf[first.id];
  const start = loans.liveness.indexOf[first.id];
  let part = first;
  let end = start;
  for (let index = start + 1; index < insts.length && index < start + 2 * MAX_PATH; index++) {
    const inst = insts[index];
    if (isLoad(inst) || inst.op === "field" || inst.op === "index") continue;
    if (assignedBy(inst) !== part) break;
    if (storedBy(part) || !(storedBy(inst) || isApart(inst.args[0]))) break;
    part = inst;
    end = index;
  }
  return end;
}

/** Whether the callee, given this argument, can return nothing that the caller goes on to update by another name. */
function givesNoAccess(loans: Loans, call: Inst, arg: Operand, position: number): boolean {
  return !loans.canMark(arg) || loans.consumes(call, position) || loans.of(arg)?.lender.kind === "fixed";
}

function isOutOfReach(loans: Loans, whole: Operand, call: Inst): boolean {
  const { liveness, summaries } = loans;
  if (whole.id < 0) return false;
  const lender = loans.of(whole)?.lender ?? { kind: "value", owner: whole };
  if (lender.kind === "place") return (summaries.places.readBy(loans.invocationOf(call)) & lender.places) === 0n;
  if (lender.kind !== "value") return false;
  const { id } = lender.owner;
  return liveness.blockOf[id] !== liveness.blockOf[call.id] || liveness.indexOf[id] < liveness.indexOf[call.id];
}
