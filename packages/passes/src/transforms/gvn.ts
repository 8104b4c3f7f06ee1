/**
 * Merges an instruction with an equal one that dominates it, pure calls included.
 *
 *   %1 = call @steps(%0)           %1 = call @steps(%0)
 *   %2 = call @steps(%0)     =>    %3 = add %1, %1
 *   %3 = add %1, %2
 *
 * Sound because the first has ended, and the second must end the same way. Equal means the same operation on the same
 * values, or on constants that no program can tell apart: `1` is not `1.0`, `0.0` is not `-0.0`. `a + b` is `b + a` only
 * where both are known to be ints, since strings refute that. Nothing moves.
 */
import {
  type Analyses,
  dominators,
  effects,
  type Func,
  type FunctionPass,
  type Inst,
  OPS,
  type Op,
  type Operand,
  type PassContext,
  ranges,
  resolve,
  sameOperand,
  shortText,
} from "../plugin-interface.ts";

const ONLY_ENTRY: readonly number[] = [0];

export const gvn: FunctionPass = {
  name: "gvn",
  description: "merges repeated operations and pure calls",
  preserves: [effects],
  run(fn: Func, context: PassContext): void {
    const { analyses, scratch } = context;
    const size = fn.blocks.reduce((sum, { insts }) => sum + insts.length, 0);
    if (size < 2) return;
    const tree = fn.blocks.length > 1 ? analyses.of(dominators, fn) : undefined;
    // In preorder, an entry that does not dominate the current block never will again, so one for each hash is enough.
    const mask = (4 << (31 - Math.clz32(size))) - 1;
    const insts = scratch.table<Inst>(mask + 1);
    const hashes = scratch.ints(mask + 1);
    const blocks = scratch.ints(mask + 1);
    for (const block of tree?.preorder() ?? ONLY_ENTRY) {
      for (const inst of fn.blocks[block].insts) {
        // Two collections that are made apart can each be updated in place; merged, one would have to be copied.
        // A closure that is made earlier would hold its captures for longer, with the same result.
        if (OPS[inst.op].allocates || inst.op === "closure") continue;
        const hash = hashOf(inst);
        let slot = hash & mask;
        while (insts[slot] && hashes[slot] !== hash) slot = (slot + 1) & mask;
        const first = insts[slot];
        const isEqual = first && (isSame(first, inst) || isCommuted(first, inst, fn, analyses));
        if (isEqual && (!tree || tree.dominates(blocks[slot], block))) merge(inst, first, context);
        else {
          insts[slot] = inst;
          hashes[slot] = hash;
          blocks[slot] = block;
        }
      }
    }
  },
};

function merge(inst: Inst, first: Inst, { module, analyses, editor, remarks }: PassContext): void {
  if (!analyses.get(effects).isRepeatable(inst) || !editor.replace(inst, first) || inst.op !== "call") return;
  remarks?.applied(inst.span, `merged this call of \`${module.functions.get(inst.attr)?.label}\` with an earlier one`);
}

/** An `index` that would have failed on a miss also answers for a later one that would give None. */
function isSame(first: Inst, second: Inst): boolean {
  const extra = first.args.length - second.args.length;
  if (first.op !== second.op || first.attr !== second.attr || (first.op === "index" ? extra < 0 : extra !== 0))
    return false;
  return second.args.every((arg, i) => sameOperand(resolve(arg), resolve(first.args[i])));
}

function commutes(op: Op): boolean {
  const { operator } = OPS[op];
  return operator === "add" || operator === "mul" || op === "bit_and" || op === "bit_or" || op === "bit_xor";
}

function isCommuted(first: Inst, { op, args }: Inst, fn: Func, analyses: Analyses): boolean {
  if (first.op !== op || !commutes(op)) return false;
  const [a, b] = args;
  if (!sameOperand(resolve(a), resolve(first.args[1])) || !sameOperand(resolve(b), resolve(first.args[0])))
    return false;
  return analyses.of(ranges, fn).of(a).is("int") && analyses.of(ranges, fn).of(b).is("int");
}

function hashOf({ op, attr, args }: Inst): number {
  let hash = (op.charCodeAt(0) << 16) ^ (op.charCodeAt(1) << 8) ^ (op.charCodeAt(op.length - 1) << 3) ^ op.length;
  if (attr === undefined && commutes(op))
    return (hashOperand(resolve(args[0]), hash) + hashOperand(resolve(args[1]), hash)) >> 1;
  if (attr !== undefined) hash = hashText(typeof attr === "string" ? attr : attr.variant || attr.type, hash);
  for (let i = op === "index" ? 1 : args.length - 1; i >= 0; i--) hash = hashOperand(resolve(args[i]), hash);
  return hash >> 1;
}

const constantHashes = new WeakMap<object, number>();

function hashOperand(operand: Operand, hash: number): number {
  if (operand.op !== "const") return mix(hash, operand.id);
  const value = operand.attr;
  if (typeof value === "number") return mix(mix(hash, -1), value | 0);
  if (typeof value === "string") return hashText(value, hash);
  if (typeof value !== "object" || value === null) return mix(hash, value ? -2 : value === null ? -3 : -4);
  if ("value" in value && typeof value.value === "number")
    return mix(mix(hash, value.value | 0), ((value.value % 1) * 1e9) | 0);
  if (!constantHashes.has(value)) constantHashes.set(value, hashText(shortText(operand) ?? "", 0) >> 1);
  return mix(hash, constantHashes.get(value) as number);
}

function hashText(text: string, seed: number): number {
  let hash = seed;
  for (let i = Math.max(0, text.length - 32); i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

function mix(hash: number, part: number): number {
  const mixed = Math.imul(hash ^ part, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}
