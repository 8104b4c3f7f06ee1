/**
 * The call graph: its edges, its cycles, and what is found by going along them. Whoever builds one supplies the edges,
 * since that depends on what is known: the optimizer has only the text, and the back end has kinds too.
 */
import type { Func } from "./function.ts";

const NO_NODES: never[] = [];

/** @internal A function or, where `fn` is undefined, a group of them that a call chooses from at run time. */
export class GraphNode<Code extends Func | undefined = Func | undefined> {
  /** Its place in `bottomUp`. */
  index = -1;
  /**
   * Its edges, by kind: first `calls` for those that it calls, last `callbacks` for those that a built-in calls on its
   * behalf, and between them those that it holds as values.
   */
  mentions: readonly this[] = NO_NODES;
  calls = 0;
  callbacks = 0;
  /** The edges to it that are calls, and the others. */
  callCount = 0;
  takenCount = 0;
  /** Whether it mentions itself, through any others. */
  recursive = false;
  /** Whether the next node of `bottomUp` is in the same cycle. */
  continuesCycle = false;

  constructor(public fn: Code) {}
}

/** The usual stack of JavaScript holds this many frames of any size that an engine makes, with a built-in between each two. */
const SAFE_DEPTH = 200;

/** @internal Most edits keep the order, since they drop calls, or replace one by those of its callee, which come earlier still. */
export class Graph<Node extends GraphNode> {
  /** In the order of their adding. */
  nodes: Node[] = [];
  private order: readonly Node[] | undefined = undefined;

  /** What a node mentions comes before it, except within a cycle. The list itself never changes. */
  get bottomUp(): readonly Node[] {
    this.order ??= orderComponents(this.nodes);
    return this.order;
  }

  add(node: Node): Node {
    this.nodes.push(node);
    this.order = undefined;
    return node;
  }

  /** Nothing that stays may mention them. */
  removeWhere(isGone: (node: Node) => boolean): void {
    for (const node of this.nodes) if (isGone(node)) this.setEdges(node, NO_NODES, 0, 0);
    this.nodes = this.nodes.filter((node) => !isGone(node));
    this.order = this.order?.filter((node) => !isGone(node));
    this.order?.forEach((node, index) => {
      node.index = index;
    });
  }

  setEdges(node: Node, mentions: readonly Node[], calls: number, callbacks: number): void {
    // An edge to a later node may close a cycle, and a change within a cycle may open it.
    if (this.order && (node.recursive || mentions.some(({ index }) => index >= node.index))) this.order = undefined;
    countEdges(node, -1);
    node.mentions = mentions;
    node.calls = calls;
    node.callbacks = callbacks;
    countEdges(node, 1);
  }

  /**
   * By index, the join of what each node and all that it can reach have of their own. The members of a cycle have one
   * answer, so a single sweep does what would otherwise take a worklist.
   */
  gather<T>(own: (node: Node) => T, join: (a: T, b: T) => T): T[] {
    const { bottomUp } = this;
    const found = bottomUp.map(own);
    let first = 0;
    for (const { index, mentions, continuesCycle } of bottomUp) {
      let joined = join(found[first], found[index]);
      for (const next of mentions) joined = join(joined, found[next.index]);
      found[first] = joined;
      if (!continuesCycle) while (first <= index) found[first++] = joined;
    }
    return found;
  }

  /** By index, whether a node's calls may nest too deeply for the usual stack: they lead to a cycle or a long chain. */
  findDeep(): boolean[] {
    const depths: number[] = [];
    for (const { mentions, recursive } of this.bottomUp) {
      let deepest = 0;
      if (recursive) deepest = SAFE_DEPTH;
      else for (const { index } of mentions) deepest = Math.max(deepest, depths[index]);
      depths.push(deepest + 1);
    }
    return depths.map((depth) => depth > SAFE_DEPTH);
  }
}

/** @internal The graph of what some functions can reach, for one who knows all that each call may run. */
export class ResolvedCalls extends Graph<GraphNode<Func>> {
  private readonly byFunction = new Map<Func, GraphNode<Func>>();
  private deep: boolean[] | undefined = undefined;

  constructor(roots: Iterable<Func>, calleesOf: (fn: Func) => Iterable<Func>) {
    super();
    const nodeOf = (fn: Func): GraphNode<Func> => {
      if (!this.byFunction.has(fn)) this.byFunction.set(fn, this.add(new GraphNode(fn)));
      return this.nodeOf(fn);
    };
    for (const root of roots) nodeOf(root);
    for (const node of this.nodes) {
      const callees = Array.from(calleesOf(node.fn), nodeOf);
      this.setEdges(node, callees, callees.length, 0);
    }
  }

  nodeOf(fn: Func): GraphNode<Func> {
    return this.byFunction.get(fn) as GraphNode<Func>;
  }

  isDeep(fn: Func): boolean {
    this.deep ??= this.findDeep();
    return this.deep[this.nodeOf(fn).index];
  }

  reachedFrom(roots: readonly Func[]): Func[] {
    const starts = roots.map((fn) => this.nodeOf(fn));
    return Array.from(
      reachedFrom(starts, ({ mentions }) => mentions),
      ({ fn }) => fn,
    );
  }

  /** Tells of a function whether it, or any that it can reach, passes the test. */
  leadsTo(test: (fn: Func) => boolean): (fn: Func) => boolean {
    const found = this.gather(
      ({ fn }) => test(fn),
      (a, b) => a || b,
    );
    return (fn) => found[this.nodeOf(fn).index];
  }
}

/** @internal Breadth first, and with the roots. */
export function reachedFrom<Node>(roots: Iterable<Node>, next: (node: Node) => Iterable<Node>): Set<Node> {
  const reached = new Set(roots);
  for (const node of reached) for (const other of next(node)) reached.add(other);
  return reached;
}

function countEdges({ mentions, calls }: GraphNode, by: number): void {
  for (let i = 0; i < mentions.length; i++) {
    if (i < calls) mentions[i].callCount += by;
    else mentions[i].takenCount += by;
  }
}

/** Gabow's path-based strong components, with an explicit stack. Sets what the nodes say of order and cycles. */
function orderComponents<Node extends GraphNode>(nodes: readonly Node[]): Node[] {
  const order: Node[] = [];
  const open: Node[] = [];
  const bounds: number[] = [];
  const path: Node[] = [];
  const cursors: number[] = [];
  // While a node is open, its index is -2 less its place in `open`.
  const enter = (node: Node): void => {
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
        const member = open.pop() as Node;
        member.index = order.push(member) - 1;
        member.recursive ||= isCycle;
        member.continuesCycle = open.length > place;
      }
    }
  }
  return order;
}
