import {
  addParam,
  type Block,
  copyInst,
  type Func,
  type InlinedCall,
  type Inst,
  newBlock,
  newExit,
  type Operand,
} from "@shapec/ir";

/** A copy of the callee's blocks for use in `caller`, with the call's arguments for its parameters. It still returns. */
export function copyBody(caller: Func, callee: Func, call: Inst): Block[] {
  const values = new Array<Operand>(callee.valueCount);
  const copyOf = (operand: Operand): Operand => (operand.id < 0 ? operand : values[operand.id]);
  const site: InlinedCall = { callee: callee.label, span: call.span, inlinedAt: call.inlinedAt };
  let moved: Map<InlinedCall, InlinedCall> | undefined;
  const under = (inner: InlinedCall | undefined): InlinedCall => {
    if (!inner) return site;
    moved ??= new Map();
    const copy = moved.get(inner) ?? { callee: inner.callee, span: inner.span, inlinedAt: under(inner.inlinedAt) };
    moved.set(inner, copy);
    return copy;
  };
  const blocks = callee.blocks.map(() => newBlock(caller));
  // In reverse postorder every value is copied before its uses.
  for (const { index, params, insts, exit } of callee.blocks) {
    const block = blocks[index];
    for (let i = 0; i < params.length; i++) {
      values[params[i].id] = index === 0 ? call.args[i] : addParam(caller, block, params[i].span, params[i].name);
    }
    for (const inst of insts) {
      const copy = copyInst(caller, inst, inst.args.map(copyOf));
      copy.inlinedAt = under(inst.inlinedAt);
      values[inst.id] = copy;
      block.insts.push(copy);
    }
    const edges = exit.edges.map(({ target, args }) => ({ target: blocks[target.index], args: args.map(copyOf) }));
    block.exit = newExit(exit.op, copyOf(exit.value), edges, exit.span);
    if (exit.op === "fail") block.exit.inlinedAt = under(exit.inlinedAt);
  }
  return blocks;
}
