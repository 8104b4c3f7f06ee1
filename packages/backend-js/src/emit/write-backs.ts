/**
 * `grid[y][x] = v` reads a row, updates it and stores it back. The row is mostly updated in place, so the store is skipped
 * when the row is there already. That is worth a test, since V8 takes a store for a change to every array of rows.
 */
import type { Operand } from "@shapec/ir";
import { OPS } from "@shapec/ir";

/** Whether the instruction stores an updated element where it was read. */
export function isWriteBack({ op, args }: Operand): boolean {
  if (op !== "set_index") return false;
  let read = args[2];
  if (!OPS[read.op].updates) return false;
  while (OPS[read.op].updates) read = read.args[0];
  return read.op === "index" && read.args[0] === args[0] && (read.args[1] === args[1] || read.args[1].op === "const");
}
