/**
 * Computes the loops and the chains of steps that read only constants, though their function has unknown arguments.
 *
 *   b1(%1, %2):                 // total += i, for i in 0..100
 *     ...                                                          =>   %5 = iadd %0, 4950
 *   b3: %5 = iadd %0, %2
 *
 * Sound because code goes only if the machine ran it to its end without an effect, and it runs on the same constants
 * whenever it is reached. What gives a value that cannot be written, such as an iterator, goes when its last reader has.
 */
import {
  type Block,
  type Const,
  effects,
  evaluator,
  type Func,
  type FunctionPass,
  type Inst,
  type Operand,
  type PassContext,
  type Regions,
  type SolvedLoop,
} from "../plugin-interface.ts";

export const foldRegions: FunctionPass = {
  name: "fold-regions",
  description: "computes the loops and the chains of steps that read only constants",
  preserves: [effects],
  isBottomUp: true,
  run(fn: Func, context: PassContext): void {
    const { analyses, editor, remarks } = context;
    const regions = analyses.get(evaluator).regionsOf(fn);
    if (!regions) return;
    for (const [{ header }, reason] of regions.refused)
      remarks?.missed(header.exit.span, `did not fold this loop: ${reason}`);
    const { insts, loops, literals } = plan(fn, regions, context);
    if (insts.length === 0 && loops.length === 0) return;
    // Its parts may use one another, so they go together.
    editor.rewrite(() => {
      for (const inst of insts) {
        const literal = literals.get(inst);
        editor.replace(inst, literal ?? editor.constant(null));
        if (literal) remarks?.applied(inst.span, "folded these steps, which read only constants");
      }
      for (const { loop, exit } of loops) {
        const { header, blocks } = loop;
        remarks?.applied(header.exit.span, "folded this loop, which reads only constants");
        editor.setExit(header, { op: "jump", edges: [exit] });
        for (const { params, insts } of blocks)
          for (const value of [...params, ...insts])
            editor.replace(value, literals.get(value) ?? editor.constant(null));
      }
    });
  },
};

interface Plan {
  readonly insts: Inst[];
  readonly loops: SolvedLoop[];
  /** For those of their values that what stays still reads. */
  readonly literals: Map<Operand, Const>;
}

/** Goes from the end, so that all uses of a value have been seen before its definition. */
function plan(fn: Func, regions: Regions, { analyses, remarks }: PassContext): Plan {
  const found: Plan = { insts: [], loops: [], literals: new Map() };
  if (regions.isEmpty) return found;
  const within = new Set<Block>([...regions.solved.values()].flatMap(({ loop }) => loop.blocks));
  const isRead = new Uint8Array(fn.valueCount);
  const read = (operands: readonly Operand[]): void => {
    for (const { id } of operands) if (id >= 0) isRead[id] = 1;
  };
  const canGo = (value: Operand): boolean => {
    if (!isRead[value.id]) return true;
    const literal = regions.literalOf(value);
    if (literal) found.literals.set(value, literal);
    return literal !== undefined;
  };
  for (const block of fn.blocks.toReversed()) {
    const solved = regions.solved.get(block);
    if (solved) {
      read(solved.exit.args);
      if (solved.results.every(canGo)) found.loops.push(solved);
      else {
        read(solved.inputs);
        remarks?.missed(block.exit.span, "did not fold this loop: its result is too large to write, or is no constant");
      }
    }
    if (within.has(block)) continue;
    read([block.exit.value]);
    // What a solved loop starts from is among its inputs.
    for (const { target, args } of block.exit.edges) if (!regions.solved.has(target)) read(args);
    for (const inst of block.insts.toReversed()) {
      const literal = regions.hasRun(inst) && canGo(inst) ? (found.literals.get(inst) ?? true) : false;
      if (literal === true || (literal && !analyses.get(evaluator).isBlank(literal))) found.insts.push(inst);
      else read(inst.args);
    }
  }
  return found;
}
