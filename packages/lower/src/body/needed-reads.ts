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
import { appended, type Func, type Inst, type Module, OPS, type Op, type Operand, TRUE } from "@shapec/ir";

const READS: readonly Op[] = ["index", "field", "load", "get_global"];

/** `indexing` are the functions that have an `index`. */
export function markNeededReads(module: Module, indexing: Iterable<Func>): void {
  const isOverloaded = ({ op }: Inst): boolean => OPS[op].typed === undefined && module.methods.has(op);
  // The reads since the block's last effect.
  const open = new Set<Operand>();
  for (const fn of indexing) {
    if (module.functions.get(fn.name) !== fn) continue;
    for (const { insts } of fn.blocks) {
      if (open.size > 0) open.clear();
      for (const inst of insts) {
        if (open.size > 0) {
          const info = OPS[inst.op];
          const refused = info.operator && !isOverloaded(inst) ? inst.args.length : info.refusesNone;
          for (let i = 0; i < refused; i++) if (open.delete(inst.args[i])) demand(inst.args[i]);
          if (!isQuiet(inst) || isOverloaded(inst)) open.clear();
        }
        if (inst.op === "index") open.add(inst);
      }
    }
  }
}

function demand(read: Operand): void {
  read.args = appended(read.args, TRUE);
}

/** Whether all that it can do, short of an overload, is to give a value or fail. */
function isQuiet({ op }: Inst): boolean {
  const { operator, tests, allocates } = OPS[op];
  return operator !== undefined || tests || allocates || READS.includes(op);
}
