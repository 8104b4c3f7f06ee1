/**
 * Finds the reads by index whose result must not be None, so that reading past the end fails with the index and the
 * length rather than, a step later, with a word about None.
 *
 *   %2 = index %0, %1     =>     %2 = index %0, %1, true
 *   %3 = fmul %2, 2.0            %3 = fmul %2, 2.0
 *
 * No program that ran before fails now: the read is marked only if an instruction of its block refuses None, and nothing
 * between the two can have an effect. It is part of lowering so that the failure is the same at every level.
 */
import { type Inst, type Module, OPS, type Operand, TRUE } from "@shapec/ir";

export function markNeededReads(module: Module): void {
  const isOverloaded = ({ op }: Inst): boolean => OPS[op].typed === undefined && module.methods.has(op);
  // The reads since the block's last effect.
  const open = new Set<Operand>();
  for (const fn of module.functions.values()) {
    for (const { insts } of fn.blocks) {
      if (open.size > 0) open.clear();
      for (const inst of insts) {
        if (open.size > 0) {
          const info = OPS[inst.op];
          const refused = info.operator && !isOverloaded(inst) ? inst.args.length : info.refusesNone;
          for (const arg of inst.args.slice(0, refused)) if (open.delete(arg)) (arg as Inst).args.push(TRUE);
          if (!isQuiet(inst) || isOverloaded(inst)) open.clear();
        }
        if (inst.op === "index") open.add(inst);
      }
    }
  }
}

/** Whether all that it can do, short of an overload, is to give a value or fail. */
function isQuiet({ op }: Inst): boolean {
  const { operator, tests, allocates } = OPS[op];
  return operator !== undefined || tests || allocates || ["index", "field", "load", "get_global"].includes(op);
}
