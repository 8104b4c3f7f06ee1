import type { Span } from "../source/span.ts";
import { Dominators } from "./cfg.ts";
import {
  addParam,
  type Block,
  type Exit,
  type Func,
  NONE,
  newBlock,
  newExit,
  newFunction,
  type Param,
} from "./function.ts";
import { normalize } from "./normalize.ts";

/**
 * A function outside any module, for code that may be thrown away. Drawing it costs no fuel and changes nothing;
 * `editor.cloneBlocks` brings it into the program.
 */
export class Sketch {
  readonly fn: Func;

  constructor(label: string, span: Span) {
    this.fn = newFunction("", label, span);
  }

  addBlock(): Block {
    return newBlock(this.fn);
  }

  addParam(block: Block, span: Span, name?: string): Param {
    return addParam(this.fn, block, span, name);
  }

  setExit(block: Block, { op, value = NONE, edges = [], span, inlinedAt }: Pick<Exit, "op"> & Partial<Exit>): void {
    block.exit = newExit(op, value, edges, span ?? this.fn.span);
    block.exit.inlinedAt = inlinedAt;
  }

  /** Lists the blocks that can be reached in `fn.blocks`. False if a loop has two entries, which the IR forbids. */
  finish(): boolean {
    normalize(this.fn);
    const dominators = new Dominators(this.fn);
    return this.fn.blocks.every(({ index, exit }) =>
      exit.edges.every(({ target }) => target.index > index || dominators.dominates(target.index, index)),
    );
  }
}
