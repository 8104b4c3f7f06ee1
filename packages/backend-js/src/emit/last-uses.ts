/**
 * Finds the operands that are the last use of a temporary series, whose memory the result can then take.
 *
 *   %2 = sub %0, %1            opDiv(host, lastUse(opSub(host, a, b)), c)
 *   %3 = div %2, %4
 *
 * Getting fresh memory costs more than the arithmetic on it. Sound because the series was made in the same block, and
 * every instruction that uses it is there too, only reads it, and gives a series that shares nothing with it.
 */
import { type Block, type Func, forEachUse, type Inst, type Operand } from "@shapec/ir";
import { type FunctionKinds, isOnly, K } from "@shapec/passes";

const OPERATORS = /^(op[IF]?(add|sub|mul|div)|addSeries|numberAbs|mathMin|mathMax)$/i;

/** Whether it keeps no operand, and any series that it gives is new. */
function isElementwise(block: Block, position: number, kinds: FunctionKinds): boolean {
  const inst = block.insts[position];
  const plan = kinds.planOf(inst);
  if (!plan || plan.isLookedUp || plan.targets.length > 0 || plan.candidates.length !== 1) return false;
  const { definition, codeName } = plan.candidates[0];
  const isFresh = definition.returns === "series" && definition.numeric.length > 0;
  return (
    inst.args.every((arg) => isOnly(kinds.at(arg, block, position), K.Numeric | K.List | K.None)) &&
    (isFresh || OPERATORS.test(codeName))
  );
}

export function hasSeries({ valueCount }: Func, kinds: FunctionKinds): boolean {
  for (let id = 0; id < valueCount; id++) if ((kinds.factOf(id)?.kinds ?? 0) & K.Series) return true;
  return false;
}

/** For each temporary series, the instruction that uses it last. */
export function lastUsesOfSeries(fn: Func, kinds: FunctionKinds): ReadonlyMap<Operand, Inst> {
  const lastUses = new Map<Operand, Inst>();
  const safeUses = new Map<Operand, number>();
  for (const block of fn.blocks) {
    let made: Set<Operand> | undefined;
    for (let position = 0; position < block.insts.length; position++) {
      const inst = block.insts[position];
      if (!(kinds.of(inst).kinds & K.Series) || !isElementwise(block, position, kinds)) continue;
      made ??= new Set();
      for (const arg of inst.args) {
        if (!made.has(arg)) continue;
        lastUses.set(arg, inst);
        safeUses.set(arg, (safeUses.get(arg) ?? 0) + 1);
      }
      made.add(inst);
    }
  }
  if (lastUses.size === 0) return lastUses;
  for (const block of fn.blocks) {
    forEachUse(block, (operand) => {
      const left = safeUses.get(operand);
      if (left === 0) lastUses.delete(operand);
      else if (left) safeUses.set(operand, left - 1);
    });
  }
  return lastUses;
}
