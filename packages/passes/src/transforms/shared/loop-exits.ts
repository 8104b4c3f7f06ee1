/** What leaves a loop: its values and its edges. */
import type { Block, Edge, Loop, Operand } from "../../plugin-interface.ts";

/** How often the loop's values are used outside it, or on an edge that leaves it. */
export function usesOutside({ blocks }: Loop, uses: readonly number[]): number {
  const own = new Set<Operand | Block>(blocks);
  let count = 0;
  const define = (value: Operand): void => {
    own.add(value);
    count += uses[value.id];
  };
  const use = (value: Operand): void => {
    if (own.has(value)) count--;
  };
  for (const { params, insts } of blocks) {
    params.forEach(define);
    insts.forEach(define);
  }
  for (const { insts, exit } of blocks) {
    for (const { args } of insts) args.forEach(use);
    use(exit.value);
    for (const { target, args } of exit.edges) if (own.has(target)) args.forEach(use);
  }
  return count;
}

/** The edges that leave the loop. */
export function exitsOf({ blocks }: Loop): Edge[] {
  const own = new Set(blocks);
  return blocks.flatMap(({ exit }) => exit.edges.filter(({ target }) => !own.has(target)));
}
