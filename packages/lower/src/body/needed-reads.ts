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
import { appended, type Func, type Inst, OPS, type Op, type Operand, TRUE } from "@shapec/ir";

const READS: readonly Op[] = ["index", "field", "load", "get_global"];

/** `methods` are the program's, by name. */
export function markNeededReads({ blocks }: Func, methods: ReadonlyMap<string, unknown>): void {
  for (const { insts } of blocks) {
    // The id of the first read since the block's last effect. Ids rise in the order of the code.
    let firstOpen = -1;
    for (const inst of insts) {
      if (firstOpen >= 0) {
        const info = OPS[inst.op];
        const isOverloaded = info.typed === undefined && methods.has(inst.op);
        const refused = info.operator && !isOverloaded ? inst.args.length : info.refusesNone;
        for (let i = 0; i < refused; i++) demand(inst.args[i], firstOpen);
        if (!isQuiet(inst) || isOverloaded) firstOpen = -1;
      }
      if (inst.op === "index" && firstOpen < 0) firstOpen = inst.id;
    }
  }
}

function demand(read: Operand, firstOpen: number): void {
  if (read.op === "index" && read.id >= firstOpen && read.args.length === 2) read.args = appended(read.args, TRUE);
}

/** Whether all that it can do, short of an overload, is to give a value or fail. */
function isQuiet({ op }: Inst): boolean {
  const { operator, tests, allocates } = OPS[op];
  return operator !== undefined || tests || allocates || READS.includes(op);
}
