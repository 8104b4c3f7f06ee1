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
  type CallNode,
  type Const,
  callGraph,
  contents,
  type Dominators,
  dominators,
  effects,
  type Func,
  functionsIn,
  type Inst,
  MAIN,
  type Module,
  type ModulePass,
  type Operand,
  type PassContext,
} from "../plugin-interface.ts";
import { markReachable } from "./shared/reach.ts";

type NamedInst = Extract<Inst, { attr: string }>;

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
    if (!analyses.of(contents, main).globals.some((inst) => isCandidate(inst, module))) return;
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
      if (readsOf(fn, context).some((name) => taken.has(name))) context.edit(fn, editor.rewrite);
    }
  },
};

function isCandidate(inst: Inst, module: Module): inst is NamedInst {
  return inst.op === "set_global" && inst.args[0].op === "const" && module.globals.get(inst.attr)?.mutable === false;
}

function readsOf(fn: Func, { analyses }: PassContext): string[] {
  return analyses.of(contents, fn).globals.flatMap(({ op, attr }) => (op === "get_global" ? attr : []));
}

/** Inlining brings the top level new reads of what it has set itself. */
function forwardReads(main: Func, { module, analyses, editor }: PassContext): void {
  const tree = analyses.of(dominators, main);
  const setIn = new Map<string, readonly [block: number, value: Operand]>();
  for (const { index, insts } of main.blocks) {
    for (const inst of insts) {
      if (inst.op === "get_global") {
        const [block, value] = setIn.get(inst.attr) ?? [];
        if (value && tree.dominates(block as number, index)) editor.replace(inst, value);
      } else if (inst.op === "set_global" && module.globals.get(inst.attr)?.mutable === false) {
        setIn.set(inst.attr, [index, inst.args[0]]);
      }
    }
  }
}

function setBeforeRead(main: Func, context: PassContext): NamedInst[] {
  const { module, analyses } = context;
  const { nodes, bottomUp } = analyses.get(callGraph);
  const reached = new Uint8Array(bottomUp.length);
  const read = new Set<string>();
  const reach = (start: CallNode): void =>
    markReachable(start, reached, ({ fn }) => {
      for (const name of readsOf(fn, context)) read.add(name);
    });
  const reachNamed = (name: string): void => reach(nodes.get(name) as CallNode);
  // Outside callers come only after the top level has ended, but methods and constant closures can run at any time.
  for (const byType of module.methods.values()) byType.forEach(reachNamed);
  for (const { initial } of module.globals.values()) {
    if (initial) functionsIn(initial).forEach(reachNamed);
  }
  const safe: NamedInst[] = [];
  for (const { functions, reads, ending } of stagesOf(main, analyses.of(dominators, main), module)) {
    functions.forEach(reachNamed);
    for (const name of reads) read.add(name);
    if (ending && !read.has(ending.attr)) safe.push(ending);
  }
  return safe;
}

function stagesOf(main: Func, { parent }: Dominators, module: Module): Stage[] {
  const stages: Stage[] = [{ functions: [], reads: [], ending: undefined }];
  const stageAtEnd: number[] = [];
  let stage = 0;
  const scan = (operand: Operand): void => {
    if (operand.op === "const") for (const name of functionsIn(operand)) stages[stage].functions.push(name);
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
