/** Whether code only gives results: it ends, cannot fail and changes nothing, for the values that it can get. */
import {
  type Block,
  contents,
  effects,
  type Func,
  type Inst,
  type Loop,
  loops,
  type PassContext,
  type Ranges,
} from "../../plugin-interface.ts";

/** The size of all the functions that are looked into for one question. It ends the search in a recursion too. */
const MAX_CALLED = 400;

export class Harmless {
  private budget = MAX_CALLED;

  constructor(private readonly context: PassContext) {}

  inst(inst: Inst, block: Block, ranges: Ranges): boolean {
    const { module, analyses } = this.context;
    if (ranges.cannotFail(inst, block) || analyses.get(effects).isRemovable(inst)) return true;
    if (inst.op !== "call" || !analyses.get(effects).isRepeatable(inst)) return false;
    const callee = module.functions.get(inst.attr) as Func;
    this.budget -= analyses.of(contents, callee).size + 10;
    if (this.budget < 0) return false;
    const inside = ranges.inside(inst, block);
    return this.code(callee.blocks, analyses.of(loops, callee).all, inside);
  }

  /** `all` are the loops of its function. */
  loop(loop: Loop, all: readonly Loop[], ranges: Ranges): boolean {
    const blocks = new Set(loop.blocks);
    return this.code(
      loop.blocks,
      all.filter(({ header }) => blocks.has(header)),
      ranges,
    );
  }

  private code(blocks: readonly Block[], within: readonly Loop[], ranges: Ranges): boolean {
    for (const block of blocks) {
      if (!ranges.isReached(block)) continue;
      if (block.exit.op === "fail" || !block.insts.every((inst) => this.inst(inst, block, ranges))) return false;
    }
    return within.every((loop) => ranges.ends(loop));
  }
}
