/** Explains the marks that cost a copy, for remarks. */
import type { Inst, Operand } from "@shapec/ir";
import { Demand } from "./demand.ts";
import type { Loans } from "./loans.ts";
import type { Copy, FunctionOwnership } from "./marks.ts";
import { Use } from "./target.ts";

export function copiesIn(loans: Loans, { born, before }: FunctionOwnership): Copy[] {
  const copies: Copy[] = [];
  for (const block of loans.fn.blocks) {
    const add = (value: Operand, { span }: Pick<Inst, "span">, reason: string): void => {
      if (loans.has(value, Demand.Updated)) copies.push({ value, block, span, reason });
    };
    for (const inst of block.insts) {
      if (born.has(inst)) add(inst, inst, "what it was read from changes while it is in use");
      for (const { value, within } of before.get(inst) ?? [])
        if (within.length === 0) add(value, inst, reasonAt(loans, inst, value));
    }
    for (const point of [block.exit, ...block.exit.edges]) {
      for (const { value, within } of before.get(point) ?? []) {
        if (within.length === 0) add(value, block.exit, "another variable goes on holding it");
      }
    }
  }
  return copies;
}

function reasonAt(loans: Loans, inst: Inst, value: Operand): string {
  if (inst.op === "closure") return "a closure that outlives the update holds it";
  const invocation = loans.invocationOf(inst);
  const isChanged = invocation.callees.length > 0 || invocation.has(inst.args.indexOf(value), Use.updates);
  if (!isChanged) return "it is also stored here";
  return loans.of(value) ? "what it was read from goes on holding it" : "its old value is used afterwards";
}
