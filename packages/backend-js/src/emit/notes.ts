/**
 * What was found out about a string is noted in a variable, so that a loop finds it out once. The note is undefined until
 * it is set, and becomes so again at the end of the block that computes the string.
 */
import { appended, type Block, type Func, type Operand } from "@shapec/ir";
import * as js from "../tree/index.ts";

/** Those of one function. */
export class Notes {
  /** By value id. */
  private readonly homes: Block[];
  private readonly notes = new Map<Operand, js.Local>();
  private readonly resets = new Map<Block, js.Statement[]>();

  constructor({ blocks, valueCount }: Func) {
    this.homes = new Array(valueCount);
    for (const block of blocks) {
      for (const { id } of block.params) this.homes[id] = block;
      for (const { id } of block.insts) this.homes[id] = block;
    }
  }

  /** For a use in this block. Only a value from an earlier one has a note. */
  on(operand: Operand, block: Block): js.Local | undefined {
    const home = operand.op === "const" ? block : this.homes[operand.id];
    if (home === block) return undefined;
    let note = this.notes.get(operand);
    if (!note) {
      note = js.variable(`${operand.name ?? "text"}_isNarrow`);
      this.notes.set(operand, note);
      this.resets.set(home, appended(this.resets.get(home), js.define(note, js.UNDEFINED)));
    }
    return note;
  }

  writeResets(block: Block, out: js.StatementStack): void {
    for (const reset of this.resets.get(block) ?? js.NOTHING) out.push(reset);
  }
}
