/** Where each block is reached from, and the loop that it is in, read from the rows of one version. */
import type { Row } from "../data.ts";
import { idsIn } from "./syntax.ts";

export interface BlockFacts {
  readonly predecessors: string[];
  /** The header of the innermost loop, which may be the block itself. */
  loop: string | undefined;
}

export function labelOf(text: string): string | undefined {
  return /^b\d+/.exec(text)?.[0];
}

/** Blocks are in reverse postorder and loops are reducible, so an edge that leads up closes a loop. */
export function blocksOf(rows: readonly Row[]): Map<string, BlockFacts> {
  const labels = rows.flatMap(([text]) => labelOf(text) ?? []);
  const blocks = new Map<string, BlockFacts>(labels.map((label) => [label, { predecessors: [], loop: undefined }]));
  const order = new Map(labels.map((label, index) => [label, index]));
  let current = "";
  for (const [text] of rows) {
    current = labelOf(text) ?? current;
    if (!/^ {2}(?:jump|branch) /.test(text)) continue;
    for (const id of new Set(idsIn(text))) blocks.get(id)?.predecessors.push(current);
  }
  // Inner headers come later, so they claim their blocks first.
  for (const header of labels.toReversed()) {
    const { predecessors } = blocks.get(header) as BlockFacts;
    const members = new Set(predecessors.filter((from) => (order.get(from) ?? 0) >= (order.get(header) ?? 0)));
    for (const member of members) {
      const block = blocks.get(member) as BlockFacts;
      block.loop ??= header;
      if (member !== header) for (const from of block.predecessors) members.add(from);
    }
  }
  return blocks;
}
