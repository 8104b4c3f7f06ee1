/**
 * Turns an immutable module variable into a constant once its initializer has been folded.
 *
 *   global @T                            global @T = 5050
 *   %0 = set_global @T(5050)       =>
 *
 * Reading a variable before it is set fails, and that must stay so. Sound because the variable is taken only if the
 * top level sets it before it mentions any function that can lead to a read, and before it can end, by `exit` too.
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
  /** Whether the top level can end in it, so that outside callers may find the later variables unset. */
  mayEnd: boolean;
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
  const exported = bottomUp.filter(({ fn }) => fn.exported);
  const mayExit = exported.length > 0 ? exitTest(context) : () => false;
  for (const { functions, reads, mayEnd, ending } of stagesOf(main, analyses.of(dominators, main), module, mayExit)) {
    if (mayEnd) exported.splice(0).forEach(reach);
    functions.forEach(reachNamed);
    for (const name of reads) read.add(name);
    if (ending && !read.has(ending.attr)) safe.push(ending);
  }
  return safe;
}

/** An exit is a built-in that changes the world and need not come back. Any call with such effects may lead to it. */
function exitTest({ module, analyses }: PassContext): (inst: Inst) => boolean {
  const mayExit = (inst: Inst): boolean => {
    const names = analyses.get(effects).of(inst);
    return names.includes("unknown") || (names.includes("writes-world") && names.includes("may-diverge"));
  };
  const exits = ({ blocks }: Func): boolean =>
    blocks.some(({ insts }) => insts.some((inst) => inst.op === "builtin" && mayExit(inst)));
  return [...module.functions.values()].some(exits) ? mayExit : () => false;
}

function stagesOf(main: Func, { parent }: Dominators, module: Module, mayExit: (inst: Inst) => boolean): Stage[] {
  const stages: Stage[] = [{ functions: [], reads: [], mayEnd: false, ending: undefined }];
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
        stage = stages.push({ functions: [], reads: [], mayEnd: false, ending: undefined }) - 1;
      }
      inst.args.forEach(scan);
      stages[stage].mayEnd ||= mayExit(inst);
      if (inst.op === "call" || inst.op === "closure") stages[stage].functions.push(inst.attr);
      if (inst.op === "get_global") stages[stage].reads.push(inst.attr);
    }
    for (const edge of exit.edges) edge.args.forEach(scan);
    stageAtEnd[index] = stage;
    if (exit.op === "return") stages[stage].mayEnd = true;
  }
  return stages;
}
