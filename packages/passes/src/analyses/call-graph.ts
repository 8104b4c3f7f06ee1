import { type Const, type Func, forEachClosureIn, MAIN, type Module, mayHoldClosure } from "@shapec/ir";
import type { Analyses, Analysis, PassContext } from "../api/pass.ts";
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
  /** The kinds of its edges: this many mentions, from the first, are direct calls, and the rest take a value. */
  direct: number;
  /** The mentions of it as a value. */
  takenCount: number;
  isStale: boolean;
  isRemoved: boolean;
};

export interface CallGraph {
  /** May also hold functions that have been removed. */
  readonly nodes: ReadonlyMap<string, CallNode>;
  /** What a function mentions comes before it, except within a cycle. */
  readonly bottomUp: readonly CallNode[];
}

const NO_NODES: GraphNode[] = [];

/**
 * The one graph of a module, which follows its edits: only a function that has changed has its edges made again. Most
 * edits keep the order too, since they drop calls, or replace one by those of its callee, which come earlier still.
 */
class LiveGraph implements CallGraph {
  readonly nodes = new Map<string, GraphNode>();
  bottomUp: GraphNode[] = [];
  private readonly byId: (GraphNode | undefined)[] = [];
  /** The functions that the module's constants hold. */
  private readonly held = new WeakMap<Const, readonly string[]>();
  private isOrdered = false;

  touch(fn: Func): void {
    const node = this.byId[fn.id];
    if (node) node.isStale = true;
  }

  refresh(module: Module, analyses: Analyses): void {
    const previous = this.bottomUp;
    for (const node of previous) node.isRemoved = true;
    for (const fn of module.functions.values()) {
      const node = this.nodeOf(fn);
      node.isRemoved = node.isTaken = false;
      node.isRoot = fn.exported || fn.name === MAIN;
    }
    for (const node of previous) if (node.isRemoved) this.setMentions(node, NO_NODES, 0);
    const all = this.isOrdered ? previous.filter(({ isRemoved }) => !isRemoved) : this.nodesOf(module);
    for (const node of all) {
      if (!node.isStale) continue;
      const { calls, closures } = analyses.of(contents, node.fn);
      // A function that is new has had an id since its contents were found.
      this.byId[node.fn.id] = node;
      const mentions = calls.map(({ attr }) => this.named(attr));
      for (const name of closures) mentions.push(this.named(name));
      this.setMentions(node, mentions, calls.length);
    }
    this.markRoots(module);
    for (let at = 0; at < all.length; at++) {
      all[at].index = at;
      all[at].isTaken ||= all[at].takenCount > 0;
    }
    this.bottomUp = this.isOrdered ? all : orderComponents(all);
    this.isOrdered = true;
  }

  private named(name: string): GraphNode {
    return this.nodes.get(name) as GraphNode;
  }

  private nodesOf({ functions }: Module): GraphNode[] {
    return Array.from(functions.values(), (fn) => this.nodeOf(fn));
  }

  private nodeOf(fn: Func): GraphNode {
    let node = this.byId[fn.id]?.fn === fn ? this.byId[fn.id] : this.nodes.get(fn.name);
    if (!node) {
      node = {
        fn,
        index: -1,
        mentions: NO_NODES,
        direct: 0,
        callCount: 0,
        takenCount: 0,
        isTaken: false,
        isRoot: false,
        recursive: false,
        isStale: true,
        isRemoved: false,
      };
      this.nodes.set(fn.name, node);
      this.isOrdered = false;
    }
    node.isStale ||= node.fn !== fn;
    node.fn = fn;
    return node;
  }

  private setMentions(node: GraphNode, mentions: GraphNode[], direct: number): void {
    const isSame = mentions.length === node.mentions.length && mentions.every((each, at) => each === node.mentions[at]);
    // An edge to a later node may close a cycle, and a change within a cycle may open it.
    if (!isSame && (node.recursive || mentions.some(({ index }) => index >= node.index))) this.isOrdered = false;
    countMentions(node, -1);
    node.mentions = mentions;
    node.direct = direct;
    node.isStale = false;
    countMentions(node, 1);
  }

  private markRoots({ methods, globals }: Module): void {
    const root = (name: string): void => {
      const node = this.named(name);
      node.isTaken = node.isRoot = true;
    };
    for (const byType of methods.values()) byType.forEach(root);
    for (const { initial } of globals.values())
      if (initial && mayHoldClosure(initial.attr)) this.heldBy(initial).forEach(root);
  }

  private heldBy(constant: Const): readonly string[] {
    const known = this.held.get(constant);
    if (known) return known;
    const names: string[] = [];
    forEachClosureIn(constant.attr, ({ name }) => names.push(name));
    this.held.set(constant, names);
    return names;
  }
}

function countMentions({ mentions, direct }: GraphNode, by: number): void {
  for (let i = 0; i < mentions.length; i++) {
    if (i < direct) mentions[i].callCount += by;
    else mentions[i].takenCount += by;
  }
}

const liveGraph: Analysis<LiveGraph> = {
  name: "live-call-graph",
  compute: () => new LiveGraph(),
  update: (graph, changed) => graph.touch(changed),
};

/** A pass goes on seeing the graph as it was when the pass first asked, unless it adds or removes a function. */
export const callGraph: Analysis<CallGraph> = {
  name: "call-graph",
  compute(module: Module, { analyses }: PassContext): CallGraph {
    const graph = analyses.get(liveGraph);
    graph.refresh(module, analyses);
    return { nodes: graph.nodes, bottomUp: graph.bottomUp };
  },
};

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
  for (const node of nodes) {
    node.index = -1;
    node.recursive = false;
  }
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
