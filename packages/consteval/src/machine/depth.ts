/** Whether the usual stack of JavaScript is sure to be enough for a program. */
import { type Func, MAIN, type Module } from "@shapec/ir";
import { CallGraph } from "@shapec/ownership";

/** That stack holds this many frames of any size that an engine makes, also where each call goes through a built-in. */
const SAFE_DEPTH = 200;

/** Of all that the roots can reach, those whose calls may nest deeper than that: they lead to a cycle or a long chain. */
export function deepCallers<Node>(roots: Iterable<Node>, calleesOf: (node: Node) => Iterable<Node>): Set<Node> {
  const open = new Map<Node, { callees: number; readonly callers: Node[] }>();
  for (const root of roots) open.set(root, { callees: 0, callers: [] });
  for (const [node, counts] of open) {
    for (const callee of calleesOf(node)) {
      if (!open.has(callee)) open.set(callee, { callees: 0, callers: [] });
      open.get(callee)?.callers.push(node);
      counts.callees++;
    }
  }
  // Each round takes away those that call nothing which is left.
  let leaves = [...open.keys()].filter((node) => open.get(node)?.callees === 0);
  for (let depth = 0; depth < SAFE_DEPTH && leaves.length > 0; depth++) {
    const next: Node[] = [];
    for (const leaf of leaves) {
      for (const caller of open.get(leaf)?.callers ?? []) {
        const counts = open.get(caller);
        if (counts && --counts.callees === 0) next.push(caller);
      }
      open.delete(leaf);
    }
    leaves = next;
  }
  return new Set(open.keys());
}

/** The machine keeps its own calls on the heap. Only those that a built-in makes take JavaScript's stack. */
export function mayRecurseThroughBuiltins(module: Module): boolean {
  const main = new CallGraph(module, [module.functions.get(MAIN) as Func]).named(MAIN);
  const deep = deepCallers([main], ({ callees }) => callees);
  return [...deep].some(({ invocations }) =>
    invocations.some(({ runs, callees }) => runs.slice(callees.length).some((target) => deep.has(target))),
  );
}
