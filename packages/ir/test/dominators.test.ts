import fc from "fast-check";
import { expect, test } from "vitest";
import { Builder, Dominators, findLoops, NO_SPAN, NONE, newFunction, newModule, verifyFunction } from "../src/index.ts";

/** Mostly forward edges, so that many of the graphs are reducible. */
function graphOf(jumps) {
  const builder = new Builder(newFunction("f", "f", NO_SPAN));
  const blocks = [builder.block, ...jumps.map(() => builder.newBlock())];
  const at = (index) => blocks[Math.max(1, Math.min(index, jumps.length))];
  jumps.forEach(([near, far], i) => {
    builder.block = blocks[i];
    builder.branch(NONE, at(i + near), at(i + far), NO_SPAN);
  });
  builder.block = blocks.at(-1);
  builder.return(NONE, NO_SPAN);
  return builder.finish();
}

function reachable(starts, avoided) {
  const seen = new Set(starts.filter((block) => block !== avoided));
  for (const block of seen) for (const { target } of block.exit.edges) if (target !== avoided) seen.add(target);
  return seen;
}

// A long graph with edges back is seldom reducible.
test.each([
  [-1, { minLength: 1, maxLength: 30 }],
  [1, { minLength: 50, maxLength: 70 }],
])("dominators, their preorder and loops agree with the definitions: %#", (min, lengths) => {
  const jumps = fc.array(fc.tuple(fc.integer({ min: 1, max: 2 }), fc.integer({ min, max: 4 })), lengths);
  const property = fc.property(jumps, (edges) => {
    const fn = graphOf(edges);
    fc.pre(verifyFunction(newModule(), fn).length === 0);
    const dominators = new Dominators(fn);
    const order = dominators.preorder();
    for (const above of fn.blocks) {
      const without = reachable([fn.blocks[0]], above);
      const dominated = fn.blocks.filter((block) => !without.has(block)).map(({ index }) => index);
      expect(fn.blocks.map(({ index }) => index).filter((index) => dominators.dominates(above.index, index))).toEqual(
        dominated,
      );
      expect(
        order
          .slice(order.indexOf(above.index))
          .slice(0, dominated.length)
          .sort((a, b) => a - b),
      ).toEqual(dominated);
    }
    const loops = findLoops(fn);
    const leadsBack = (block, header) =>
      [...(block === header ? [block] : reachable([block], header))].some(
        ({ index, exit }) =>
          dominators.dominates(header.index, index) && exit.edges.some(({ target }) => target === header),
      );
    const headers = fn.blocks.filter((header) => fn.blocks.some((block) => leadsBack(block, header)));
    expect(loops.all.map(({ header }) => header.index)).toEqual(headers.map(({ index }) => index));
    for (const { header, blocks, parent } of loops.all) {
      const members = fn.blocks.filter(
        (block) => block === header || (dominators.dominates(header.index, block.index) && leadsBack(block, header)),
      );
      expect(blocks.map(({ index }) => index)).toEqual(members.map(({ index }) => index));
      expect(parent).toBe(loops.all.findLast((outer) => outer.header !== header && outer.blocks.includes(header)));
    }
    for (const block of fn.blocks)
      expect(loops.of(block)).toBe(loops.all.findLast(({ blocks }) => blocks.includes(block)));
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});
