import { type Func, forEachClosureIn, MAIN, type Module } from "@shapec/ir";
import type { Analysis, PassContext } from "../api/pass.ts";
import { contents } from "./contents.ts";

export interface CallNode {
  readonly fn: Func;
  /** Its place in `bottomUp`. */
  readonly index: number;
  /** What it calls directly or takes as a value, once for each mention. */
  readonly mentions: readonly CallNode[];
  /** Direct calls of it, in the whole module. */
  readonly callCount: number;
  /** Whether the module has it as a method or as a value. */
  readonly isTaken: boolean;
  /** Whether it can be reached without a mention in any function: it is the top level, exported or a method. */
  readonly isRoot: boolean;
  /** Whether it mentions itself, through any others. */
  readonly recursive: boolean;
}

type GraphNode = { -readonly [Key in Exclude<keyof CallNode, "mentions">]: CallNode[Key] } & {
  mentions: GraphNode[];
  /** How many of the mentions, from the first, are direct calls; -1 if they are out of date. */
  direct: number;
};

export interface CallGraph {
  /** May also hold functions that have been removed. */
  readonly nodes: ReadonlyMap<string, CallNode>;
  /** What a function mentions comes before it, except within a cycle. */
  readonly bottomUp: readonly CallNode[];
}

const NO_NODES: GraphNode[] = [];

interface Nodes {
  readonly byName: Map<string, GraphNode>;
  readonly byId: (GraphNode | undefined)[];
}

/** The nodes outlive each graph, so that the mentions of a function are looked up again only when it has changed. */
const callNodes: Analysis<Nodes> = {
  name: "call-nodes",
  compute: () => ({ byName: new Map(), byId: [] }),
  update({ byId }: Nodes, changed: Func): void {
    const node = byId[changed.id];
    if (node) node.direct = -1;
  },
};

export const callGraph: Analysis<CallGraph> = {
  name: "call-graph",
  compute(module: Module, { analyses }: PassContext): CallGraph {
    const { byName: nodes, byId } = analyses.get(callNodes);
    const all = resetNodes(module, nodes, byId);
    const named = (name: string): GraphNode => nodes.get(name) as GraphNode;
    const root = (name: string): void => void Object.assign(named(name), { isTaken: true, isRoot: true });
    for (const byType of module.methods.values()) byType.forEach(root);
    for (const { initial } of module.globals.values()) {
      if (typeof initial?.attr === "object") forEachClosureIn(initial.attr, ({ name }) => root(name));
    }
    for (const node of all) {
      if (node.direct < 0) {
        const { calls, closures } = analyses.of(contents, node.fn);
        // A function that is new has had an id since its contents were found.
        byId[node.fn.id] = node;
        node.direct = calls.length;
        node.mentions = calls.map(({ attr }) => named(attr));
        for (const name of closures) node.mentions.push(named(name));
      }
      for (let i = 0; i < node.mentions.length; i++) {
        const mentioned = node.mentions[i];
        if (i < node.direct) mentioned.callCount++;
        else mentioned.isTaken = true;
      }
    }
    return { nodes, bottomUp: orderComponents(all) };
  },
};

function resetNodes(module: Module, byName: Nodes["byName"], byId: Nodes["byId"]): GraphNode[] {
  const all: GraphNode[] = [];
  for (const fn of module.functions.values()) {
    const isRoot = fn.exported || fn.name === MAIN;
    let node = byId[fn.id]?.fn === fn ? byId[fn.id] : byName.get(fn.name);
    if (!node) {
      node = {
        fn,
        index: -1,
        mentions: NO_NODES,
        direct: -1,
        callCount: 0,
        isTaken: false,
        isRoot,
        recursive: false,
      };
      byName.set(fn.name, node);
    }
    if (node.fn !== fn) node.direct = -1;
    node.fn = fn;
    node.index = -1;
    node.callCount = 0;
    node.isRoot = isRoot;
    node.isTaken = node.recursive = false;
    all.push(node);
  }
  return all;
}

/** Gabow's path-based strong components, with an explicit stack. Sets `index` and `recursive`. */
function orderComponents(nodes: readonly GraphNode[]): GraphNode[] {
  const order: GraphNode[] = [];
  const open: GraphNode[] = [];
  const bounds: number[] = [];
  const path: GraphNode[] = [];
  const cursors: number[] = [];
  // While a node is open, its index is -2 less its place in `open`.
  const enter = (node: GraphNode): void => {
    bounds.push(open.length);
    node.index = -2 - open.length;
    open.push(node);
    path.push(node);
    cursors.push(0);
  };
  for (const start of nodes) {
    if (start.index === -1) enter(start);
    while (path.length > 0) {
      const node = path[path.length - 1];
      const cursor = cursors[cursors.length - 1]++;
      if (cursor < node.mentions.length) {
        const next = node.mentions[cursor];
        if (next === node) node.recursive = true;
        if (next.index === -1) enter(next);
        else if (next.index < 0) while (bounds[bounds.length - 1] > -2 - next.index) bounds.pop();
        continue;
      }
      path.pop();
      cursors.pop();
      const place = -2 - node.index;
      if (bounds[bounds.length - 1] !== place) continue;
      bounds.pop();
      const isCycle = open.length - place > 1;
      while (open.length > place) {
        const member = open.pop() as GraphNode;
        member.index = order.push(member) - 1;
        member.recursive ||= isCycle;
      }
    }
  }
  return order;
}
