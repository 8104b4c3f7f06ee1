/**
 * The parallel maps of a program, each with the callbacks that it may get, and for each of those what keeps it on one thread.
 *
 * A callback may go to a worker if nothing that it can reach touches the world or sets a module variable. Writes to
 * captured variables are found here where they are evident. The runtime catches the others, since a worker's copies of
 * them are frozen. Methods with effects need a lock, a file or a service, and a worker gets none of those.
 */

import { type Func, type Inst, type Module, type Operand, paramsOf } from "@shapec/ir";
import { Effect, touchesWorld } from "@shapec/runtime";
import { builtinDefinition } from "@shapec/stdlib";
import type { Kinds } from "./kinds/index.ts";

export interface Obstacle {
  /** From the callback to the function that has the instruction. */
  readonly path: readonly Func[];
  readonly inst: Inst;
  /** Completes "it ...". */
  readonly action: string;
}

export interface CallbackVerdict {
  readonly fn: Func;
  readonly obstacle: Obstacle | undefined;
  /** The module variables that it may read. */
  readonly variables: readonly string[];
}

export interface ParallelCall {
  readonly caller: Func;
  readonly inst: Inst;
  readonly callbacks: readonly CallbackVerdict[];
}

export function isParallelCall({ op, attr }: Inst): boolean {
  return op === "builtin" && /^(parallel_|__intrinsic_|\.parallel\.)(map|filter)$/.test(attr);
}

export function parallelCallsIn(module: Module, kinds: Kinds): ParallelCall[] {
  const verdicts = new Map<Func, CallbackVerdict>();
  const calls: ParallelCall[] = [];
  for (const caller of kinds.functions.keys()) {
    for (const { insts } of caller.blocks) {
      for (const inst of insts) {
        if (inst.args.length !== 2 || !isParallelCall(inst)) continue;
        const versions = kinds.versionsOf(caller).filter((version) => version.planOf(inst));
        const targets = new Set(versions.flatMap((version) => [...kinds.functionsBehind(version.of(inst.args[1]))]));
        for (const fn of targets) if (!verdicts.has(fn)) verdicts.set(fn, judge(fn, module, kinds));
        calls.push({ caller, inst, callbacks: Array.from(targets, (fn) => verdicts.get(fn) as CallbackVerdict) });
      }
    }
  }
  return calls;
}

/** Goes breadth first, so the path is a shortest one. */
function judge(callback: Func, module: Module, kinds: Kinds): CallbackVerdict {
  const callers = new Map<Func, Func | undefined>([[callback, undefined]]);
  const variables = new Set<string>();
  /** The parameters that are known to get what the callback did not make. */
  const outer = new Set<Operand>(paramsOf(callback));
  for (const fn of callers.keys()) {
    const reach = (callee: Func): void => {
      if (!callers.has(callee) && kinds.functions.has(callee)) callers.set(callee, fn);
    };
    for (const inst of fn.blocks.flatMap(({ insts }) => insts)) {
      if (!kinds.versionsOf(fn).some((version) => version.planOf(inst))) continue;
      const action = actionOf(inst, outer);
      if (action) {
        const path: Func[] = [];
        for (let at: Func | undefined = fn; at; at = callers.get(at)) path.push(at);
        return { fn: callback, obstacle: { path: path.reverse(), inst, action }, variables: [] };
      }
      if (inst.op === "get_global" && kinds.globals.has(inst.attr)) variables.add(inst.attr);
      if (inst.op !== "call" && inst.op !== "closure") continue;
      const callee = module.functions.get(inst.attr) as Func;
      for (const [i, param] of paramsOf(callee).entries()) if (outer.has(inst.args[i])) outer.add(param);
      reach(callee);
    }
    for (const callee of kinds.callees(fn)) reach(callee);
  }
  return { fn: callback, obstacle: undefined, variables: [...variables] };
}

function actionOf(inst: Inst, outer: ReadonlySet<Operand>): string | undefined {
  if (inst.op === "set_global") return `changes the module variable \`${inst.attr}\``;
  if (inst.op === "builtin" && touchesWorld(builtinDefinition(inst.attr)?.effects ?? Effect.None))
    return `calls \`${inst.attr.replace(/^\./, "").replaceAll(".", "::")}\``;
  if (inst.op === "opaque") return "reaches code that is not known";
  if (inst.op !== "store" || !outer.has(inst.args[0])) return undefined;
  const { name } = inst.args[0];
  return `changes ${name === undefined ? "a captured variable" : `the captured variable \`${name}\``}`;
}
