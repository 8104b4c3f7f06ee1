/** The methods of iterators that make another, and that a loop can do on each of its turns. */
import type { Operand } from "../../plugin-interface.ts";

const STAGES: ReadonlySet<unknown> = new Set(["map", "filter", "take", "skip", "enumerate"]);

export function isStage({ op, attr, args }: Operand): boolean {
  return op === "method" && STAGES.has(attr) && args.length === (attr === "enumerate" ? 1 : 2);
}
