import type { CallNode } from "../../plugin-interface.ts";

/** Marks, by node index, all that can be reached from `start`, calling `visit` for each that was not yet marked. */
export function markReachable(start: CallNode, marked: Uint8Array, visit?: (node: CallNode) => void): void {
  const pending = [start];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (marked[node.index]) continue;
    marked[node.index] = 1;
    visit?.(node);
    for (const next of node.mentions) pending.push(next);
  }
}
