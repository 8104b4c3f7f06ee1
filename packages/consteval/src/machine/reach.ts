/** What a program can reach. */
import type { Func, Inst } from "@shapec/ir";

export function reachedFrom<Node>(roots: Iterable<Node>, next: (node: Node) => Iterable<Node>): Set<Node> {
  const reached = new Set(roots);
  for (const node of reached) for (const other of next(node)) reached.add(other);
  return reached;
}

export function instructionsOf(functions: Iterable<Func>): Inst[] {
  return [...functions].flatMap(({ blocks }) => blocks.flatMap(({ insts }) => insts));
}
