/** The whole order of passes, top to bottom. A string is a point where plugins add theirs. */

import type { Pass } from "./api/pass.ts";
import type { ExtensionPoint } from "./api/plugin.ts";
import { explainBoxes } from "./checks/boxes.ts";
import { checkCacheable } from "./checks/cacheable.ts";
import { explainCopies } from "./checks/copies.ts";
import { evaluateAnnotations } from "./checks/metadata.ts";
import { moduleConstants } from "./checks/module-constants.ts";
import { checkPurity } from "./checks/purity.ts";
import { explainThreads } from "./checks/threads.ts";
import { willFail } from "./checks/will-fail.ts";
import { algebra } from "./transforms/algebra.ts";
import { branchFacts } from "./transforms/branch-facts.ts";
import { callbackLoops } from "./transforms/callback-loops.ts";
import { dce } from "./transforms/dce.ts";
import { deadParameters } from "./transforms/dead-parameters.ts";
import { deadWork } from "./transforms/dead-work.ts";
import { dropUnused } from "./transforms/drop-unused.ts";
import { foldRegions } from "./transforms/fold-regions.ts";
import { forwardStores } from "./transforms/forward-stores.ts";
import { fuseLoops } from "./transforms/fuse-loops.ts";
import { gvn } from "./transforms/gvn.ts";
import { hoistCalls, hoistInvariants } from "./transforms/hoist.ts";
import { inline } from "./transforms/inline.ts";
import { iteratorLoops } from "./transforms/iterator-loops.ts";
import { memoize } from "./transforms/memoize.ts";
import { pairLoops } from "./transforms/pair-loops.ts";
import { passByValue } from "./transforms/pass-by-value.ts";
import { promoteCells } from "./transforms/promote-cells.ts";
import { propagateArguments } from "./transforms/propagate-arguments.ts";
import { propagateGlobals } from "./transforms/propagate-globals.ts";
import { scalarReplace } from "./transforms/scalar-replace.ts";
import { sccp } from "./transforms/sccp.ts";
import { simplifyCfg } from "./transforms/simplify-cfg.ts";
import { specialize } from "./transforms/specialize.ts";
import { spreadUpdates } from "./transforms/spread-updates.ts";
import { threadJumps } from "./transforms/thread-jumps.ts";
import { unfold } from "./transforms/unfold/unfold.ts";

export type OptLevel = 0 | 1 | 2;

export interface Row {
  readonly pass: Pass;
  /** The lowest level that runs it. Those of level 0 are required: neither `--passes` nor `--fuel` skips them. */
  readonly level: OptLevel;
  readonly after?: readonly string[];
  readonly plugin?: string;
  /** The passes whose changes give it nothing new to do, so that it need not look at a function again for them. */
  readonly ignores?: readonly Pass[];
}

export type Pipeline = readonly (Row | ExtensionPoint)[];

/** These remove only what `sccp` has seen through already. */
const cleanUps = [simplifyCfg, gvn, dce];

/** Each round exposes work for the next. A pass skips what has not changed, so a round with nothing to do is free. */
const round: Pipeline = [
  { pass: dropUnused, level: 2 }, // dead callers would spoil what the next passes count and infer
  { pass: propagateGlobals, level: 2 },
  { pass: propagateArguments, level: 2 },
  { pass: callbackLoops, level: 2, after: ["sccp"], ignores: [gvn, dce] }, // a call that can be run whole needs no loop
  { pass: pairLoops, level: 2, after: ["callback-loops"], ignores: [gvn, dce] }, // it makes such loops
  { pass: iteratorLoops, level: 2, after: ["pair-loops"], ignores: [gvn, dce] }, // `iter().enumerate()` needs no loop of its own
  { pass: inline, level: 2, after: ["memoize", "gvn"] }, // a call is merged or cached only while it is a call
  { pass: dropUnused, level: 2 }, // spares the rest the bodies that were moved
  "round",
  { pass: specialize, level: 2, after: ["inline"] }, // for the calls that stay
  { pass: unfold, level: 2, after: ["inline"] }, // the passes that follow take apart what it leaves of the data
  { pass: promoteCells, level: 2, after: ["inline"] }, // a cell stops escaping when its callee is inlined
  { pass: threadJumps, level: 2, after: ["inline"] }, // a callee's returns join just before the caller's match
  { pass: scalarReplace, level: 2, after: ["promote-cells", "thread-jumps"] },
  { pass: sccp, level: 2, after: ["inline"], ignores: cleanUps }, // inlined arguments become constants
  { pass: foldRegions, level: 2, after: ["promote-cells"], ignores: cleanUps },
  { pass: branchFacts, level: 2, ignores: [dce] },
  { pass: simplifyCfg, level: 2 },
  { pass: gvn, level: 2, ignores: [dce] },
  { pass: dce, level: 2 },
];

export const pipeline: Pipeline = [
  { pass: moduleConstants, level: 0 },
  { pass: evaluateAnnotations, level: 0, after: ["module-constants"] }, // annotations' arguments may name them
  { pass: willFail, level: 0, after: ["module-constants"] },
  { pass: checkPurity, level: 0, after: ["metadata"] }, // claims are checked before anything uses them
  { pass: checkCacheable, level: 0, after: ["check-purity"] },
  "check",
  "start",
  { pass: dropUnused, level: 1 }, // what cannot be reached is not optimized
  { pass: memoize, level: 2, after: ["check-purity"] }, // first, so that compile-time evaluation has the caches too
  { pass: sccp, level: 1 },
  { pass: simplifyCfg, level: 1 },
  "early",
  { pass: gvn, level: 1 },
  { pass: spreadUpdates, level: 1, after: ["gvn"] }, // `...s.a` and `s.a.xs` must read one value
  { pass: foldRegions, level: 2, after: ["sccp"] }, // before a chain of steps becomes loops, or a loop is unfolded
  { pass: hoistCalls, level: 2 },
  ...round,
  ...round,
  ...round,
  { pass: forwardStores, level: 2, after: ["inline"] }, // a call between a store and a read may write
  { pass: algebra, level: 2, after: ["sccp", "gvn"] }, // once, since ranges cost more than all that a round needs
  { pass: simplifyCfg, level: 2 },
  { pass: gvn, level: 2, ignores: [dce] },
  { pass: dce, level: 2 },
  { pass: fuseLoops, level: 2, after: ["callback-loops", "inline"] }, // a step is silent only once its callback is inlined
  { pass: deadWork, level: 2, after: ["dce"] }, // a dead value would count as a use
  { pass: hoistInvariants, level: 2, after: ["inline"] }, // late, so that the rounds do not have the copies to work through
  { pass: sccp, level: 2, after: ["hoist-invariants"], ignores: cleanUps }, // a first turn starts from constants
  "late",
  { pass: passByValue, level: 2 }, // late, since other passes remember the copies that they have made of a function
  { pass: promoteCells, level: 2, after: ["pass-by-value"], ignores: cleanUps },
  { pass: deadParameters, level: 2 }, // last, since other passes remember calls by their arguments' positions
  { pass: simplifyCfg, level: 1 },
  { pass: dce, level: 1 },
  { pass: dropUnused, level: 1 },
  { pass: explainCopies, level: 1 },
  { pass: explainBoxes, level: 1 },
  { pass: explainThreads, level: 1 },
];

/** Whether a pass is a built-in one that only writes remarks, and does nothing unless they are asked for. */
export function onlyExplains(name: string): boolean {
  return name.startsWith("explain-") && pipeline.some((row) => typeof row !== "string" && row.pass.name === name);
}
