/**
 * Gives a call that passes a known function a copy of the callee in which that function is known too.
 *
 *   %1 = closure @times(%0)                 %2 = call @walk.times(%tree, %0)
 *   %2 = call @walk(%tree, %1)      =>
 *                                           fn @walk.times(%tree, %0) { %1 = closure @times(%0) ... }
 *
 * This is for what `inline` leaves: large and recursive functions. Sound because a closure is just its function and its
 * captures, so the copy makes the same value from them, and keeps the label and places that call stacks show.
 */

import {
  type Analysis,
  contents,
  effects,
  evidentFunction,
  type Func,
  type Inst,
  type Module,
  type ModulePass,
  type Operand,
  type PassContext,
} from "../plugin-interface.ts";
import { loopsOver } from "./callback-loops.ts";
import { OUT_OF_ROOM, sizeOfModule } from "./shared/growth.ts";

const MAX_SIZE = 400;
const MAX_COPIES = 8;
const MAX_CAPTURES = 8;
const MAX_HANDOVERS = 8;

interface Growth {
  /** The instructions that all runs of the pass together may still copy. */
  room: number;
  /** How many have been made of each function. */
  readonly copies: Map<Func, number>;
}

const growth: Analysis<Growth> = {
  name: "specialization-growth",
  compute: (_module, context) => ({ room: 2_000 + sizeOfModule(context) / 2, copies: new Map() }),
  update: () => {},
};

/** By position: the function that is passed there, if it is known and the callee calls it. */
type Known = readonly ReturnType<typeof evidentFunction>[];

/** For one run only: later passes may fit a copy to the callers that it has. */
interface Memory {
  readonly made: Map<string, Func>;
  /** By parameter. */
  readonly isCalled: Map<Operand, boolean>;
}

export const specialize: ModulePass = {
  name: "specialize",
  description: "copies a function for the known functions that a caller passes it",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const memory: Memory = { made: new Map(), isCalled: new Map() };
    // The copies join the end of the map, so the calls in them are done too.
    for (const fn of module.functions.values()) {
      if (!context.isDirty(fn)) continue;
      const found = context.analyses.of(contents, fn);
      if (found.closures.length === 0 || found.calls.length === 0) continue;
      context.edit(fn, () => {
        for (const call of found.calls) {
          if (call.args.some(evidentFunction))
            specializeCall(call, module.functions.get(call.attr) as Func, memory, context);
        }
      });
    }
  },
};

function specializeCall(call: Inst, callee: Func, { made, isCalled }: Memory, context: PassContext): void {
  const { module, editor, remarks } = context;
  const known: Known = call.args.map((arg, position) => {
    const passed = evidentFunction(arg);
    if (!passed || passed.captures.length > MAX_CAPTURES) return undefined;
    const param = callee.blocks[0].params[position];
    if (!isCalled.has(param)) isCalled.set(param, calls(callee, param, module));
    return isCalled.get(param) ? passed : undefined;
  });
  if (!known.some(Boolean)) return;
  const key = JSON.stringify([callee.name, known.map((passed) => passed && [passed.name, passed.captures.length])]);
  const refusal = made.has(key) ? undefined : whyNot(callee, context);
  if (refusal) return void remarks?.missed(call.span, `did not specialize \`${callee.label}\`: ${refusal}`);
  editor.rewrite(() => {
    const copy = made.get(key) ?? copyFor(callee, known, context);
    made.set(key, copy);
    const args = call.args.flatMap((arg, position) => known[position]?.captures ?? arg);
    const direct = editor.before(call).insert("call", copy.name, args);
    direct.name = call.name;
    editor.replace(call, direct);
    remarks?.applied(call.span, `specialized \`${callee.label}\` for the function that is passed here`);
  });
}

/** Whether the function, or one that it hands the parameter on to, calls it where knowing it would help. */
function calls(fn: Func, given: Operand, module: Module): boolean {
  const reached = new Map([[given, fn]]);
  for (const [param, owner] of reached) {
    if (reached.size > MAX_HANDOVERS) break;
    for (const { insts } of owner.blocks) {
      for (const inst of insts) {
        const at = inst.args.indexOf(param);
        if (at < 0) continue;
        if ((inst.op === "apply" && at === 0) || loopsOver(inst, param)) return true;
        const next = inst.op === "call" || inst.op === "closure" ? module.functions.get(inst.attr) : undefined;
        if (next) reached.set(next.blocks[0].params[at], next);
      }
    }
  }
  return false;
}

function whyNot(callee: Func, { analyses }: PassContext): string | undefined {
  const { size } = analyses.of(contents, callee);
  const { room, copies } = analyses.get(growth);
  if (callee.hints.specialize === false) return "its metadata says `specialize: false`";
  if (callee.memoized || callee.hints.cacheable) return "it is cached";
  if (size > MAX_SIZE) return `its size, ${size}, is over ${MAX_SIZE}`;
  if ((copies.get(callee) ?? 0) >= MAX_COPIES) return `it has ${MAX_COPIES} copies already`;
  return size > room ? OUT_OF_ROOM : undefined;
}

function copyFor(callee: Func, known: Known, context: PassContext): Func {
  const { analyses, editor } = context;
  // The callee may be the caller, with edits still waiting.
  editor.sweep();
  const budget = analyses.get(growth);
  budget.room -= analyses.of(contents, callee).size;
  budget.copies.set(callee, (budget.copies.get(callee) ?? 0) + 1);
  const copy = editor.addFunction(`${callee.name}.${known.find(Boolean)?.name}`, callee.label, callee.span);
  // A claim of purity was about the callee's own parameters, and is not made again.
  copy.hints = { inline: callee.hints.inline };
  context.edit(copy, () => {
    const [entry] = copy.blocks;
    const args = callee.blocks[0].params.map((param, position): Operand => {
      const passed = known[position];
      if (!passed) return editor.addParam(entry, param.span, param.name);
      const captures = passed.captures.map(({ name }) => editor.addParam(entry, param.span, name));
      return editor.atEnd(entry, param).insert("closure", passed.name, captures);
    });
    const [target] = editor.cloneBlocks(callee.blocks, { args }).blocks;
    editor.setExit(entry, { op: "jump", edges: [{ target, args: [] }], span: callee.span });
  });
  return copy;
}
