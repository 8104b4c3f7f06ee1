/** The edges into each block, counted in a lent table, for a pass that needs no list of them. */
import type { Func, PassContext } from "../../plugin-interface.ts";

/** By block index. A block with one is entered from its dominator. */
export function entriesOf({ blocks }: Func, { scratch }: PassContext): Int32Array {
  const entries = scratch.ints(blocks.length);
  for (const { exit } of blocks) for (const { target } of exit.edges) entries[target.index]++;
  return entries;
}
