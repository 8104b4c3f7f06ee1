/**
 * Turns an immutable module variable into a constant once its initializer has been folded.
 *
 *   global @T                            global @T = 5050
 *   %0 = set_global @T(5050)       =>
 *
 * Reading a variable before it is set fails, and that must stay so. Sound because the variable is taken only if the
 * top level sets it before it mentions any function that can lead to a read.
 */
import {
  type Const,
  Dominators,
  type Func,
  forEachClosureIn,
  type Inst,
  MAIN,
  type Module,
  type Operand,
} from "@shapec/ir";
import { type CallNode, callGraph, flood } from "../analyses/call-graph.ts";
import { census, type NamedInst } from "../analyses/census.ts";
import { effects } from "../analyses/effects/effects.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";
import { forwardReads } from "../checks/module-constants.ts";

/** The top level between one candidate's `set_global` and the next. Each is dominated by those before it. */
interface Stage {
  readonly functions: string[];
  readonly reads: string[];
  ending: NamedInst | undefined;
}

export const propagateGlobals: ModulePass = {
  name: "propagate-globals",
  description: "makes constants of immutable module variables whose initializers were folded",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const { analyses, editor } = context;
    const main = module.functions.get(MAIN) as Func;
    if (!analyses.of(census, main).globals.some((inst) => isCandidate(inst, module))) return;
    context.edit(main, () => forwardReads(main, context));
    const taken = new Map<string, Const>();
    context.edit(main, () => {
      for (const inst of setBeforeRead(main, context)) {
        const global = module.globals.get(inst.attr);
        if (!global || !editor.remove(inst)) continue;
        global.initial = inst.args[0] as Const;
        taken.set(global.name, global.initial);
      }
    });
    // No instruction of the readers changes, but they have something new to fold.
    for (const fn of module.functions.values()) {
      if (analyses.of(census, fn).reads.some((name) => taken.has(name))) context.edit(fn, editor.rewrite);
    }
  },
};

function isCandidate(inst: Inst, module: Module): inst is NamedInst {
  return inst.op === "set_global" && inst.args[0].op === "const" && module.globals.get(inst.attr)?.mutable === false;
}

function setBeforeRead(main: Func, { module, analyses }: PassContext): NamedInst[] {
  const { nodes, bottomUp } = analyses.get(callGraph);
  const reached = new Uint8Array(bottomUp.length);
  const read = new Set<string>();
  const reach = (start: CallNode): void =>
    flood(start, reached, ({ fn }) => {
      for (const name of analyses.of(census, fn).reads) read.add(name);
    });
  const reachNamed = (name: string): void => reach(nodes.get(name) as CallNode);
  // Outside callers come only after the top level has ended, but methods and constant closures can run at any time.
  for (const byType of module.methods.values()) byType.forEach(reachNamed);
  for (const { initial } of module.globals.values()) {
    if (initial) forEachClosureIn(initial.attr, ({ name }) => reachNamed(name));
  }
  const safe: NamedInst[] = [];
  for (const { functions, reads, ending } of stagesOf(main, module)) {
    functions.forEach(reachNamed);
    for (const name of reads) read.add(name);
    if (ending && !read.has(ending.attr)) safe.push(ending);
  }
  return safe;
}

function stagesOf(main: Func, module: Module): Stage[] {
  const { parent } = new Dominators(main);
  const stages: Stage[] = [{ functions: [], reads: [], ending: undefined }];
  const stageAtEnd: number[] = [];
  let stage = 0;
  const scan = (operand: Operand): void => {
    if (operand.op === "const") forEachClosureIn(operand.attr, ({ name }) => stages[stage].functions.push(name));
  };
  for (const { index, insts, exit } of main.blocks) {
    stage = index === 0 ? 0 : stageAtEnd[parent[index]];
    for (const inst of insts) {
      if (stage === stages.length - 1 && isCandidate(inst, module)) {
        stages[stage].ending = inst;
        stage = stages.push({ functions: [], reads: [], ending: undefined }) - 1;
      }
      inst.args.forEach(scan);
      if (inst.op === "call" || inst.op === "closure") stages[stage].functions.push(inst.attr);
      if (inst.op === "get_global") stages[stage].reads.push(inst.attr);
    }
    for (const edge of exit.edges) edge.args.forEach(scan);
    stageAtEnd[index] = stage;
    // If the top level can end here, outside callers may find the later variables unset.
    if (exit.op === "return")
      for (const fn of module.functions.values()) if (fn.exported) stages[stage].functions.push(fn.name);
  }
  return stages;
}
