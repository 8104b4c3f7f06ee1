import { expect, test } from "vitest";
import { Graph, GraphNode } from "../src/index.ts";

function graphOf(edges: readonly (readonly number[])[]): Graph<GraphNode> {
  const graph = new Graph<GraphNode>();
  const nodes = edges.map(() => graph.add(new GraphNode(undefined)));
  for (const [at, node] of nodes.entries()) {
    const callees = edges[at].map((to) => nodes[to]);
    graph.setEdges(node, callees, callees.length, 0);
  }
  return graph;
}

/** For each node, a bit for each that it can reach. */
function reaches(graph: Graph<GraphNode>): number[] {
  const found = graph.gather(
    (node) => 1 << graph.nodes.indexOf(node),
    (a, b) => a | b,
  );
  return graph.nodes.map(({ index }) => found[index]);
}

test("every member of a cycle gathers what any of them reaches", () => {
  const graph = graphOf([[1], [2], [3, 4], [1, 5], [], [], [6]]);
  expect(reaches(graph)).toEqual([0b111111, 0b111110, 0b111110, 0b111110, 0b10000, 0b100000, 0b1000000]);
  expect(graph.nodes.map(({ recursive }) => recursive)).toEqual([false, true, true, true, false, false, true]);
});

test("the order and the counts follow edits that close and open a cycle", () => {
  const graph = graphOf([[1], [2], []]);
  const [first, second, third] = graph.nodes;
  expect(graph.bottomUp).toEqual([third, second, first]);
  graph.setEdges(third, [first], 0, 0);
  expect(reaches(graph)).toEqual([7, 7, 7]);
  expect([first.callCount, first.takenCount]).toEqual([0, 1]);
  graph.setEdges(first, [], 0, 0);
  graph.removeWhere((node) => node === second);
  expect(reaches(graph)).toEqual([1, 3]);
  expect([first.recursive, third.callCount]).toEqual([false, 0]);
});

test("only what leads to a cycle or a long chain is deep, and a long chain overflows nothing", () => {
  const graph = graphOf(Array.from({ length: 50_000 }, (_, at) => (at === 0 ? [] : [at - 1])));
  const deep = graph.findDeep();
  expect([199, 200].map((at) => deep[graph.nodes[at].index])).toEqual([false, true]);
  expect(graphOf([[], [1], [1]]).findDeep()).toEqual([false, true, true]);
});
