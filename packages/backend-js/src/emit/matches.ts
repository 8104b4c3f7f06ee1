/**
 * A `match` with several arms reads the layout of its value once. Variants differ in shape, so to V8 each such read is a
 * chain of tests of its own, which it does not merge.
 *
 *   const layout = op.layout;
 *   if (layout === Push$) { ... } else if (layout === Add$) { ... } else if (layout === Jump$) { ... }
 *
 * Sound because each later test is reached only through the one before it.
 */
import type { Block, Func, Operand } from "@shapec/ir";
import * as js from "../tree/index.ts";
import { forwardEntries } from "./followers.ts";

const MIN_TESTS = 3;

export interface Match {
  /** The test before which `layout` is read. */
  readonly first: Operand;
  readonly layout: js.Local;
}

/** The match of each `is` that belongs to one. */
export function matchesIn({ blocks }: Func): ReadonlyMap<Operand, Match> | undefined {
  let matches: Map<Operand, Match> | undefined;
  let entries: Int32Array | undefined;
  for (const start of blocks) {
    if (!endsInTest(start) || !endsInTest(start.exit.edges[1].target) || matches?.has(start.exit.value)) continue;
    entries ??= forwardEntries(blocks);
    const tests = [start.exit.value];
    for (let last = start; ; ) {
      const next = last.exit.edges[1].target;
      if (next.index <= last.index || entries[next.index] > 1) break;
      if (!endsInTest(next) || next.exit.value.args[0] !== tests[0].args[0]) break;
      tests.push(next.exit.value);
      last = next;
    }
    if (tests.length < MIN_TESTS) continue;
    const match = { first: tests[0], layout: js.constant("layout") };
    matches ??= new Map();
    for (const test of tests) matches.set(test, match);
  }
  return matches;
}

function endsInTest({ insts, exit }: Block): boolean {
  return exit.op === "branch" && exit.value.op === "is" && insts.at(-1) === exit.value;
}
