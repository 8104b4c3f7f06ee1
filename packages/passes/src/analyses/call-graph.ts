import { type Const, type Func, forEachClosureIn, Graph, GraphNode, MAIN, type Module } from "@shapec/ir";
import type { Analyses, Analysis, PassContext } from "../api/pass.ts";
import { type Contents, contents } from "./contents.ts";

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
  /** Whether it would be no root if it were no method. */
  readonly isOnlyMethod: boolean;
  /** Whether it mentions itself, through any others. */
  readonly recursive: boolean;
}

class LiveNode extends GraphNode<Func> implements CallNode {
  isTaken = false;
  isRoot = false;
  isOnlyMethod = false;
  isStale = true;
  /** The last refresh that found it in the module. */
  seen = -1;
}

export interface CallGraph {
  /** May also hold functions that have been removed. */
  readonly nodes: ReadonlyMap<string, CallNode>;
  /** What a function mentions comes before it, except within a cycle. */
  readonly bottomUp: readonly CallNode[];
}

/** The graph of what the text mentions. It follows edits: only a function that has changed has its edges made again. */
class LiveGraph extends Graph<LiveNode> {
  readonly byName = new Map<string, LiveNode>();
  private readonly byId: (LiveNode | undefined)[] = [];
  /** The functions that the module's constants hold. */
  private readonly held = new WeakMap<Const, readonly string[]>();
  private refreshes = 0;

  touch(fn: Func): void {
    const node = this.byId[fn.id];
    if (node) node.isStale = true;
  }

  refresh(module: Module, analyses: Analyses): void {
    const now = ++this.refreshes;
    module.functions.forEach((fn) => void this.see(fn, now));
    if (this.nodes.length > module.functions.size) this.removeWhere(({ seen }) => seen !== now);
    for (const node of this.nodes) if (node.isStale) this.link(node, analyses.of(contents, node.fn));
    for (const node of this.nodes) node.isTaken = node.takenCount > 0;
    this.markRoots(module);
  }

  private named(name: string): LiveNode {
    return this.byName.get(name) as LiveNode;
  }

  private see(fn: Func, now: number): void {
    let node = this.byId[fn.id]?.fn === fn ? this.byId[fn.id] : this.byName.get(fn.name);
    if (!node) {
      node = new LiveNode(fn);
      this.byName.set(fn.name, node);
    }
    const isNew = node.seen !== now - 1;
    if (isNew) this.add(node);
    node.isStale ||= isNew || node.fn !== fn;
    node.fn = fn;
    node.seen = now;
    node.isRoot = fn.exported || fn.name === MAIN;
    node.isOnlyMethod = false;
  }

  private link(node: LiveNode, { calls, closures }: Contents): void {
    // A function that is new has had an id since its contents were found.
    this.byId[node.fn.id] = node;
    node.isStale = false;
    const count = calls.length + closures.length;
    let isSame = count === node.mentions.length && calls.length === node.calls;
    for (let at = 0; isSame && at < count; at++)
      isSame = node.mentions[at].fn.name === (at < calls.length ? calls[at].attr : closures[at - calls.length]);
    if (isSame) return;
    const mentions = new Array<LiveNode>(count);
    for (let at = 0; at < count; at++)
      mentions[at] = this.named(at < calls.length ? calls[at].attr : closures[at - calls.length]);
    this.setEdges(node, mentions, calls.length, 0);
  }

  private markRoots({ methods, globals }: Module): void {
    const root = (name: string, isMethod: boolean): void => {
      const node = this.named(name);
      node.isOnlyMethod ||= isMethod && !node.isRoot;
      node.isTaken = node.isRoot = true;
    };
    for (const { initial } of globals.values())
      if (typeof initial?.attr === "object") for (const name of this.heldBy(initial)) root(name, false);
    for (const byType of methods.values()) for (const name of byType.values()) root(name, true);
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
    return { nodes: graph.byName, bottomUp: graph.bottomUp };
  },
};
