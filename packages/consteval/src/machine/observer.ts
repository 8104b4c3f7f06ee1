import type { Block, Inst } from "@shapec/ir";
import type { Frame } from "./frame.ts";

/**
 * Watches a program run. Its calls are steps of their own, which are decoded only for a machine that has an observer, so
 * no other run pays for them. What it throws ends the run and reaches the machine's caller.
 */
export interface Observer {
  /** The block's parameters have their values. The first block starts a call. */
  enter(frame: Frame, block: Block): void;
  /** The operands have the marks that they will have when the instruction runs. */
  before(frame: Frame, inst: Inst): void;
  /** The result is in its register. */
  after(frame: Frame, inst: Inst): void;
  /** The block's exit is next. */
  leave(frame: Frame, block: Block): void;
}
