/**
 * Finds the values of which only a part is ever looked at, so that no more than that part is computed.
 *
 *   wrap(x ^ (x << 13), "u32")      the low 32 bits      x ^ x << 13
 *   m.keys()[0]                     the first element    firstKeys(m)[0]
 *
 * Sound because each use that is counted gives the same result, and the same failure, for the part as for the whole.
 * Any other use asks for all of it, and so does an edge.
 */
import { type Func, filled, type Inst, type Operand } from "@shapec/ir";
import { type FunctionKinds, isOnly, K } from "@shapec/passes";

export const Demanded = { LowBits: 1, FirstItem: 2, All: 3 } as const;

const NARROW_TYPES = /^[iu](8|16|32)$/;

/** By value id. Blocks come after those that dominate them, so going backwards meets all uses before their value. */
export function demandsIn(fn: Func, kinds: FunctionKinds): readonly number[] {
  const demands = filled(fn.valueCount, 0);
  function add({ op, id }: Operand, demand: number): void {
    if (op !== "const") demands[id] |= demand;
  }
  for (const { insts, exit } of fn.blocks.toReversed()) {
    add(exit.value, Demanded.All);
    for (const { args } of exit.edges) for (const arg of args) add(arg, Demanded.All);
    for (const inst of insts.toReversed()) {
      for (const [position, arg] of inst.args.entries()) add(arg, demandOf(inst, position, demands[inst.id], kinds));
    }
  }
  return demands;
}

function demandOf(inst: Inst, position: number, ofResult: number, kinds: FunctionKinds): number {
  const plan = kinds.planOf(inst);
  if (plan?.candidates.length !== 1 || plan.field || plan.isLookedUp || plan.targets.length > 0) return Demanded.All;
  const { args } = inst;
  const isLow = (holds: boolean): number => (holds ? Demanded.LowBits : Demanded.All);
  switch (plan.candidates[0].codeName) {
    case "wrap":
    case "wrapAdd":
    case "wrapSub":
    case "wrapMul": {
      const areInts = args.slice(0, -1).every((arg) => isOnly(kinds.of(arg), K.Whole));
      return isLow(areInts && NARROW_TYPES.test(constantIn(args.at(-1)) as string));
    }
    case "opBitAnd": {
      const mask = constantIn(args[1 - position]);
      return isLow(ofResult === Demanded.LowBits || (typeof mask === "number" && mask >>> 0 === mask));
    }
    case "opBitNot":
    case "opBitOr":
    case "opBitXor":
      return isLow(ofResult === Demanded.LowBits);
    case "opShl": {
      const count = kinds.of(args[1]);
      return isLow(position === 0 && ofResult === Demanded.LowBits && count.low >= 0 && count.high < 32);
    }
    case "opIndex":
      return position === 0 && constantIn(args[1]) === 0 ? Demanded.FirstItem : Demanded.All;
    case "arrayFirst":
      return Demanded.FirstItem;
    default:
      return Demanded.All;
  }
}

function constantIn(operand: Operand | undefined): string | number | undefined {
  const value = operand?.op === "const" ? operand.attr : undefined;
  return typeof value === "string" || typeof value === "number" ? value : undefined;
}
