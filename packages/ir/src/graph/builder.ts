import type { Span } from "../source/span.ts";
import type { Layout } from "../values/record.ts";
import {
  addParam,
  type Block,
  branchExit,
  type Edge,
  type Exit,
  type Func,
  failExit,
  type Inst,
  jumpExit,
  newBlock,
  newInst,
  type Operand,
  type Param,
  returnExit,
} from "./function.ts";
import { normalize, renumber } from "./normalize.ts";
import type { LayoutOp, NamedOp, PlainOp } from "./ops.ts";

/** Appends instructions to `block`. After an exit, set `block` to go on elsewhere. */
export class Builder {
  block: Block;

  constructor(readonly fn: Func) {
    this.block = fn.blocks[0];
  }

  newBlock(): Block {
    return newBlock(this.fn);
  }

  param(block: Block, span: Span, name?: string): Param {
    return addParam(this.fn, block, span, name);
  }

  op(op: PlainOp, args: Operand[], span: Span): Inst {
    return this.append(newInst(this.fn, op, undefined, args, span));
  }

  named(op: NamedOp, name: string, args: Operand[], span: Span): Inst {
    return this.append(newInst(this.fn, op, name, args, span));
  }

  withLayout(op: LayoutOp, layout: Layout, args: Operand[], span: Span): Inst {
    return this.append(newInst(this.fn, op, layout, args, span));
  }

  jump(target: Block, args: Operand[], span: Span): Edge {
    return this.end(jumpExit(target, args, span)).edges[0];
  }

  branch(condition: Operand, then: Block, otherwise: Block, span: Span): readonly Edge[] {
    return this.end(branchExit(condition, then, otherwise, span)).edges;
  }

  return(value: Operand, span: Span): void {
    this.end(returnExit(value, span));
  }

  fail(message: Operand, span: Span): void {
    this.end(failExit(message, span));
  }

  finish(): Func {
    normalize(this.fn);
    renumber(this.fn);
    return this.fn;
  }

  protected append(inst: Inst): Inst {
    this.block.insts.push(inst);
    return inst;
  }

  protected end(exit: Exit): Exit {
    this.block.exit = exit;
    return exit;
  }
}
