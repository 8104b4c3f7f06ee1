/** All that a plugin or a built-in transform may import. It is public, so it only ever grows. */
import type { Operand } from "@shapec/ir";
import type { Kind } from "@shapec/runtime";
import { evidentKind as kindWithin } from "./analyses/behaviour.ts";

export type {
  Block,
  Clone,
  Const,
  Dominators,
  Edge,
  EdgesInto,
  Exit,
  Func,
  Incoming,
  InlinedCall,
  Inst,
  Layout,
  Loop,
  Loops,
  Metadata,
  MetadataValue,
  Module,
  Op,
  Operand,
  Param,
  Span,
  Variable,
} from "@shapec/ir";
export {
  copyInst,
  error,
  help,
  layoutOf,
  MAIN,
  newInst,
  note,
  OPS,
  resolve,
  Sketch,
  sameOperand,
  warning,
} from "@shapec/ir";
export { edgeTaken, evidentFunction } from "./analyses/behaviour.ts";
export { type CallGraph, type CallNode, callGraph } from "./analyses/call-graph.ts";
export type { Regions, SolvedLoop } from "./analyses/constants/regions.ts";
export { estimateTurns } from "./analyses/constants/turns.ts";
export { type Contents, contents } from "./analyses/contents.ts";
export { type EffectQueries, effects } from "./analyses/effect-queries.ts";
export {
  type Aggregate,
  type Constants,
  type Evaluator,
  evaluator,
  functionsIn,
  shortText,
} from "./analyses/evaluator.ts";
export { dominators, edgesInto, loops, predecessors, useCounts } from "./analyses/flow-graph.ts";
export type { ValueRange } from "./analyses/ranges/lattice.ts";
export { type Ranges, ranges } from "./analyses/ranges/ranges.ts";
export type { Editor, ParamChange } from "./api/editor.ts";
export type { CallFacts, Facts, Purity, Verdict } from "./api/facts.ts";
export type {
  Analyses,
  Analysis,
  FunctionAnalysis,
  FunctionPass,
  ModulePass,
  Pass,
  PassContext,
  Remarks,
} from "./api/pass.ts";
export type { ExtensionPoint, MetadataForm, Plugin, PluginStep } from "./api/plugin.ts";

/** The operand's kind, where its own definition settles it. */
export function evidentKind(operand: Operand): Kind | undefined {
  return kindWithin(operand);
}
